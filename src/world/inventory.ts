import { UsageError } from "../base/errors.js";
import { type ItemStack, qualify, stackSizeOf } from "./items.js";

export type Slots = readonly (ItemStack | null)[];

/** Numbered slots of items. Slots count from 0 here, and from 1 in Lua. */
export class Inventory {
  private readonly contents: (ItemStack | null)[];

  constructor(
    size: number,
    slots: Slots = [],
    private readonly changed: () => void = () => {},
  ) {
    this.contents = Array.from({ length: size }, (_, slot) => slots[slot] ?? null);
  }

  get size(): number {
    return this.contents.length;
  }

  get slots(): Slots {
    return this.contents;
  }

  get stacks(): ItemStack[] {
    return this.contents.filter((stack) => stack !== null);
  }

  get(slot: number): ItemStack | undefined {
    return this.contents[slot] ?? undefined;
  }

  /** Every slot in turn, going round from `first`. */
  slotsFrom(first: number): number[] {
    return this.contents.map((_, index) => (first + index) % this.size);
  }

  remove(slot: number, count: number): void {
    const stack = this.get(slot);
    if (stack) this.set(slot, stack.name, stack.count - count);
  }

  /** Fills `slots` in order with as many of the items as fit, and says how many that was. */
  insert({ name, count }: ItemStack, slots: readonly number[] = this.slotsFrom(0)): number {
    const limit = stackSizeOf(name);
    let left = count;
    for (const slot of slots) {
      if (left <= 0) break;
      const held = this.get(slot) ?? { name, count: 0 };
      const moved = held.name === name ? Math.min(left, limit - held.count) : 0;
      if (moved <= 0) continue;
      this.set(slot, name, held.count + moved);
      left -= moved;
    }
    return count - left;
  }

  /** Moves up to `limit` items from one slot to `slots` of `target`, and says how many went. */
  moveTo(target: Inventory, slot: number, limit: number, slots?: readonly number[]): number {
    const stack = this.get(slot);
    if (!stack || limit <= 0) return 0;
    const taken = { name: stack.name, count: Math.min(limit, stack.count) };
    // The items leave first, because the target may be this very slot.
    this.remove(slot, taken.count);
    const moved = target.insert(taken, slots);
    this.insert({ name: stack.name, count: taken.count - moved }, [slot]);
    return moved;
  }

  /** Moves up to `limit` items of the first kind that fits to `slots` of `target`, and says how many went. */
  moveAnyTo(target: Inventory, limit: number, slots: readonly number[]): number {
    let kind: string | undefined;
    let moved = 0;
    for (const [slot, stack] of this.contents.entries()) {
      if (!stack || (kind && stack.name !== kind)) continue;
      moved += this.moveTo(target, slot, Math.min(limit, stackSizeOf(stack.name)) - moved, slots);
      if (moved > 0) kind = stack.name;
    }
    return moved;
  }

  /** Adds or removes the difference between what it was described as holding, and what it is described as now. */
  restock(before: readonly ItemStack[] = [], after: readonly ItemStack[] = []): void {
    const changes = new Map<string, number>();
    for (const { name, count } of before) changes.set(qualify(name), (changes.get(qualify(name)) ?? 0) - count);
    for (const { name, count } of after) changes.set(qualify(name), (changes.get(qualify(name)) ?? 0) + count);
    for (const [name, count] of [...changes].sort((a, b) => a[1] - b[1])) {
      let surplus = -count;
      for (const [slot, stack] of this.contents.entries()) {
        if (surplus <= 0 || stack?.name !== name) continue;
        this.remove(slot, Math.min(surplus, stack.count));
        surplus -= stack.count;
      }
      if (this.insert({ name, count }) < count) throw new UsageError(`There is no room for ${count} more ${name}.`);
    }
  }

  /** Leaves no slots at all, so that nothing can come out or go in. */
  destroy(): void {
    this.contents.length = 0;
  }

  private set(slot: number, name: string, count: number): void {
    this.contents[slot] = count > 0 ? { name, count } : null;
    this.changed();
  }
}

/** Lays out the items that a user asked for, from the first slot. Whatever exceeds a stack goes into the next. */
export function toSlots(items: readonly ItemStack[], size: number): ItemStack[] {
  const slots: ItemStack[] = [];
  for (const { name, count } of items) {
    const limit = stackSizeOf(name);
    for (let left = count; left > 0; left -= limit) {
      if (slots.length === size) throw new UsageError(`There is no room for ${count} ${name} in ${size} slots.`);
      slots.push({ name: qualify(name), count: Math.min(limit, left) });
    }
  }
  return slots;
}
