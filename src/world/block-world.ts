import { UsageError } from "../base/errors.js";
import { overLimit, type Settings } from "../base/settings/index.js";
import type { Deed, Doer } from "./actor.js";
import { AIR, type Block, WATER } from "./block.js";
import { wakeSoilNear } from "./blocks/soil.js";
import { Catalog } from "./catalog.js";
import { Containers } from "./containers.js";
import { dropsOf } from "./drops.js";
import type { Inventory } from "./inventory.js";
import type { ItemStack } from "./items.js";
import { Litter } from "./litter.js";
import { mapColourOf } from "./map-colours.js";
import { Mobs } from "./mobs.js";
import { type ComputerHost, NO_COMPUTERS, type Occupant } from "./occupant.js";
import { isInWorld, type Position, step } from "./position.js";
import { PositionMap, PositionShelf } from "./position-map.js";
import { hashAt, type Random, randomFrom, Salt } from "./random.js";
import type { Shelf, Shelves } from "./shelves.js";
import type { Declarations } from "./table.js";
import { type Terrain, terrainAt } from "./terrain.js";
import { Ticks, type Timing } from "./ticks.js";
import { Updates } from "./updates.js";

export const WORLD_FULL = overLimit("Too many changed blocks", "worldBlocks");

export interface WorldOptions extends Timing {
  readonly settings: Settings;
  /** For a world that has none stored. */
  readonly terrain: Terrain;
}

/** What is stored with every change. */
interface Progress {
  readonly tick: number;
  /** How many times chance has decided an action. */
  readonly rolls: number;
  readonly hasHollows: boolean;
}

/** Terrain, the blocks that differ from it, and all that is in them and among them. */
export class BlockWorld {
  readonly catalog: Catalog;
  readonly containers: Containers;
  readonly litter: Litter;
  readonly mobs: Mobs;
  readonly ticks: Ticks;
  readonly updates: Updates;
  /** What blocks keep besides items, such as a sign's text. It goes with the block. */
  readonly data: PositionShelf<object>;
  computers: ComputerHost = NO_COMPUTERS;
  /** Whether any block or computer has been able to send a signal. Until then nothing needs to look for one. */
  hasSignals = false;
  /** The one check that every deed passes. A host whose users share a world replaces it. */
  permits: (actor: Doer, deed: Deed, position: Position) => boolean = () => true;
  /** Whether what stands at one position may power, soak or crowd what stands at another. Such a host replaces it too. */
  mayAffect: (from: Position, to: Position) => boolean = () => true;
  /** The same for a thing that has no place: whether its owner lets a user handle it. */
  trusts: (owner: string | undefined, user: string | undefined) => boolean = () => true;
  /** Asked last before any block changes, for a host that has limits of its own. */
  admitsChange: (position: Position, differsFromTerrain: boolean) => boolean = () => true;
  private readonly blocks: PositionShelf<Block>;
  private readonly placers: PositionShelf<string>;
  private readonly terrains: Shelf<Terrain>;
  private readonly mods: Shelf<Declarations>;
  private readonly occupants = new PositionMap<{ readonly occupant: Occupant; readonly block: Block }>();
  private readonly watchers = new Set<(position: Position) => void>();
  private readonly settings: Settings;
  private shaped: Terrain;
  private rolls: number;

  constructor(shelves: Shelves, options: WorldOptions) {
    this.settings = options.settings;
    this.terrains = shelves.open("terrain");
    this.mods = shelves.open("mods");
    this.catalog = new Catalog(this.mods.get(""));
    const progress = shelves.read<Progress>("progress").get("");
    const hasHollows = progress?.hasHollows ?? shelves.open("turtle").contents.size === 0;
    this.shaped = this.terrains.get("") ?? { ...options.terrain, hasHollows };
    this.rolls = progress?.rolls ?? 0;
    this.blocks = new PositionShelf(shelves, "block", {
      encode: (block) => block.text,
      decode: (text: string) => this.catalog.block(text),
    });
    this.data = new PositionShelf(shelves, "data");
    this.placers = new PositionShelf(shelves, "placer");
    this.containers = new Containers(this, shelves);
    this.litter = new Litter(this, shelves.open("litter"));
    this.mobs = new Mobs(this, shelves, options.settings);
    this.updates = new Updates(this, options.settings);
    this.ticks = new Ticks(this, shelves, options, progress?.tick);
    for (const [position, block] of this.blocks.entries()) this.follow(position, block);
    shelves.stamp("progress", (): Progress | undefined =>
      progress || this.isSettled || shelves.revision > 0
        ? { tick: this.ticks.now, rolls: this.rolls, hasHollows }
        : undefined,
    );
  }

