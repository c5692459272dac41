/**
 * Lua values as JSON, so that any Socket.IO client can read them, and with nothing lost between Lua members.
 *
 * A list is an array, and a table with text keys an object. Any other is `{ "$table": [key, value, ...] }`, and a
 * number that JSON lacks is `{ "$number": "NaN" }`.
 */
import { decodeValidUtf8, encodeUtf8 } from "../../base/bytes.js";
import { overLimit } from "../../base/settings/index.js";
import {
  type Copied,
  isTable,
  LuaError,
  type LuaTable,
  type LuaValue,
  Parcel,
  type ParcelItem,
  TABLE_BYTES,
  typeNameOf,
  weightOf,
} from "../../lua/index.js";
import type { RouterSettings } from "./wire.js";

const ESCAPE = 0xdc00;

/** UTF-8 is decoded. In other bytes each above 127 becomes a lone surrogate, which no real text contains. */
export function textOf(bytes: string): string {
  return (
    decodeValidUtf8(bytes) ?? bytes.replace(/[\x80-\xff]/g, (byte) => String.fromCharCode(ESCAPE + byte.charCodeAt(0)))
  );
}

export const bytesOf = (text: string): string =>
  text.replace(/([\udc80-\udcff])|[^ -~\udc80-\udcff]+/gu, (run, escaped) =>
    escaped ? String.fromCharCode(run.charCodeAt(0) - ESCAPE) : encodeUtf8(run),
  );

/** Raises for what cannot be sent. It gives up as soon as the result is sure to be too large. */
export function toJson(root: LuaValue, settings: RouterSettings): unknown {
  const path = new Set<LuaTable>();
  let room = settings.routerMessageSize;

  function convert(value: LuaValue): unknown {
    room -= typeof value === "string" ? value.length + 1 : 1;
    if (room < 0) throw tooLarge("routerMessageSize");
    if (typeof value === "string") return textOf(value);
    if (Object.is(value, -0)) return { $number: "-0" };
    if (typeof value === "number") return Number.isFinite(value) ? value : { $number: String(value) };
    if (typeof value !== "object") return value;
    if (!isTable(value)) throw new LuaError(`Cannot send a ${typeNameOf(value)}`);
    if (path.has(value)) throw new LuaError("Cannot send a table that contains itself");
    if (path.size >= settings.routerDepth) throw new LuaError(overLimit("Data is nested too deeply", "routerDepth"));
    path.add(value);
    const table = convertTable(value);
    path.delete(value);
    return table;
  }

  function convertTable(table: LuaTable): unknown {
    const pairs: [key: unknown, value: unknown][] = [];
    for (const [key, value] of table.entries()) {
      if (typeof key !== "string" && typeof key !== "number") {
        throw new LuaError(`Cannot send a table that has a ${typeNameOf(key)} as a key`);
      }
      pairs.push([convert(key), convert(value)]);
    }
    if (pairs.every(([key]) => typeof key === "string" && key !== "$table" && key !== "$number")) {
      return Object.fromEntries(pairs);
    }
    if (!pairs.every(([key]) => Number.isInteger(key) && Number(key) >= 1 && Number(key) <= pairs.length)) {
      return { $table: pairs.flat() };
    }
    const list = new Array<unknown>(pairs.length);
    for (const [key, value] of pairs) list[Number(key) - 1] = value;
    return list;
  }

  return convert(root);
}

export const tooLarge = (setting: "routerMessageSize" | "routerDatastore"): LuaError =>
  new LuaError(overLimit(`${setting === "routerDatastore" ? "Datastore" : "Message"} is too large`, setting));

/** Any JSON as a Lua value. An entry that Lua cannot hold, such as a null, is left out. */
export function fromJson(root: unknown): Copied {
  const found: object[] = [];
  const itemOf = (value: unknown): ParcelItem => {
    if (typeof value === "string") return bytesOf(value);
    if (typeof value === "number" || typeof value === "boolean") return value;
    if (typeof value !== "object" || value === null) return undefined;
    if ("$number" in value && typeof value.$number === "string") return Number(value.$number);
    return { table: found.push(value) - 1 };
  };
  const first = itemOf(root);
  if (typeof first !== "object") return first;

  const tables: ParcelItem[][] = [];
  let bytes = 0;
  // The list grows while it is walked, so depth needs no recursion.
  for (const table of found) {
    const flat = flatten(table);
    const items: ParcelItem[] = [];
    for (let index = 0; index < flat.length; index += 2) {
      const [key, value] = [itemOf(flat[index]), itemOf(flat[index + 1])];
      if (key === undefined || value === undefined || Number.isNaN(key)) continue;
      items.push(key, value);
      bytes += weightOf(key) + weightOf(value);
    }
    tables.push(items);
  }
  return new Parcel(tables, bytes + tables.length * TABLE_BYTES);
}

/** Keys and values in turn. */
function flatten(table: object): readonly unknown[] {
  if (Array.isArray(table)) return table.flatMap((value, index) => [index + 1, value]);
  return "$table" in table && Array.isArray(table.$table) ? table.$table : Object.entries(table).flat();
}
