/** The kinds of plain data, which is what steps and hosts keep their state in. */
import { fromLatin1, toLatin1 } from "../../base/bytes.js";
import { Parcel } from "../host/parcel.js";
import { vm } from "../runtime/vm.js";
import { pairsIn, type Registration, register } from "./graph.js";

const NodeBuffer = (globalThis as { Buffer?: { from(text: string, encoding: "latin1"): Uint8Array } }).Buffer;

function flatten(entries: Iterable<readonly [unknown, unknown]>): unknown[] {
  const flat: unknown[] = [];
  for (const [key, value] of entries) flat.push(key, value);
  return flat;
}

export const PLAIN_KINDS: readonly Registration[] = [
  register<unknown[]>(Array, {
    name: "array",
    parts: (array) => array,
    head: 0,
    make: () => [],
    *fill(array, items) {
      for (const item of items) {
        array.push(item);
        if (--vm.fuel <= 0) yield;
      }
    },
    eager: true,
  }),
  register<object>(Object, {
    name: "object",
    parts: (object) => flatten(Object.entries(object)),
    head: 0,
    make: () => ({}),
    fill: (object, fields) => {
      for (const [name, value] of pairsIn<string, unknown>(fields)) {
        Object.defineProperty(object, name, { value, writable: true, enumerable: true, configurable: true });
      }
    },
    eager: true,
  }),
  register<Map<unknown, unknown>>(Map, {
    name: "map",
    parts: flatten,
    head: 0,
    make: () => new Map(),
    fill: (map, entries) => {
      for (const [key, value] of pairsIn(entries)) map.set(key, value);
    },
    eager: true,
  }),
  register<Set<unknown>>(Set, {
    name: "set",
    parts: (set) => [...set],
    head: 0,
    make: () => new Set(),
    fill: (set, members) => {
      for (const member of members) set.add(member);
    },
    eager: true,
  }),
  register<Uint8Array>(Uint8Array, { name: "bytes", parts: (bytes) => [toLatin1(bytes)], make: fromLatin1 }),
  // A runtime that has no `Buffer` never saves one, and restores one as plain bytes.
  register<Uint8Array>((NodeBuffer ?? class {}) as never, {
    name: "buffer",
    parts: (bytes) => [toLatin1(bytes)],
    make: (text: string) => NodeBuffer?.from(text, "latin1") ?? fromLatin1(text),
  }),
  register(Parcel, {
    name: "parcel",
    parts: ({ tables, bytes }) => [tables, bytes],
    make: (tables: Parcel["tables"], bytes: number) => new Parcel(tables, bytes),
  }),
];