  get terrain(): Terrain {
    return this.shaped;
  }

  /** Whether anything has been dug or built. From then on the terrain is stored, or a new seed would shift tunnels. */
  get isSettled(): boolean {
    return this.terrains.contents.size > 0;
  }

  get changedBlocks(): number {
    return this.blocks.size;
  }

  /** Chooses the terrain. What has been dug or built stays where it is. */
  shape(terrain: Terrain): void {
    this.shaped = terrain;
    if (this.isSettled) this.terrains.put("", terrain);
  }

  /** Fixes the terrain. */
  settle(): void {
    if (!this.isSettled) this.terrains.put("", this.shaped);
  }

  /** Replaces what is known of mods' items, blocks and recipes. */
  declare(mods: Declarations | undefined): void {
    if (JSON.stringify(mods) === JSON.stringify(this.mods.get(""))) return;
    this.mods.put("", mods);
    this.catalog.declare(mods ?? {});
    for (const [position, { text }] of this.blocks.entries()) this.blocks.set(position, this.catalog.block(text));
  }

  /** Calls `watcher` with each position whose block or occupant changes, until the returned function is called. */
  watch(watcher: (position: Position) => void): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  get(position: Position): Block {
    return this.changedAt(position) ?? this.naturalAt(position);
  }

  /** Nothing where the terrain is as it was. That is quick to tell, and terrain has no redstone and no machines. */
  changedAt(position: Position): Block | undefined {
    return this.occupants.get(position)?.block ?? this.blocks.get(position);
  }

  naturalAt(position: Position): Block {
    return this.catalog.block(terrainAt(this.shaped, position));
  }

  /** The name of a block. */
  blockAt(position: Position): string {
    return this.get(position).name;
  }

  /** Every block that differs from the terrain. */
  changes(): Iterable<[Position, Block]> {
    return this.blocks.entries();
  }

  /** A block as `turtle.inspect` describes it. */
  describe(position: Position) {
    const { name, state, type } = this.get(position);
    const occupant = this.occupantAt(position);
    const power = occupant && "state" in state && { state: this.computers.isOn(occupant) ? "on" : "off" };
    return { name, state: { ...state, ...power }, tags: type.tags, ...mapColourOf(name) };
  }

  occupantAt(position: Position): Occupant | undefined {
    return this.occupants.get(position)?.occupant;
  }

  /** The contents of the container or turtle at a position. */
  inventoryAt(position: Position): Inventory | undefined {
    const occupant = this.occupantAt(position);
    const block = this.blocks.get(position);
    return occupant ? occupant.inventory : block && this.containers.inventoryOf(position, block);
  }

  dataAt<Data extends object>(position: Position): Data | undefined {
    return this.data.get(position) as Data | undefined;
  }

  /** The user whose player or turtle placed a block. */
  placedBy(position: Position): string | undefined {
    return this.placers.get(position);
  }

  /** Numbers for the outcome of one action. */
  roll(): Random {
    return randomFrom(hashAt(this.shaped.seed, Salt.Action, ++this.rolls, 0, 0));
  }

  /**
   * Changes a block. One that keeps its name keeps what it holds, and one that sets or ripens keeps its owner. Answers false, and changes nothing, if the world is
   * at its limit.
   */
  set(position: Position, block: Block): boolean {
    const before = this.beneathOccupant(position);
    if (before.text === block.text) return true;
    const user = block.isAir || block.isLiquid ? undefined : this.placedBy(position);
    return this.write(position, before, block, before.name === block.name ? undefined : { user });
  }

  /** Like `set`, but always destroys what the block held. */
  replace(position: Position, block: Block, user?: string): boolean {
    return this.write(position, this.beneathOccupant(position), block, { user });
  }

  /** Whether what flows, falls or grows from one position may take another. It acts for whoever placed it. */
  maySpread(from: Position, to: Position): boolean {
    return this.permits({ user: this.placedBy(from), position: from }, "place", to);
  }

  /** `replace` for such a block. */
  spread(from: Position, to: Position, block: Block): boolean {
    return this.maySpread(from, to) && this.replace(to, block, this.placedBy(from));
  }

  /** `replace` by a name, or a text such as `furnace[facing=east]`. Throws `UsageError` for an impossible state. */
  setBlock(position: Position, text: string): boolean {
    return this.replace(position, this.catalog.checkedBlock(text));
  }

