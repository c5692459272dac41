/** Turns Lua's values into JavaScript's. A script chooses them, so the work is bounded and paid for. */
import { decodeValidUtf8, fromLatin1 } from "../base/bytes.js";
import { decodeUtf8, LuaError, type LuaTable, type LuaValue, payToRead, spendFuel } from "../lua/index.js";
import { type Boundary, running } from "./boundary.js";
import type { Handle } from "./declarations.js";

const VALUE_BYTES = 16;
const TABLE_BYTES = 48;
/** A function's handle is registered with the collector, which is slow. */
const FUNCTION_BYTES = 256;

/** Bytes that are not UTF-8 stay bytes, so that nothing is lost. */
function textOrBytes(bytes: string): string | Uint8Array {
  return decodeValidUtf8(bytes) ?? fromLatin1(bytes);
}

/** One conversion. Its values share a limit, and a table that it meets twice becomes one object. */
export class Export {
  private size = 0;
  private made: Map<LuaTable, unknown> | undefined = undefined;

  /** @param isArguments Whether the values are for a host function, which the script is calling. */
  constructor(
    private readonly boundary: Boundary,
    private readonly isArguments: boolean,
  ) {}

  /** What the work so far should cost. */
  get fuel(): number {
    return this.size >> 1;
  }

  convert(value: LuaValue, depth = 0): unknown {
    if (typeof value === "string") return textOrBytes(this.counted(value));
    this.count(VALUE_BYTES);
    if (typeof value !== "object") return value;
    switch (value.type) {
      case "table":
        return this.made?.get(value) ?? this.convertTable(value, depth + 1);
      case "userdata":
        return this.convertHandle(value.object.self as Handle);
      case "function":
        this.count(FUNCTION_BYTES);
        return this.boundary.held?.hold(value);
      default:
        return undefined;
    }
  }

  counted(bytes: string): string {
    this.count(VALUE_BYTES + bytes.length);
    payToRead(bytes);
    return bytes;
  }

  /** A handle that this sandbox may not use looks valid to the host, which must not be led to act on it. */
  private convertHandle(handle: Handle): Handle | undefined {
    if (!this.boundary.isHidden(handle)) return handle;
    if (this.isArguments) this.boundary.targetOf(handle);
    return undefined;
  }

  private count(bytes: number): void {
    const { copySize } = this.boundary.limits;
    if (this.size + bytes > copySize) throw new LuaError(`value is too large to copy (limit: copySize = ${copySize})`);
    this.size += bytes;
  }

  private convertTable(table: LuaTable, depth: number): unknown {
    const { copyDepth } = this.boundary.limits;
    if (depth > copyDepth) throw new LuaError(`table is nested too deeply to copy (limit: copyDepth = ${copyDepth})`);
    this.count(TABLE_BYTES);
    const entries: [LuaValue, LuaValue][] = [];
    for (const entry of table.entries()) {
      entries.push(entry);
      this.count(VALUE_BYTES);
    }
    this.made ??= new Map();

    if (entries.every(([key]) => Number.isInteger(key) && (key as number) >= 1 && (key as number) <= entries.length)) {
      const list: unknown[] = new Array(entries.length);
      this.made.set(table, list);
      for (const [key, value] of entries) list[(key as number) - 1] = this.convert(value, depth);
      return list;
    }
    if (entries.every(([key]) => typeof key === "string" && typeof textOrBytes(this.counted(key)) === "string")) {
      const record: Record<string, unknown> = {};
      this.made.set(table, record);
      for (const [key, value] of entries) setOwn(record, decodeUtf8(key as string), this.convert(value, depth));
      return record;
    }
    const map = new Map<unknown, unknown>();
    this.made.set(table, map);
    for (const [key, value] of entries) map.set(this.convert(key, depth), this.convert(value, depth));
    // A coroutine has no value here, so neither has an entry with one for its key.
    map.delete(undefined);
    return map;
  }
}

function setOwn(record: Record<string, unknown>, key: string, value: unknown): void {
  if (key !== "__proto__") record[key] = value;
  else Object.defineProperty(record, key, { value, enumerable: true, writable: true, configurable: true });
}

export const isPlain = (value: unknown): value is number | boolean | undefined =>
  typeof value === "number" || typeof value === "boolean" || value === undefined;

let ofArguments: Export | undefined;

/** The conversion of a host function's arguments. They share one limit, however many checks convert them. */
export function argumentExport(): Export {
  ofArguments ??= new Export(running.boundary, true);
  return ofArguments;
}

/** Ends it. The caller pays, even if the arguments were refused. */
export function endArguments(): void {
  if (ofArguments === undefined) return;
  spendFuel(ofArguments.fuel);
  ofArguments = undefined;
}
