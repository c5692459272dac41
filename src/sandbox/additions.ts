/**
 * Gives a restored script what the game has added since the snapshot, and nothing that it was not meant to see.
 *
 * The new sandbox's own globals, which the restore has put aside, show what a script would start with today. If there
 * is a prelude it is run on them first, since it may hide or wrap an addition. What the script has is never replaced.
 */
import { encodeUtf8, isTable, type LuaTable, type LuaValue } from "../lua/index.js";
import type { Path } from "./names.js";

/** What a game had given a script when it was saved. */
export interface SavedApi {
  /** From `Names.list`. */
  readonly paths: readonly string[];
  /** A hash of the prelude. */
  readonly prelude: string | undefined;
}

/** These belong to one table of globals, and mean nothing in another. */
const UNSHARED: readonly LuaValue[] = ["_G", "package", "require"];

/** Visits the fields that have names, each table's once, and goes into those for which `visit` answers true. */
function walk(root: LuaTable, visit: (keys: readonly string[], value: LuaValue) => boolean): void {
  const tables = new Map<LuaTable, readonly string[]>([[root, []]]);
  for (const [table, prefix] of tables) {
    for (const [key, value] of table.entries()) {
      if (typeof key !== "string" || (table === root && UNSHARED.includes(key))) continue;
      if (visit([...prefix, key], value) && isTable(value) && !tables.has(value)) tables.set(value, [...prefix, key]);
    }
  }
}

export const valueAt = (root: LuaValue, keys: readonly string[]): LuaValue =>
  keys.reduce((value, key) => (isTable(value) ? value.get(key) : undefined), root);

export const keysOf = ([source, name, ...keys]: Path): readonly string[] =>
  source === "global" ? [encodeUtf8(name), ...keys] : keys;

/**
 * Takes note of `fresh` before the prelude runs. The answer copies into a table what the prelude has made there since,
 * and the paths in `added` that it has left in sight.
 */
export function prepareAdditions(fresh: LuaTable, added: readonly (readonly string[])[]): (to: LuaTable) => void {
  const known = new Set<string>();
  walk(fresh, (keys) => Boolean(known.add(JSON.stringify(keys))));
  for (const keys of added)
    for (let depth = 1; depth <= keys.length; depth++) known.delete(JSON.stringify(keys.slice(0, depth)));
  return (to) =>
    walk(fresh, (keys, value) => {
      const [owner, key] = [valueAt(to, keys.slice(0, -1)), keys[keys.length - 1]];
      if (!isTable(owner)) return false;
      if (owner.get(key) !== undefined) return true;
      if (!known.has(JSON.stringify(keys))) owner.set(key, value);
      return false;
    });
}
