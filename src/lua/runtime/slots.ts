/**
 * The values that a table keeps outside its array, by number.
 *
 * The first few are fields of the table itself. An array is two more objects for V8 to allocate, collect and fetch from
 * memory, and most records, metatables and sets are small enough to need none.
 */
import { roomForFew } from "./lists.js";
import { anyArray, LuaObject, type Value } from "./values.js";

export const OWN_SLOTS = 4;

/** Stands in for an array until something is stored. */
export const NO_VALUES = anyArray();

export abstract class Slots extends LuaObject {
  declare slot0: Value;
  declare slot1: Value;
  declare slot2: Value;
  declare slot3: Value;
  /** Those from `OWN_SLOTS` on. */
  declare laterSlots: Value[];

  abstract readonly slotCount: number;

  /** A negative slot, which is how a look-up says that there is none, holds nil. */
  valueIn(slot: number): Value {
    if (slot >= OWN_SLOTS) return this.laterSlots[slot - OWN_SLOTS];
    if (slot >= 2) return slot === 2 ? this.slot2 : this.slot3;
    return slot === 0 ? this.slot0 : slot === 1 ? this.slot1 : undefined;
  }

  /** For a slot that is there already. One that is nil may be inside a gap: see `Table.setSlot`. */
  replaceIn(slot: number, value: Value): void {
    if (slot >= OWN_SLOTS) this.laterSlots[slot - OWN_SLOTS] = value;
    else if (slot === 0) this.slot0 = value;
    else if (slot === 1) this.slot1 = value;
    else if (slot === 2) this.slot2 = value;
    else this.slot3 = value;
  }

  /** Those before `laterSlots`. */
  ownSlots(): Value[] {
    const values = [this.slot0, this.slot1, this.slot2, this.slot3];
    while (values.length > this.slotCount) values.pop();
    return values;
  }

  /** Fills all the slots of a new table from part of a list. */
  fillSlots(values: readonly Value[], start: number, count: number): void {
    for (let slot = 0; slot < Math.min(count, OWN_SLOTS); slot++) this.replaceIn(slot, values[start + slot]);
    if (count > OWN_SLOTS) this.laterSlots = values.slice(start + OWN_SLOTS, start + count);
  }

  /** For the slot that has just been added. */
  protected storeInLast(slot: number, value: Value): void {
    if (slot < OWN_SLOTS) this.replaceIn(slot, value);
    else {
      if (slot === OWN_SLOTS) this.laterSlots = roomForFew();
      this.laterSlots.push(value);
    }
  }
}
