import type { Inventory } from "./inventory.js";
import type { ItemStack } from "./items.js";
import { type Position, positionKey, positionOfKey } from "./position.js";
import type { Shelf } from "./shelves.js";

/** The game removes a dropped stack after five minutes. Here the oldest goes once there are this many. */
const MOST_STACKS = 1024;

interface Lying {
  readonly place: string;
  readonly stack: ItemStack;
}

/** Keys are numbers of this many digits, so that a store lists them oldest first. */
const KEY_DIGITS = 15;

/** Items that lie on the ground. */
export class Litter {
  private next: number;

  constructor(private readonly shelf: Shelf<Lying>) {
    this.next = Number([...shelf.contents.keys()].at(-1) ?? 0) + 1;
  }

  drop(position: Position, stack: ItemStack): void {
    if (stack.count <= 0) return;
    this.shelf.put(String(this.next++).padStart(KEY_DIGITS, "0"), { place: positionKey(position), stack });
    const [oldest] = this.shelf.contents.keys();
    if (this.shelf.contents.size > MOST_STACKS) this.shelf.put(oldest, undefined);
  }

  all(): { readonly position: Position; readonly stack: ItemStack }[] {
    return [...this.shelf.contents.values()].map(({ place, stack }) => ({ position: positionOfKey(place), stack }));
  }

  has(position: Position): boolean {
    return this.at(position).length > 0;
  }

  /** Moves up to `limit` items from the first stack here that fits into `slots`, and says how many went. */
  pickUp(position: Position, inventory: Inventory, limit: number, slots: readonly number[]): number {
    for (const [key, { place, stack }] of this.at(position)) {
      const moved = inventory.insert({ ...stack, count: Math.min(stack.count, limit) }, slots);
      if (moved === 0) continue;
      this.shelf.put(key, moved < stack.count ? { place, stack: { ...stack, count: stack.count - moved } } : undefined);
      return moved;
    }
    return 0;
  }

  private at(position: Position): [string, Lying][] {
    const place = positionKey(position);
    return [...this.shelf.contents].filter(([, lying]) => lying.place === place);
  }
}
