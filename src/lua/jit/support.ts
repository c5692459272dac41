/** The parts of instructions that are too long to repeat in translated code. The interpreter uses the same ones. */
import { select, selectFrom } from "../library/base.js";
import { resume, resumeWithList } from "../library/coroutine.js";
import { next, nextInList } from "../library/iteration.js";
import { dispatch, FREE_ARGUMENTS, payForCopy } from "../runtime/calls.js";
import { isLong } from "../runtime/chains.js";
import { lastSaved, preempt } from "../runtime/frames.js";
import { joined } from "../runtime/lists.js";
import { Event, handlerOf } from "../runtime/metatables.js";
import { Native } from "../runtime/native.js";
import {
  asString,
  assign,
  badForValue,
  concat,
  lengthOf,
  SHORT_CONCAT,
  type Single,
  toNumber,
} from "../runtime/operations.js";
import { FIRST_SLOT, Table } from "../runtime/table.js";
import { Thread } from "../runtime/thread.js";
import {
  Callable,
  Closure,
  isList,
  listOf,
  prepend,
  type Result,
  type Returned,
  type SUSPEND,
  type Value,
} from "../runtime/values.js";
import { charge, refuel, STRING_BYTES, vm } from "../runtime/vm.js";
import { LuaClosure } from "./closure.js";
import { LuaFrame } from "./frame.js";
import { tuning } from "./tiers.js";

/**
 * Whether the function has to pause at a toll. The test is here and not in generated code because V8 throws away
 * optimised code on reaching a call that has never been made, and most tolls seldom find the fuel gone.
 */
export const stopsAtToll = (): boolean => vm.fuel <= 0 && isStopped() === true;

function isStopped(): boolean {
  if (refuel()) return false;
  preempt();
  return true;
}

export function setIndex(object: Value, key: Value, value: Value): Single {
  if (object instanceof Table && object.meta === undefined && typeof key === "number" && !Number.isNaN(key)) {
    const { array } = object;
    if (key === array.length + 1 && key <= object.capacity && value !== undefined && object.dictionary === undefined) {
      array.push(value);
    } else if (object.isReadOnly) return assign(object, key, value);
    else object.setNumber(key, value);
    return undefined;
  }
  return assign(object, key, value);
}

export function length(value: Value): Single {
  return value instanceof Table && value.meta === undefined ? value.length() : lengthOf(value);
}

/** For a join that is not a short one after all. Writing its numbers is paid for again, so `fuel` is what there was before. */
function concatSlowly(values: readonly Value[], fuel: number): Single {
  vm.fuel = fuel;
  return concat(values);
}

export function concat2(a: Value, b: Value): Single {
  const { fuel } = vm;
  const left = asString(a);
  const right = asString(b);
  if (left === undefined || right === undefined || left.length + right.length > SHORT_CONCAT)
    return concatSlowly([a, b], fuel);
  return paidFor(left + right);
}

export function concat3(a: Value, b: Value, c: Value): Single {
  const { fuel } = vm;
  const left = asString(a);
  const middle = asString(b);
  const right = asString(c);
  if (left === undefined || middle === undefined || right === undefined) return concatSlowly([a, b, c], fuel);
  return left.length + middle.length + right.length > SHORT_CONCAT
    ? concatSlowly([a, b, c], fuel)
    : paidFor(left + middle + right);
}

function paidFor(text: string): string {
  charge(STRING_BYTES + text.length);
  vm.fuel -= text.length >> 6;
  return text;
}

function prependTwo(a: Value, b: Value, tail: readonly Value[]): readonly Value[] {
  switch (tail.length) {
    case 1:
      return [a, b, tail[0]];
    case 2:
      return [a, b, tail[0], tail[1]];
    case 3:
      return [a, b, tail[0], tail[1], tail[2]];
    default:
      return prepend(a, prepend(b, tail));
  }
}

/** One or more registers followed by the open results. */
export function join(fixed: readonly Value[], open: Returned): readonly Value[] {
  if (isList(open)) payForCopy(open.length);
  if (fixed.length === 1) return prepend(fixed[0], open);
  return fixed.length === 2 ? prependTwo(fixed[0], fixed[1], listOf(open)) : joined(fixed, listOf(open));
}

/** A call from translated code that has no direct way in. */
export function callUntranslated(callee: Value, args: readonly Value[]): Result {
  if (callee instanceof LuaClosure) callee.routine.heat += tuning.urgency;
  return dispatch(callee, args);
}

/** A call with one argument before the open results. That is how `select` and `resume` are used, which need no copy. */
export function callWithOneAndOpen(callee: Value, argument: Value, open: Returned, wanted: number): Result {
  if (isList(open) && callee instanceof Callable && callee.code === select.code) {
    if (argument === "#") return open.length;
    if (typeof argument === "number" && (argument | 0) === argument && argument > 0) {
      if (wanted !== 1) return selectFrom(argument, open, 0);
      return argument <= open.length ? open[argument - 1] : undefined;
    }
  }
  // A longer list costs fuel to pass, which the usual way counts.
  if (argument instanceof Thread && isList(open) && open.length < FREE_ARGUMENTS && callee instanceof Native) {
    if (callee.code === resume.code) return resumeWithList(callee, argument, open);
  }
  if (isList(open)) payForCopy(open.length);
  return dispatch(callee, prepend(argument, open));
}

/** For a tail call that has suspended: whether the caller's frame has to be saved. It stays only under a native. */
export function keepsCaller(callee: Value): boolean {
  if (callee instanceof Native) return true;
  if (
    !(callee instanceof Closure || (!(callee instanceof Callable) && handlerOf(callee, Event.Call) instanceof Closure))
  ) {
    return true;
  }
  const outermost = lastSaved();
  if (outermost instanceof LuaFrame) outermost.tail = true;
  return false;
}

/** The three values of a numeric `for` as numbers, or `SUSPEND` for the error. */
export function loopNumbers(...values: Value[]): number[] | typeof SUSPEND {
  for (let which = 0; which < values.length; which++) {
    values[which] = toNumber(values[which]);
    if (values[which] === undefined) return badForValue(which);
  }
  return values as number[];
}

/** What `advance` answers at the end of a table, and when the iterator has to be called after all. */
export const FINISHED = -1;
export const CALL_IT = -2;

/** A step of a generic `for` over `pairs` or `ipairs`: the table's next position. `hint` may be the last one. */
export function advance(iterator: Value, table: Value, key: Value, hint: number): number {
  if (!(table instanceof Table && iterator instanceof Callable)) return CALL_IT;
  if (iterator.code === nextInList.code) {
    if (typeof key !== "number" || (key | 0) !== key || key < 0) return CALL_IT;
    if (key < table.array.length && table.array[key] !== undefined) return key;
    return table.meta === undefined && table.dictionary === undefined ? FINISHED : CALL_IT;
  }
  if (iterator.code !== next.code) return CALL_IT;
  const slot = hint - FIRST_SLOT;
  const hinted = slot >= 0 && slot < table.slotCount && key !== undefined && table.slotKeys()[slot] === key;
  // Finding a long key costs fuel, which must not depend on there being a hint.
  const start = hinted && !isLong(key) ? hint + 1 : table.positionAfter(key);
  return start < 0 ? CALL_IT : table.seek(start);
}
