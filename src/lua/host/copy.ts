/** Copies tables out of a machine into parcels, and parcels into a machine, a slice at a time. */
import { LuaError } from "../errors.js";
import { Dictionary } from "../runtime/dictionary.js";
import { TABLE_BYTES, Table } from "../runtime/table.js";
import type { Value } from "../runtime/values.js";
import { charge, mustPause, payToRead, spend, vm } from "../runtime/vm.js";
import { Parcel, type ParcelItem, weightOf } from "./parcel.js";

const ENTRY_FUEL = 16;

/** A copy out in progress. Tables are copied in the order that they were found, so depth needs no recursion. */
export interface Packing {
  /** The tables found so far, and how deep each lies. */
  readonly found: Value[];
  readonly depths: number[];
  /** The way from a table to its place in `found`. It can always be made again. */
  index?: Dictionary;
  readonly tables: ParcelItem[][];
  /** Where the copy of the last of `tables` has got to, or -1 if it is complete. */
  position: number;
  bytes: number;
}

export const startPacking = (root: Table): Packing => ({
  found: [root],
  depths: [1],
  tables: [],
  position: -1,
  bytes: 0,
});

function packItem(packing: Packing, value: Value, depth: number): ParcelItem {
  if (typeof value === "string") payToRead(value);
  if (typeof value !== "object") return value;
  if (!(value instanceof Table)) return undefined;
  packing.index ??= new Dictionary(packing.found);
  let table = packing.index.find(value);
  if (table < 0) {
    const { copyDepth } = vm.universe.limits;
    if (depth >= copyDepth) throw new LuaError(`table is nested too deeply to copy (limit: copyDepth = ${copyDepth})`);
    table = packing.found.length;
    packing.index.add(value, table);
    packing.depths.push(depth + 1);
  }
  return { table };
}

/** Goes on with a copy. Returns nothing if the machine has to pause first. */
export function pack(packing: Packing): Parcel | undefined {
  const { found, depths, tables } = packing;
  while (!mustPause()) {
    spend(ENTRY_FUEL);
    if (packing.position < 0) {
      if (tables.length === found.length) return new Parcel(tables, packing.bytes);
      tables.push([]);
      packing.position = 0;
      packing.bytes += TABLE_BYTES;
    }
    const current = tables.length - 1;
    const source = found[current] as Table;
    const position = source.seek(packing.position);
    packing.position = position < 0 ? -1 : position + 1;
    if (position < 0) continue;
    const key = packItem(packing, source.keyAt(position), depths[current]);
    const value = packItem(packing, source.valueAt(position), depths[current]);
    if (key === undefined || value === undefined) continue;
    tables[current].push(key, value);
    packing.bytes += weightOf(key) + weightOf(value);
  }
  return undefined;
}

/** A copy in, in progress. */
export interface Unpacking {
  readonly parcel: Parcel;
  readonly made: Table[];
  table: number;
  item: number;
}

export function startUnpacking(parcel: Parcel): Unpacking {
  return { parcel, made: [], table: 0, item: 0 };
}

/** Goes on with a copy. Returns nothing if `pauses` and the machine has to pause first. */
export function unpack(state: Unpacking, pauses: boolean): Table | undefined {
  const { parcel, made } = state;
  const unpackItem = (item: ParcelItem): Value => {
    if (typeof item === "string") charge(Math.min(item.length, 2 ** 20));
    return typeof item === "object" ? made[item.table] : item;
  };
  while (state.table < parcel.tables.length) {
    if (pauses && mustPause()) return undefined;
    spend(ENTRY_FUEL);
    const items = parcel.tables[state.table];
    if (made.length < parcel.tables.length) made.push(new Table());
    else if (state.item < items.length) {
      made[state.table].set(unpackItem(items[state.item]), unpackItem(items[state.item + 1]));
      state.item += 2;
    } else {
      state.table++;
      state.item = 0;
    }
  }
  return made[0];
}
