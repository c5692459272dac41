import { LAVA } from "./block.js";
import type { BlockWorld } from "./block-world.js";
import { downstreamOf } from "./blocks/liquids.js";
import type { Inventory } from "./inventory.js";
import type { ItemStack } from "./items.js";
import { isSameItem } from "./nbt.js";
import { isInWorld, type Position, positionKey, positionOfKey, step } from "./position.js";
import { PositionMap } from "./position-map.js";
import type { Shelf } from "./shelves.js";

/** The game removes a dropped stack after five minutes. Here the oldest goes once there are this many. */
const MOST_STACKS = 1024;
const LONGEST_DRIFT = 512;

interface Lying {
  readonly place: string;
  readonly stack: ItemStack;
  /** Who let it fall. Anybody may pick it up, but it goes into no hopper that they could not fill by hand. */
  readonly user?: string | undefined;
}

interface Intake {
  readonly slots?: readonly number[];
  readonly hopper?: Position;
}

/** Keys are numbers of this many digits, so that a store lists them oldest first. */
const KEY_DIGITS = 15;

/** Items that lie on the ground. */
export class Litter {
  private next: number;
  private readonly keys = new PositionMap<readonly string[]>();

  constructor(
    private readonly world: BlockWorld,
    private readonly shelf: Shelf<Lying>,
  ) {
    for (const [key, { place }] of shelf.contents) this.index(positionOfKey(place), key);
    this.next = Number([...shelf.contents.keys()].at(-1) ?? 0) + 1;
  }

  /** Lets a stack go. It falls, and drifts with water, until it lies still; lava destroys it. */
  drop(from: Position, stack: ItemStack, user?: string): void {
    const position = stack.count > 0 && this.restingPlace(from);
    if (!position) return;
    const room = this.world.catalog.item(stack.name).stackSize - stack.count;
    const fits = (other: Lying): boolean =>
      other.user === user && isSameItem(stack, other.stack) && other.stack.count <= room;
    const [joined, other] = this.at(position).find(([, lying]) => fits(lying)) ?? [];
    const count = other?.stack.count ?? 0;
    if (joined) this.take(joined, count);
    const key = String(this.next++).padStart(KEY_DIGITS, "0");
    this.shelf.put(key, { place: positionKey(position), stack: { ...stack, count: stack.count + count }, user });
    this.index(position, key);
    const [oldest] = this.shelf.contents.keys();
    if (this.shelf.contents.size > MOST_STACKS) this.take(oldest, Infinity);
    this.world.updates.itemsMoved(position);
  }

  all(): { readonly position: Position; readonly stack: ItemStack }[] {
    return [...this.shelf.contents.values()].map(({ place, stack }) => ({ position: positionOfKey(place), stack }));
  }

  has(position: Position): boolean {
    return this.keys.get(position) !== undefined;
  }

  /** Moves up to `limit` items from the first stack here that fits, and says how many went. */
  pickUp(position: Position, inventory: Inventory, limit: number, { slots, hopper }: Intake): number {
    for (const [key, { stack, user }] of this.at(position)) {
      if (hopper && user !== undefined && !this.world.permits({ user }, "open", hopper)) continue;
      const moved = inventory.insert({ ...stack, count: Math.min(stack.count, limit) }, slots);
      if (moved === 0) continue;
      this.take(key, moved);
      return moved;
    }
    return 0;
  }

  /** Lets what lies at a position fall or drift further, if it can. */
  disturb(position: Position): void {
    if (!this.has(position) || this.restingPlace(position) === position) return;
    for (const [key, { stack, user }] of this.at(position)) {
      this.take(key, stack.count);
      this.drop(position, stack, user);
    }
  }

  private restingPlace(from: Position): Position | undefined {
    const { world } = this;
    let position = from;
    for (let steps = 0; steps < LONGEST_DRIFT && world.blockAt(position) !== LAVA; steps++) {
      const below = step(position, "down");
      if (world.get(position).isSolid || !isInWorld(below)) return position;
      const floor = world.get(below);
      // Items float, and a hopper takes them before the water can.
      const isHeld = floor.isSolid || (floor.holdsWater && floor.state.level === 0);
      const next = isHeld ? floor.name !== "minecraft:hopper" && downstreamOf(world, position) : below;
      if (!next) return position;
      position = next;
    }
    return undefined;
  }

  private index(position: Position, key: string): void {
    this.keys.set(position, [...(this.keys.get(position) ?? []), key]);
  }

  private take(key: string, count: number): void {
    const { place, stack, user } = this.shelf.get(key) as Lying;
    const remains = count < stack.count;
    this.shelf.put(key, remains ? { place, stack: { ...stack, count: stack.count - count }, user } : undefined);
    if (remains) return;
    const position = positionOfKey(place);
    const others = this.keys.get(position)?.filter((other) => other !== key);
    this.keys.set(position, others?.length ? others : undefined);
  }

  private at(position: Position): [key: string, lying: Lying][] {
    return (this.keys.get(position) ?? []).map((key) => [key, this.shelf.get(key) as Lying]);
  }
}
