/** Turns the host's values into the running machine's. */
import { trustedCopyOf } from "../compile/cache.js";
import { LuaError } from "../errors.js";
import { pause, type Step, step } from "../runtime/frames.js";
import { Table } from "../runtime/table.js";
import { anyArray, LuaObject, type Value } from "../runtime/values.js";
import { charge, detach, STRING_BYTES, spend, vm } from "../runtime/vm.js";
import { BoundApi, BoundFunction } from "./api.js";
import { hostNative } from "./bridge.js";
import { startUnpacking, type Unpacking, unpack } from "./copy.js";
import { HostObject } from "./object.js";
import { Parcel } from "./parcel.js";
import { userdataOf } from "./userdata.js";
import { encodeUtf8, type HostValue } from "./values.js";

const SHORTEST_SOURCE = 128;

const BEYOND_A_BYTE = /[\u0100-\uffff]/;

/** A loop gets through a string this short before a regular expression has started. */
const SHORT_TEXT = 16;

function isWide(text: string): boolean {
  if (text.length > SHORT_TEXT) return BEYOND_A_BYTE.test(text);
  for (let at = 0; at < text.length; at++) if (text.charCodeAt(at) > 0xff) return true;
  return false;
}

/** A wider character would break every string function, so text that was not encoded is encoded here. */
const bytesOf = (text: string): string => (isWide(text) ? encodeUtf8(text) : detach(text));

/** The names of events, blocks and items come again and again, and V8 would copy and hash each anew. */
const SHORTEST_NAME = 12;
const LONGEST_NAME = 48;
const MOST_NAMES = 512;
const names = new Map<string, string>();

function nameOf(text: string): string {
  const known = names.get(text);
  if (known !== undefined) return known;
  if (names.size === MOST_NAMES) names.clear();
  const bytes = bytesOf(text);
  names.set(bytes === text ? bytes : detach(text), bytes);
  return bytes;
}

/** The tables made so far for one value, so that cycles and shared parts are kept. */
type Made = Map<object, Table>;

export function adopt(value: HostValue, made?: Made, depth = 0): Value {
  if (typeof value === "number" || typeof value === "boolean") return value;
  if (typeof value === "string") {
    charge(STRING_BYTES + value.length);
    spend(value.length >> 6);
    const trusted = value.length > SHORTEST_SOURCE ? trustedCopyOf(value) : undefined;
    if (trusted !== undefined) return trusted;
    return value.length > LONGEST_NAME || value.length <= SHORTEST_NAME ? bytesOf(value) : nameOf(value);
  }
  if (typeof value !== "object" || value === null) return undefined;
  if (value instanceof LuaObject) return value as Value;
  if (value instanceof HostObject) return userdataOf(value);
  if (value instanceof BoundFunction) return hostNative(value);
  if (value instanceof Parcel) return unpack(startUnpacking(value), false);
  return made?.get(value) ?? adoptTable(value, made, depth);
}

function adoptTable(source: object, known: Made | undefined, depth: number): Table {
  const { copyDepth } = vm.universe.limits;
  if (depth >= copyDepth) throw new LuaError(`value is nested too deeply to copy (limit: copyDepth = ${copyDepth})`);
  const table = new Table();
  let made = known?.set(source, table);
  const inner = (value: HostValue): Value => {
    spend(2);
    if (typeof value === "object") made ??= new Map([[source, table]]);
    return adopt(value, made, depth + 1);
  };

  if (Array.isArray(source)) table.storeList(0, source.map(inner));
  else if (source instanceof Map) for (const [key, value] of source) table.set(inner(key), inner(value));
  else if (source instanceof BoundApi) {
    for (const name of source.api.members.keys()) table.setConstant(name, inner(source.member(name)));
  } else {
    const prototype = Object.getPrototypeOf(source);
    if (prototype !== Object.prototype && prototype !== null) {
      throw new TypeError(`A ${prototype.constructor?.name} cannot be handed to Lua: wrap it with a HostClass`);
    }
    const fields = source as Record<string, HostValue>;
    for (const key of Object.keys(fields)) table.setConstant(adopt(key) as string, inner(fields[key]));
  }
  return table;
}

export function adoptAll(values: readonly HostValue[]): Value[] {
  if (values.length === 1) return [adopt(values[0])];
  if (values.length === 2) return [adopt(values[0]), adopt(values[1])];
  const adopted = anyArray();
  for (const value of values) adopted.push(adopt(value));
  return adopted;
}

interface Delivery {
  readonly input: readonly HostValue[];
  adopted?: Value[];
  unpacking?: Unpacking;
}

/** `adoptAll`, with the parcels among the values unpacked in slices, since a script decides how large they are. */
export const unpackParcels: Step<Delivery> = step("unpackParcels", (state) => {
  state.adopted ??= [];
  const { input, adopted } = state;
  while (adopted.length < input.length) {
    const value = input[adopted.length];
    if (value instanceof Parcel) {
      state.unpacking ??= startUnpacking(value);
      const table = unpack(state.unpacking, true);
      if (table === undefined) return pause(unpackParcels, state);
      state.unpacking = undefined;
      adopted.push(table);
    } else adopted.push(adopt(value));
  }
  return adopted;
});
