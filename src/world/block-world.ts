import { UsageError } from "../base/errors.js";
import { overLimit } from "../base/settings/index.js";
import { AIR, CHEST_SLOTS, describeBlock, falls, isContainer, isPassable } from "./blocks.js";
import { Inventory, type Slots, toSlots } from "./inventory.js";
import type { ItemStack } from "./items.js";
import { Litter } from "./litter.js";
import { type Facing, isInWorld, type Position, positionKey, step } from "./position.js";
import type { Shelf, Shelves } from "./shelves.js";
import { type Terrain, terrainAt } from "./terrain.js";

export const WORLD_FULL = overLimit("Too many changed blocks", "worldBlocks");

/** A computer or turtle that stands in the world. It is stored with the computer, not as a block. */
export interface Occupant {
  readonly block: string;
  readonly facing: Facing;
  readonly inventory?: Inventory;
}

/** Terrain, and the blocks that differ from it. */
export class BlockWorld {
  readonly litter: Litter;
  private readonly blocks: Shelf<string>;
  private readonly chestSlots: Shelf<Slots>;
  private readonly terrains: Shelf<Terrain>;
  private readonly chests = new Map<string, Inventory>();
  private readonly occupants = new Map<string, Occupant>();
  /** How many occupants have each x. Making a position's key is most of the cost of a fill, and this saves it. */
  private readonly occupantsAtX = new Map<number, number>();
  private readonly watchers = new Set<(position: Position) => void>();

  /** @param limit How many blocks may differ from the terrain. */
  constructor(
    shelves: Shelves,
    private readonly limit: number,
    private proposed: Terrain,
  ) {
    this.litter = new Litter(shelves.open("litter"));
    this.blocks = shelves.open("block");
    this.chestSlots = shelves.open("chest");
    this.terrains = shelves.open("terrain");
  }

  get terrain(): Terrain {
    return this.terrains.get("") ?? this.proposed;
  }

  /** Whether anything has been dug or built. From then on the terrain is stored, or a new seed would shift tunnels. */
  get isSettled(): boolean {
    return this.terrains.contents.size > 0;
  }

  /** Chooses the terrain. What has been dug or built stays where it is. */
  shape(terrain: Terrain): void {
    this.proposed = terrain;
    if (this.isSettled) this.terrains.put("", terrain);
  }

  /** Calls `watcher` with each position whose block or occupant changes, until the returned function is called. */
  watch(watcher: (position: Position) => void): () => void {
    this.watchers.add(watcher);
    return () => this.watchers.delete(watcher);
  }

  blockAt(position: Position): string {
    const key = positionKey(position);
    return this.occupants.get(key)?.block ?? this.blocks.get(key) ?? terrainAt(this.terrain, position);
  }

  describe(position: Position): ReturnType<typeof describeBlock> {
    const occupant = this.occupantAt(position);
    return describeBlock(this.blockAt(position), occupant && { facing: occupant.facing });
  }

  occupantAt(position: Position): Occupant | undefined {
    return this.occupantsAtX.has(position[0]) ? this.occupants.get(positionKey(position)) : undefined;
  }

  /** The contents of the chest or turtle at a position. */
  inventoryAt(position: Position): Inventory | undefined {
    const key = positionKey(position);
    const occupant = this.occupants.get(key);
    if (occupant) return occupant.inventory;
    if (!isContainer(this.blockAt(position))) return undefined;
    const chest: Inventory =
      this.chests.get(key) ??
      new Inventory(CHEST_SLOTS, this.chestSlots.get(key), () => this.chestSlots.put(key, chest.slots));
    this.chests.set(key, chest);
    return chest;
  }

  /** Replaces a block, and destroys what it held. Answers false, and changes nothing, if the world is at its limit. */
  setBlock(position: Position, block: string): boolean {
    const key = positionKey(position);
    const differs = block !== terrainAt(this.terrain, position);
    if (differs && !this.blocks.contents.has(key) && this.blocks.contents.size >= this.limit) return false;
    if (!this.isSettled) this.terrains.put("", this.proposed);
    this.blocks.put(key, differs ? block : undefined);
    if (this.chestSlots.get(key)) this.chestSlots.put(key, undefined);
    // Whoever still holds the old inventory must not be able to take from it, or to store it again.
    this.chests.get(key)?.destroy();
    this.chests.delete(key);
    this.announce(position);
    return true;
  }

  /** Places a container with the items that a user asked for. */
  placeChest(position: Position, block: string, items: readonly ItemStack[] = []): Inventory {
    const slots = toSlots(items, CHEST_SLOTS);
    const where = position.join(", ");
    if (!isContainer(block)) throw new UsageError(`The ${block} at ${where} cannot hold items. Use a chest.`);
    if (this.occupantAt(position)) throw new UsageError(`A computer stands at ${where}, so no chest can.`);
    const chest = this.setBlock(position, block) && this.inventoryAt(position);
    if (!chest) throw new UsageError(WORLD_FULL);
    for (const [slot, stack] of slots.entries()) chest.insert(stack, [slot]);
    return chest;
  }

  /**
   * Sets every block that is not occupied to what `choose` answers, and says how many changed; or nothing, if it
   * stopped at the limit.
   */
  fill(positions: Iterable<Position>, choose: (position: Position, present: string) => string): number | undefined {
    let changed = 0;
    for (const position of positions) {
      const present = this.blockAt(position);
      const block = this.occupantAt(position) ? present : choose(position, present);
      if (block === present) continue;
      if (!this.setBlock(position, block)) return undefined;
      changed++;
    }
    return changed;
  }

  /** Puts an occupant at a position, or clears it. Doing so again tells the neighbours that it has turned. */
  occupy(position: Position, occupant: Occupant | undefined): void {
    const [x] = position;
    const count = (this.occupantsAtX.get(x) ?? 0) + (occupant ? 1 : 0) - (this.occupantAt(position) ? 1 : 0);
    if (count > 0) this.occupantsAtX.set(x, count);
    else this.occupantsAtX.delete(x);
    if (occupant) this.occupants.set(positionKey(position), occupant);
    else this.occupants.delete(positionKey(position));
    this.announce(position);
  }

  /** Where something let go at a position comes to rest. */
  landingBelow(position: Position): Position {
    const below = step(position, "down");
    return isInWorld(below) && isPassable(this.blockAt(below)) ? this.landingBelow(below) : position;
  }

  /** Lets the column of gravel or sand that starts at a position fall. */
  settle(position: Position): void {
    const block = this.blockAt(position);
    const landing = falls(block) ? this.landingBelow(position) : position;
    if (landing === position || !this.setBlock(landing, block)) return;
    if (this.setBlock(position, AIR)) this.settle(step(position, "up"));
    else this.setBlock(landing, AIR);
  }

  private announce(position: Position): void {
    for (const watcher of this.watchers) watcher(position);
  }
}