  /** Breaks a block, and answers with what it drops; or with nothing, if the world is at its limit. */
  harvest(position: Position, tool?: string): ItemStack[] | undefined {
    const block = this.get(position);
    const drops = dropsOf(this, position, block, tool);
    const half = block.behaviour.otherHalf?.(block);
    const leftBy = ({ state }: Block): Block => this.catalog.block(state.waterlogged ? WATER : AIR);
    return this.updates.together(() => {
      if (!this.set(position, leftBy(block))) return undefined;
      const other = half && step(position, half.side);
      if (other && this.blockAt(other) === block.name) this.set(other, leftBy(this.get(other)));
      return drops;
    });
  }

  /** Breaks a block, and lets what it drops fall. */
  destroy(position: Position): void {
    const user = this.placedBy(position);
    for (const stack of this.harvest(position) ?? []) this.litter.drop(position, stack, user);
  }

  /** Places a container with the items that a user asked for. Each goes into the first slot that takes it. */
  placeChest(position: Position, text: string, items: readonly ItemStack[] = []): Inventory {
    const block = this.catalog.checkedBlock(text);
    const where = position.join(", ");
    if (!block.type.slots) throw new UsageError(`The ${block.name} at ${where} cannot hold items. Use a chest.`);
    if (this.occupantAt(position)) throw new UsageError(`A computer stands at ${where}, so no chest can.`);
    const chest = this.replace(position, block) && this.inventoryAt(position);
    if (!chest) throw new UsageError(WORLD_FULL);
    chest.stock(items);
    return chest;
  }

  /**
   * Replaces every block that is not occupied with what `choose` answers, and says how many changed; or nothing, if
   * it stopped at the limit.
   */
  fill(
    positions: Iterable<Position>,
    choose: (position: Position, present: Block) => Block,
    user?: string,
  ): number | undefined {
    return this.updates.together(() => {
      let changed = 0;
      for (const position of positions) {
        const present = this.get(position);
        const block = this.occupantAt(position) ? present : choose(position, present);
        if (block.text === present.text) continue;
        if (!this.replace(position, block, user)) return undefined;
        changed++;
      }
      return changed;
    });
  }

  /** Puts an occupant at a position, or clears it. Doing so again tells the neighbours that it has turned. */
  occupy(position: Position, occupant: Occupant | undefined): void {
    const moving = occupant ?? this.occupantAt(position);
    this.putOccupant(position, occupant);
    this.announce(
      position,
      this.get(position),
      this.hasSignals && moving !== undefined && this.computers.isEmitting(moving),
    );
  }

  /** Puts back an occupant that was there when the world was stored, and so disturbs no block. */
  restoreOccupant(position: Position, occupant: Occupant): void {
    this.putOccupant(position, occupant);
    for (const watcher of this.watchers) watcher(position);
  }

  private putOccupant(position: Position, occupant: Occupant | undefined): void {
    this.occupants.set(position, occupant && { occupant, block: this.blockOf(occupant, position) });
  }

  private blockOf({ block, facing }: Occupant, position: Position): Block {
    const waterlogged = this.beneathOccupant(position).name === WATER;
    return this.catalog.block(`${block}[facing=${facing},waterlogged=${waterlogged}]`);
  }

  private beneathOccupant(position: Position): Block {
    return this.blocks.get(position) ?? this.naturalAt(position);
  }

  /** @param placer Present if it is a new block, and not a change of state. */
  private write(position: Position, before: Block, block: Block, placer: Doer | undefined): boolean {
    const { blocks, containers } = this;
    const differs = block.text !== terrainAt(this.shaped, position);
    if (!isInWorld(position)) return false;
    if (differs && blocks.size >= this.settings.worldBlocks && !blocks.get(position)) return false;
    if (!this.admitsChange(position, differs)) return false;
    this.settle();
    blocks.set(position, differs ? block : undefined);
    if (placer) {
      containers.empty(position);
      this.data.set(position, undefined);
      this.placers.set(position, placer.user);
      this.ticks.cancel(position);
    }
    if (block.type.slots && block.state.type !== before.state.type) containers.regroup(position, block);
    this.updates.together(() => {
      this.follow(position, block);
      this.announce(position, block, before.behaviour.signal !== undefined || block.behaviour.signal !== undefined);
      if (before.holdsWater !== block.holdsWater) wakeSoilNear(this, position);
    });
    return true;
  }

  private follow(position: Position, block: Block): void {
    if (block.behaviour.signal) this.hasSignals = true;
    if (block.behaviour.growth?.isActive(this, position, block)) this.ticks.watchGrowth(position);
  }

  private announce(position: Position, block: Block, isSource: boolean): void {
    this.updates.together(() => {
      this.updates.changed(position, block, isSource);
      for (const watcher of this.watchers) watcher(position);
      for (const near of [position, step(position, "up")]) {
        this.litter.disturb(near);
        this.mobs.disturb(near);
      }
    });
  }
}
