import type { Primitive } from "./values.js";

/** A key or value in a parcel: a primitive, or the index of one of the parcel's tables. */
export type ParcelItem = Primitive | { readonly table: number };

/**
 * A copy of a Lua table and everything in it, owned by no machine. It never changes, so one parcel can be handed to
 * any number of machines, and each gets fresh tables. It is flat, so no depth or cycle troubles code that walks it.
 */
export class Parcel {
  /**
   * @param tables Each table's keys and values in turn. The first table is the root.
   * @param bytes What the parcel weighs, for memory and message limits.
   */
  constructor(
    readonly tables: readonly (readonly ParcelItem[])[],
    readonly bytes: number,
  ) {}

  /** Whether the two hold the same items in the same order. */
  equals({ tables, bytes }: Parcel): boolean {
    const sameTable = (items: readonly ParcelItem[], table: number): boolean =>
      items.length === tables[table].length && items.every((item, index) => isSame(item, tables[table][index]));
    return bytes === this.bytes && tables.length === this.tables.length && this.tables.every(sameTable);
  }
}

const isSame = (one: ParcelItem, other: ParcelItem): boolean =>
  typeof one === "object" && typeof other === "object" ? one.table === other.table : Object.is(one, other);

/** What an item, or a value that was copied, weighs. */
export function weightOf(item: ParcelItem | Parcel): number {
  if (item instanceof Parcel) return item.bytes;
  return typeof item === "string" ? 16 + item.length : 16;
}

export function hasParcel(values: readonly unknown[]): boolean {
  for (let at = 0; at < values.length; at++) if (values[at] instanceof Parcel) return true;
  return false;
}
