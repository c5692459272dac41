/** Walks a stopped machine's objects, nearest first, and changes nothing that Lua could tell. */
import { LuaFrame } from "../jit/frame.js";
import type { Machine } from "../machine.js";
import type { LuaMachine } from "../runtime/lua-machine.js";
import { Table } from "../runtime/table.js";
import { Thread } from "../runtime/thread.js";
import type { Tracer } from "../runtime/values.js";

/** The way to an object. In a replay of the same moment it leads to that object's double. */
export type Path = readonly number[];

function partsOf(object: object): unknown[] {
  if (object instanceof Table) return [object.meta, ...[...object.entries()].flat()];
  if (object instanceof Thread) {
    // Which other frames there are can depend on where slices have ended.
    const frames = object.frames.toSorted((a, b) => Number(b instanceof LuaFrame) - Number(a instanceof LuaFrame));
    return [object.parent, object.hook?.fn, ...frames, object.pending];
  }
  if (Array.isArray(object)) return object;
  if (!("trace" in object)) return object.constructor === Object ? Object.values(object) : [];
  const parts: unknown[] = [];
  const tracer: Tracer = {
    visit(value) {
      parts.push(value);
      return value;
    },
    visitAll(values, length = values.length) {
      for (let index = 0; index < length; index++) parts.push(values[index]);
    },
    visitPrototype() {},
    visitHost() {},
    count() {},
  };
  (object as { trace(tracer: Tracer): void }).trace(tracer);
  return parts;
}

function rootsOf(machine: Machine): unknown[] {
  const { globals, registry, metatables, retained } = (machine as LuaMachine).universe;
  return [globals, registry, ...Object.values(metatables), ...retained];
}

/** Gives each object with what led to it: its holder, and its place there. */
function* walk(roots: unknown[]): Generator<[object, holder: object, index: number]> {
  const seen = new Set<object>([roots]);
  for (const holder of seen) {
    for (const [index, part] of partsOf(holder).entries()) {
      if (typeof part !== "object" || part === null || seen.has(part)) continue;
      seen.add(part);
      yield [part, holder, index];
    }
  }
}

/** @param most How many objects of any kind to look at. */
export function objectsOf<Kind>(machine: Machine, kind: new (...args: never[]) => Kind, most = Infinity): Kind[] {
  const found: Kind[] = [];
  let left = most;
  for (const [object] of walk(rootsOf(machine))) {
    if (object instanceof kind) found.push(object);
    if (--left === 0) break;
  }
  return found;
}

export function pathTo(machine: Machine, target: object): Path | undefined {
  const ways = new Map<object, [holder: object, index: number]>();
  for (const [object, holder, index] of walk(rootsOf(machine))) {
    ways.set(object, [holder, index]);
    if (object !== target) continue;
    const path: number[] = [];
    for (let way = ways.get(target); way; way = ways.get(way[0])) path.push(way[1]);
    return path.reverse();
  }
  return undefined;
}

export const followPath = (machine: Machine, path: Path): unknown =>
  path.reduce<unknown>(
    (object, index) => (object instanceof Object ? partsOf(object)[index] : undefined),
    rootsOf(machine),
  );
