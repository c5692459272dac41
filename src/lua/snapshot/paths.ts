/** Finds what the host handed to Lua and a snapshot cannot hold, so that it can be stored by where it was. */
import { BoundApi, BoundFunction } from "../host/api.js";
import { HostObject } from "../host/object.js";
import type { HostValue } from "../host/values.js";

export type HostPart = BoundApi | BoundFunction | HostObject;

/** Each API, function and object in a value, with the keys that lead to it, the nearest first. */
export function hostPartsOf(root: HostValue): [part: HostPart, keys: string[]][] {
  const found: [HostPart, string[]][] = [];
  const seen = new Set<HostValue>();
  const pending: [HostValue, string[]][] = [[root, []]];
  for (const [value, keys] of pending) {
    if (value instanceof BoundApi || value instanceof BoundFunction || value instanceof HostObject) {
      found.push([value, keys]);
    } else if (typeof value === "object" && value !== null && !seen.has(value)) {
      seen.add(value);
      for (const [key, inner] of entriesOf(value)) pending.push([inner, [...keys, String(key)]]);
    }
  }
  return found;
}

/** Only keys that are not objects mean the same in another process. */
function entriesOf(value: object): [unknown, HostValue][] {
  if (value instanceof Map) return [...value].filter(([key]) => typeof key !== "object");
  const isCopied = [Array.prototype, Object.prototype, null].includes(Object.getPrototypeOf(value));
  return isCopied ? Object.entries(value) : [];
}

/** What some keys lead to in a value. */
export function hostPartAt(root: HostValue, keys: readonly string[]): HostValue {
  const fieldOf = (value: HostValue, key: string): HostValue =>
    typeof value === "object" && value !== null
      ? entriesOf(value).find(([name]) => String(name) === key)?.[1]
      : undefined;
  return keys.reduce(fieldOf, root);
}
