import type { Block } from "./block.js";
import type { BlockWorld } from "./block-world.js";
import { otherHalfOf, sideOfOtherHalf } from "./blocks/chests.js";
import { Inventory, type Slots } from "./inventory.js";
import type { ItemStack } from "./items.js";
import { FACINGS, type Position, step } from "./position.js";
import { PositionMap, PositionShelf } from "./position-map.js";
import type { Shelves } from "./shelves.js";

/** The items in blocks. Each half of a double chest stores its own. */
export class Containers {
  private readonly stored: PositionShelf<Slots>;
  private readonly open = new PositionMap<Inventory>();

  constructor(
    private readonly world: BlockWorld,
    shelves: Shelves,
  ) {
    this.stored = new PositionShelf(shelves, "chest");
  }

  /** What one block holds. */
  slotsAt(position: Position): Slots {
    return this.stored.get(position) ?? [];
  }

  stacksAt(position: Position): ItemStack[] {
    return this.slotsAt(position).filter((stack) => stack !== null);
  }

  inventoryOf(position: Position, block: Block): Inventory | undefined {
    // A block that once had slots keeps them, whatever is declared of it now.
    const size = Math.max(block.type.slots ?? 0, this.slotsAt(position).length);
    return size === 0 ? undefined : (this.open.get(position) ?? this.make(position, block, size));
  }

  /** Destroys what a block holds. */
  empty(position: Position): void {
    this.close(position);
    this.stored.set(position, undefined);
  }

  /** For a chest that has joined another, or left it. */
  regroup(position: Position, block: Block): void {
    const side = sideOfOtherHalf(block);
    this.close(position);
    if (side) this.close(step(position, side));
  }

  private make(position: Position, block: Block, size: number): Inventory {
    const { world } = this;
    const other = otherHalfOf(world, position, block);
    const parts = !other ? [position] : block.state.type === "right" ? [position, other] : [other, position];
    const slots = parts.flatMap((part) => Array.from({ length: size }, (_, slot) => this.slotsAt(part)[slot] ?? null));
    const { slots: given } = block.behaviour;
    const rules = typeof given === "function" ? given(world, position) : given;
    const inventory = new Inventory(world.catalog, slots.length, slots, rules);
    for (const part of parts) this.open.set(part, inventory);
    return inventory.watch(() => {
      for (const [half, part] of parts.entries()) {
        this.stored.set(part, inventory.slots.slice(half * size, (half + 1) * size));
        world.updates.itemsMoved(part);
      }
    });
  }

  /** Whoever still holds the inventory must not be able to take from it, or to store it again. */
  private close(position: Position): void {
    const inventory = this.open.get(position);
    if (!inventory) return;
    inventory.destroy();
    this.open.set(position, undefined);
    for (const side of FACINGS) {
      if (this.open.get(step(position, side)) === inventory) this.open.set(step(position, side), undefined);
    }
  }
}
