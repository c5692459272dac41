import { UsageError } from "../base/errors.js";
import type { Catalog } from "./catalog.js";
import { type ItemStack, qualify, STACK_SIZE } from "./items.js";
import { isSameItem } from "./nbt.js";
import type { Direction } from "./position.js";

export type Slots = readonly (ItemStack | null)[];

/** What sets the slots of a furnace or a printer apart from those of a chest. */
export interface SlotRules {
  /** The most that a slot takes of any item. */
  readonly limit?: number;
  accepts?(stack: ItemStack, slot: number, catalog: Catalog): boolean;
  /** The slots that a turtle or a hopper reaches through one face. */
  facing?(face: Direction): readonly number[];
  /** Whether such a slot's items may be taken out that way. */
  gives?(stack: ItemStack, slot: number, face: Direction): boolean;
}

/** Numbered slots of items. Slots count from 0 here, and from 1 in Lua. */
export class Inventory {
  private readonly contents: (ItemStack | null)[];
  private readonly all: number[];
  private readonly watchers: (() => void)[] = [];

  constructor(
    readonly catalog: Catalog,
    size: number,
    slots: Slots = [],
    readonly rules: SlotRules = {},
  ) {
    this.all = Array.from({ length: size }, (_, slot) => slot);
    this.contents = this.all.map((slot) => slots[slot] ?? null);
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

  /** Calls `watcher` after each change of a slot. */
  watch(watcher: () => void): this {
    this.watchers.push(watcher);
    return this;
  }

  get(slot: number): ItemStack | undefined {
    return this.contents[slot] ?? undefined;
  }

  /** Replaces what a slot holds, whatever the rules say. */
  set(slot: number, stack: ItemStack | undefined): void {
    if (slot >= this.size) return;
    this.contents[slot] = stack && stack.count > 0 ? stack : null;
    for (const watcher of this.watchers) watcher();
  }

  /** Every slot in turn, going round from `first`. */
  slotsFrom(first: number): number[] {
    return this.all.map((index) => (first + index) % this.size);
  }

  /** The slots that take items in through a face. */
  entrances(face: Direction): readonly number[] {
    return this.rules.facing?.(face) ?? this.all;
  }

  /** The slots that have items to give through a face. */
  exits(face: Direction): number[] {
    return this.entrances(face).filter((slot) => {
      const stack = this.get(slot);
      return stack && (this.rules.gives?.(stack, slot, face) ?? true);
    });
  }

  remove(slot: number, count: number): void {
    const stack = this.get(slot);
    if (stack) this.set(slot, { ...stack, count: stack.count - count });
  }

  /** Fills `slots` in order with as many of the items as fit, and says how many that was. */
  insert(stack: ItemStack, slots: readonly number[] = this.all): number {
    let left = stack.count;
    for (const slot of slots) {
      if (left <= 0) break;
      const moved = Math.min(left, this.roomIn(slot, stack));
      if (moved <= 0) continue;
      this.set(slot, { ...stack, count: (this.get(slot)?.count ?? 0) + moved });
      left -= moved;
    }
    return stack.count - left;
  }

  /** Moves up to `limit` items from one slot to `slots` of `target`, and says how many went. */
  moveTo(target: Inventory, slot: number, limit: number, slots?: readonly number[]): number {
    const stack = this.get(slot);
    if (!stack || limit <= 0) return 0;
    const taken = { ...stack, count: Math.min(limit, stack.count) };
    if (target !== this) {
      const moved = target.insert(taken, slots);
      if (moved > 0) this.remove(slot, moved);
      return moved;
    }
    // The items leave first, because the target may be this very slot.
    this.remove(slot, taken.count);
    const moved = this.insert(taken, slots);
    this.set(slot, { ...stack, count: (this.get(slot)?.count ?? 0) + taken.count - moved });
    return moved;
  }

  /** Moves up to `limit` items of the first kind in `from` that fits to `slots` of `target`, and says how many went. */
  moveAnyTo(target: Inventory, from: readonly number[], limit: number, slots?: readonly number[]): number {
    let kind: ItemStack | undefined;
    let moved = 0;
    for (const slot of from) {
      const stack = this.get(slot);
      if (!stack || (kind && !isSameItem(stack, kind))) continue;
      moved += this.moveTo(target, slot, Math.min(limit, this.catalog.item(stack.name).stackSize) - moved, slots);
      if (moved > 0) kind = stack;
    }
    return moved;
  }

  /** Puts in the items that a user asked for, each stack in the first empty slot that takes it. */
  stock(items: readonly ItemStack[]): void {
    for (const stack of toSlots(this.catalog, items, this.size)) {
      const empty = this.all.filter((slot) => !this.get(slot));
      if (this.insert(stack, empty) < stack.count) throw new UsageError(`No slot takes ${stack.count} ${stack.name}.`);
    }
  }

  /** Adds or removes the difference between what it was described as holding, and what it is described as now. */
  restock(before: readonly ItemStack[] = [], after: readonly ItemStack[] = []): void {
    const changes: ItemStack[] = [];
    for (const stack of [...before.map((each) => ({ ...each, count: -each.count })), ...after].map(qualified)) {
      const index = changes.findIndex((other) => isSameItem(stack, other));
      if (index < 0) changes.push(stack);
      else changes[index] = { ...stack, count: stack.count + changes[index].count };
    }
    for (const change of changes.sort((a, b) => a.count - b.count)) {
      const { name, count } = change;
      let surplus = -count;
      for (const [slot, stack] of this.contents.entries()) {
        if (surplus <= 0 || !stack || !isSameItem(stack, change)) continue;
        this.remove(slot, Math.min(surplus, stack.count));
        surplus -= stack.count;
      }
      if (this.insert(change) < count) throw new UsageError(`There is no room for ${count} more ${name}.`);
    }
  }

  /** Leaves no slots at all, so that nothing can come out or go in. */
  destroy(): void {
    this.contents.length = 0;
  }

  private roomIn(slot: number, stack: ItemStack): number {
    const { rules, catalog } = this;
    const held = this.get(slot);
    if (slot >= this.size || (held && !isSameItem(held, stack))) return 0;
    if (rules.accepts?.(stack, slot, catalog) === false) return 0;
    return Math.min(catalog.item(stack.name).stackSize, rules.limit ?? STACK_SIZE) - (held?.count ?? 0);
  }
}

const qualified = (stack: ItemStack): ItemStack => ({ ...stack, name: qualify(stack.name) });

/** Lays out the items that a user asked for, from the first slot. Whatever exceeds a stack goes into the next. */
export function toSlots(catalog: Catalog, items: readonly ItemStack[], size: number): ItemStack[] {
  const slots: ItemStack[] = [];
  for (const stack of items) {
    const { name, count } = stack;
    const limit = catalog.item(name).stackSize;
    for (let left = count; left > 0; left -= limit) {
      if (slots.length === size) throw new UsageError(`There is no room for ${count} ${name} in ${size} slots.`);
      slots.push({ ...qualified(stack), count: Math.min(limit, left) });
    }
  }
  return slots;
}
