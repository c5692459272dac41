/** Animals and monsters. They stand in a block, wander, fall and can be killed; they never attack. */
import { overLimit, type Settings } from "../base/settings/index.js";
import { LAVA } from "./block.js";
import type { BlockWorld } from "./block-world.js";
import { rollDrops } from "./drops.js";
import { type ItemStack, qualify, unqualify } from "./items.js";
import { comparePositions, FACINGS, isInWorld, type Position, step } from "./position.js";
import { PositionShelf } from "./position-map.js";
import { between, oneOf, Salt } from "./random.js";
import type { Shelves } from "./shelves.js";
import type { Drop } from "./table.js";

interface Species {
  readonly health: number;
  /** Whether it fills the block above its feet too. */
  readonly isTall?: boolean;
  readonly drops: readonly Drop[];
}

const some = (item: string, least = 0, most = 2): Drop => ({ item, count: [least, most] });

const SPECIES: Record<string, Species> = {
  chicken: { health: 4, drops: [some("feather"), { item: "chicken" }] },
  cow: { health: 10, isTall: true, drops: [some("leather"), some("beef", 1, 3)] },
  pig: { health: 10, drops: [some("porkchop", 1, 3)] },
  sheep: { health: 8, isTall: true, drops: [{ item: "white_wool", when: { isShorn: false } }, some("mutton", 1)] },
  creeper: { health: 20, isTall: true, drops: [some("gunpowder")] },
  enderman: { health: 40, isTall: true, drops: [some("ender_pearl", 0, 1)] },
  skeleton: { health: 20, isTall: true, drops: [some("arrow"), some("bone")] },
  spider: { health: 16, drops: [some("string"), { item: "spider_eye", chance: 1 / 3 }] },
  zombie: { health: 20, isTall: true, drops: [some("rotten_flesh")] },
};

export const MOB_NAMES = Object.keys(SPECIES);

const isMobName = (name: string): boolean => MOB_NAMES.includes(unqualify(name));

export interface Mob {
  readonly name: string;
  /** Of its feet. */
  readonly position: Position;
  readonly health: number;
  /** It never wanders. */
  readonly isStill?: boolean | undefined;
  readonly isShorn?: boolean;
}

const speciesOf = (name: string): Species => SPECIES[unqualify(name)];

const REST_TICKS = [60, 180] as const;
const FALL_TICKS = 3;

export class Mobs {
  private readonly byFeet: PositionShelf<Mob>;

  constructor(
    private readonly world: BlockWorld,
    shelves: Shelves,
    private readonly settings: Pick<Settings, "worldMobs">,
  ) {
    this.byFeet = new PositionShelf(shelves, "mob");
  }

  all(): Mob[] {
    return [...this.byFeet.entries()].map(([, mob]) => mob).sort((a, b) => comparePositions(a.position, b.position));
  }

  /** The one that has its feet or its head at a position. */
  at(position: Position): Mob | undefined {
    if (this.byFeet.size === 0) return undefined;
    const below = this.byFeet.get(step(position, "down"));
    return this.byFeet.get(position) ?? (below && speciesOf(below.name).isTall ? below : undefined);
  }

  /** Answers with the reason if it cannot. */
  spawn(name: string, position: Position, isStill?: boolean): string | undefined {
    if (!isMobName(name)) return `Unknown entity '${qualify(name)}'`;
    if (this.byFeet.size >= this.settings.worldMobs) return overLimit("Too many mobs", "worldMobs");
    if (!this.isOpen(position) || this.byFeet.get(position)) return "There is no room for a mob there";
    this.world.settle();
    this.put({ name: qualify(name), position, health: speciesOf(name).health, isStill });
    return undefined;
  }

  /** Stores a mob that is new, or has changed. */
  put(mob: Mob): void {
    const { ticks } = this.world;
    const { position } = mob;
    this.byFeet.set(position, mob);
    if (this.canFall(position)) ticks.scheduleMob(position, FALL_TICKS);
    else if (!mob.isStill) ticks.scheduleMob(position, between(ticks.randomAt(position, Salt.Mob), ...REST_TICKS));
  }

  remove({ position }: Mob): void {
    this.byFeet.set(position, undefined);
    this.disturb(step(position, "up"));
  }

  /** Answers with what it drops, if that kills it. */
  hurt(mob: Mob, damage: number): ItemStack[] {
    if (damage < mob.health) {
      this.put({ ...mob, health: mob.health - damage });
      return [];
    }
    this.remove(mob);
    return rollDrops(speciesOf(mob.name).drops, { isShorn: mob.isShorn === true }, this.world.roll());
  }

  /** For a change of the block that a mob may be in, or on. */
  disturb(position: Position): void {
    if (this.byFeet.get(position)) this.world.ticks.scheduleMob(position, FALL_TICKS);
  }

  /** For its turn. */
  move(position: Position): void {
    const { world } = this;
    const mob = this.byFeet.get(position);
    if (!mob) return;
    const target = this.canFall(position) ? step(position, "down") : this.wanderFrom(mob);
    if (target !== position) this.remove(mob);
    if (world.blockAt(target) === LAVA) this.remove(mob);
    else this.put({ ...mob, position: target });
  }

  private isOpen(position: Position): boolean {
    return isInWorld(position) && !this.world.get(position).isSolid;
  }

  private canFall(position: Position): boolean {
    const below = step(position, "down");
    return this.isOpen(below) && !this.byFeet.get(below) && !this.world.get(position).holdsWater;
  }

  /** It keeps to level ground, and out of liquids. */
  private wanderFrom(mob: Mob): Position {
    const { world } = this;
    const ahead = step(mob.position, oneOf(world.ticks.randomAt(mob.position), FACINGS));
    const room = speciesOf(mob.name).isTall ? [ahead, step(ahead, "up")] : [ahead];
    const isFree = room.every((place) => this.isOpen(place) && !this.at(place) && !world.get(place).isLiquid);
    return !mob.isStill && isFree && !this.isOpen(step(ahead, "down")) ? ahead : mob.position;
  }
}
