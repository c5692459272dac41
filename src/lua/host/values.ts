/** The values that cross between Lua and the host. Strings are bytes: one character of code 0 to 255 each. */
import type { BoundApi, BoundFunction } from "./api.js";
import type { HostObject } from "./object.js";
import type { Parcel } from "./parcel.js";

export type Primitive = undefined | boolean | number | string;

/** A live view of a Lua table. Every access is raw: no metamethod runs. */
export interface LuaTable {
  readonly type: "table";
  get(key: LuaValue): LuaValue;
  /** The value must belong to the same machine: see `Machine.adopt`. */
  set(key: LuaValue, value: LuaValue): void;
  /** Whether Lua is refused every change to the table's entries and metatable. The host may still set string keys. */
  readonly isReadOnly: boolean;
  setReadOnly(readOnly: boolean): void;
  length(): number;
  entries(): IterableIterator<[LuaValue, LuaValue]>;
  getMetatable(): LuaTable | undefined;
  setMetatable(metatable: LuaTable | undefined): void;
}

export interface LuaFunction {
  readonly type: "function";
}

export interface LuaThread {
  readonly type: "thread";
}

export interface LuaUserdata {
  readonly type: "userdata";
  readonly object: HostObject;
}

/** What Lua hands to the host. */
export type LuaValue = Primitive | LuaTable | LuaFunction | LuaThread | LuaUserdata;

/** What the host may hand to Lua. Arrays, maps, plain objects and parcels become fresh tables; `null` is nil. */
export type HostValue =
  | LuaValue
  | null
  | BoundApi
  | BoundFunction
  | HostObject
  | Parcel
  | readonly HostValue[]
  | ReadonlyMap<HostValue, HostValue>
  | { readonly [key: string]: HostValue };

export const isTable = (value: LuaValue): value is LuaTable => typeof value === "object" && value.type === "table";

export const isFunction = (value: LuaValue): value is LuaFunction =>
  typeof value === "object" && value.type === "function";

export { decodeUtf8, encodeUtf8 } from "../../base/bytes.js";
