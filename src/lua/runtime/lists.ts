/**
 * Short arrays, as literals: V8 allocates those in line, several times faster than it copies or fills an array.
 * It also learns how long the arrays from each literal live, so registers do not share theirs with tables.
 */
import { anyArray, NOTHING, type Value } from "./values.js";

const _ = undefined;

const SHORT_LIST = 32;

const MANY_NILS = anyArray();
while (MANY_NILS.length < 512) MANY_NILS.push(_);

/** Exactly `count` nils, for the slots of a table, the upvalues of a closure or a list. */
export function nils(count: number): Value[] {
  switch (count) {
    case 1:
      return [_];
    case 2:
      return [_, _];
    case 3:
      return [_, _, _];
    case 4:
      return [_, _, _, _];
    case 5:
      return [_, _, _, _, _];
    case 6:
      return [_, _, _, _, _, _];
    default:
      return MANY_NILS.slice(0, count);
  }
}

/** An empty array with room for four values. Most tables need no more, and V8 would give room for 17. */
export function roomForFew(): Value[] {
  const array: Value[] = [_, _, _, _];
  array.pop();
  array.pop();
  array.pop();
  array.pop();
  return array;
}

/** At least `count` nils. */
export function newRegisters(count: number): Value[] {
  if (count <= 8) return [_, _, _, _, _, _, _, _];
  if (count <= 14) return [_, _, _, _, _, _, _, _, _, _, _, _, _, _];
  if (count <= 24) return [_, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _, _];
  return MANY_NILS.slice(0, count);
}

/** A copy of `count` registers from `at`. */
export function listAt(registers: readonly Value[], at: number, count: number): readonly Value[] {
  if (count <= 0) return NOTHING;
  if (count > 4) return registers.slice(at, at + count);
  // Nils first, so that V8 never takes these for arrays of numbers and has only one kind of list to read.
  const list = count === 1 ? [_] : count === 2 ? [_, _] : count === 3 ? [_, _, _] : ([_, _, _, _] as Value[]);
  for (let offset = 0; offset < count; offset++) list[offset] = registers[at + offset];
  return list;
}

/** One list and then another, in an array that may hold anything. `concat` takes 100 ns before it copies a value. */
export function joined(head: readonly Value[], tail: readonly Value[] = NOTHING): Value[] {
  const count = head.length + tail.length;
  if (count > SHORT_LIST) return anyArray().concat(head, tail);
  const list = nils(count);
  for (let at = 0; at < count; at++) list[at] = at < head.length ? head[at] : tail[at - head.length];
  return list;
}
