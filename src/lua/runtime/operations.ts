/**
 * The operators of the language, metamethods included, for both engines and the library.
 * None throws, and each returns one value or `SUSPEND`.
 */
import { Op } from "../compile/opcodes.js";
import { numberToString, stringToNumber } from "../library/numbers.js";
import { pow } from "../math/exponential.js";
import { powerOfTwo } from "../math/precision.js";
import { apply, call1, call2, MAX_META_CHAIN, operandError, UNNAMED } from "./calls.js";
import { isLong, LONG_STRING } from "./chains.js";
import { continueIn, fail, pause, restoreResult, runStep, type Step, step } from "./frames.js";
import { Event, eventIn, handlerOf, indexHandlerIn, metatableOf, typeNameOf } from "./metatables.js";
import { READ_ONLY, Table } from "./table.js";
import { Callable, first, isTruthy, type Result, SUSPEND, Userdata, type Value } from "./values.js";
import { LONGEST_PREPAID, mustPause, payToRead, reserveString, spend, vm } from "./vm.js";

export { typeNameOf } from "./metatables.js";

export type Single = Value | typeof SUSPEND;

const takeFirst = step<undefined>("first", (_, result) => first(result));
const takeTruth = step<boolean>("truth", (negated, result) => isTruthy(first(result)) !== negated);

const single = (result: Result): Single => (result === SUSPEND ? continueIn(takeFirst, undefined) : first(result));

function truth(result: Result, negated: boolean): Single {
  return result === SUSPEND ? continueIn(takeTruth, negated) : isTruthy(first(result)) !== negated;
}

/** Ends an operation that may have taken long. A run of them has no loop or call that would look at the clock. */
const breathe = (value: Value): Single => (mustPause() ? pause(restoreResult, value) : value);

/** What each `__index` or `__newindex` value after the first costs. Translated code follows the first by itself. */
export const HOP_FUEL = 3;

export function index(object: Value, key: Value): Single {
  if (object instanceof Table) {
    const value = object.get(key);
    if (value !== undefined || object.meta === undefined) return isLong(key) ? breathe(value) : value;
  }
  spend(HOP_FUEL);
  return indexMissing(object, key);
}

/** `index`, for an object that is known not to have the key itself. */
export function indexMissing(object: Value, key: Value): Single {
  let current = object;
  for (let hops = 0; hops < MAX_META_CHAIN; hops++) {
    const meta = metatableOf(current);
    const handler = meta === undefined ? undefined : indexHandlerIn(meta);
    if (hops > 0 && handler !== undefined) spend(HOP_FUEL);
    let value: Value;
    if (handler instanceof Table) value = handler.get(key);
    else if (handler instanceof Callable) return single(call2(handler, current, key));
    else if (handler === undefined && !(current instanceof Table)) {
      return operandError("index", current, hops === 0 ? 0 : UNNAMED);
    }
    if (value !== undefined || handler === undefined) return isLong(key) ? breathe(value) : value;
    current = handler;
  }
  return fail("loop in gettable");
}

export function assign(object: Value, key: Value, value: Value): Single {
  let current = object;
  for (let hops = 0; hops < MAX_META_CHAIN; hops++) {
    const handler = handlerOf(current, Event.NewIndex);
    if (current instanceof Table && (handler === undefined || current.get(key) !== undefined)) {
      return rawAssign(current, key, value);
    }
    spend(2 * HOP_FUEL);
    if (handler instanceof Callable) return single(apply(handler, [current, key, value]));
    if (handler === undefined) return operandError("index", current, hops === 0 ? 0 : UNNAMED);
    current = handler;
  }
  return fail("loop in settable");
}

export function rawAssign(table: Table, key: Value, value: Value): Single {
  if (key === undefined) return fail("table index is nil");
  if (Number.isNaN(key)) return fail("table index is NaN");
  if (table.isReadOnly) return fail(READ_ONLY);
  table.set(key, value);
  return isLong(key) ? breathe(undefined) : undefined;
}

export function lengthOf(value: Value): Single {
  if (typeof value === "string") return value.length;
  const handler = handlerOf(value, Event.Len);
  if (handler !== undefined) return single(call1(handler, value));
  return value instanceof Table ? value.length() : operandError("get length of", value, 0);
}

/** Takes the sign of the divisor, and is exact however large the operands are. */
export function modulo(a: number, b: number): number {
  // This is many times faster than `fmod`, and exact for a whole divisor if it is a power of two or both are small.
  if (a > 0 && b > 0 && b <= 2 ** 32 && Math.floor(b) === b && (a < 2 ** 53 || (b & (b - 1)) === 0)) {
    return a - Math.floor(a / b) * b;
  }
  const remainder = a % b;
  return remainder !== 0 && remainder < 0 !== b < 0 ? remainder + b : remainder;
}

/** What a power costs, unless it is a square or a small power of two. */
const POWER_FUEL = 4;

export function power(base: number, exponent: number): number {
  if (exponent === 2) return base * base;
  if (base === 2 && (exponent & 63) === exponent) return powerOfTwo(exponent & 63);
  vm.fuel -= POWER_FUEL;
  return pow(base, exponent);
}

export function toNumber(value: Value): number | undefined {
  if (typeof value === "number") return value;
  return typeof value === "string" ? stringToNumber(value) : undefined;
}

/** Any arithmetic operator. `UNM` takes its operand twice. */
export function arithmetic(op: Op, a: Value, b: Value): Single {
  const left = toNumber(a);
  const right = left === undefined ? undefined : toNumber(b);
  if (left !== undefined && right !== undefined) {
    const value = compute(op, left, right);
    return isLong(a) || isLong(b) ? breathe(value) : value;
  }
  const event = op === Op.UNM ? Event.Unm : Event.Add + (op - Op.ADD);
  const handler = handlerOf(a, event) ?? handlerOf(b, event);
  if (handler !== undefined) return single(call2(handler, a, b));
  return operandError("perform arithmetic on", left === undefined ? a : b, left === undefined ? 0 : 1);
}

function compute(op: Op, a: number, b: number): number {
  switch (op) {
    case Op.ADD:
      return a + b;
    case Op.SUB:
      return a - b;
    case Op.MUL:
      return a * b;
    case Op.DIV:
      return a / b;
    case Op.MOD:
      return modulo(a, b);
    case Op.POW:
      return power(a, b);
    default:
      return -a;
  }
}

export function rawEquals(a: Value, b: Value): Single {
  if (!isLong(a) || !isLong(b) || a.length !== b.length) return a === b;
  payToRead(a);
  payToRead(b);
  spend(a.length >> 6);
  return breathe(a === b);
}

export function equals(a: Value, b: Value): Single {
  if (typeof a !== "object") return typeof a === "string" ? rawEquals(a, b) : a === b;
  if (a === b) return true;
  if (!((a instanceof Table && b instanceof Table) || (a instanceof Userdata && b instanceof Userdata))) return false;
  if (a.meta === undefined || b.meta === undefined) return false;
  const handler = eventIn(a.meta, Event.Eq);
  return handler !== undefined && handler === eventIn(b.meta, Event.Eq) && truth(call2(handler, a, b), false);
}

/** V8 orders strings a byte at a time, but tests them for equality ten times faster, so long ones go by blocks. */
const COMPARED_BLOCK = 65_536;

const compareLong: Step<{ a: string; b: string; orEqual: boolean; at: number }> = step("compare", (state) => {
  for (;;) {
    const a = state.a.slice(state.at, state.at + COMPARED_BLOCK);
    const b = state.b.slice(state.at, state.at + COMPARED_BLOCK);
    spend(a.length >> 5);
    if (a !== b || a === "") return breathe(a === b ? state.orEqual : a < b);
    state.at += COMPARED_BLOCK;
    if (mustPause()) return pause(compareLong, state);
  }
});

function compare(a: Value, b: Value, orEqual: boolean): Single {
  if (typeof a === "number" && typeof b === "number") return orEqual ? a <= b : a < b;
  if (typeof a === "string" && typeof b === "string") {
    payToRead(a);
    payToRead(b);
    if (isLong(a) && isLong(b)) return runStep(compareLong, { a, b, orEqual, at: 0 }) as Single;
    return orEqual ? a <= b : a < b;
  }
  const lessOrEqual = orEqual ? (handlerOf(a, Event.Le) ?? handlerOf(b, Event.Le)) : undefined;
  if (lessOrEqual !== undefined) return truth(call2(lessOrEqual, a, b), false);
  const less = handlerOf(a, Event.Lt) ?? handlerOf(b, Event.Lt);
  if (less !== undefined) return orEqual ? truth(call2(less, b, a), true) : truth(call2(less, a, b), false);
  const [left, right] = [typeNameOf(a), typeNameOf(b)];
  return fail(left === right ? `attempt to compare two ${left} values` : `attempt to compare ${left} with ${right}`);
}

export const lessThan = (a: Value, b: Value): Single => compare(a, b, false);
export const lessEqual = (a: Value, b: Value): Single => compare(a, b, true);

/** A string or number as a string; otherwise nothing. */
export function asString(value: Value): string | undefined {
  if (typeof value === "string") return value;
  return typeof value === "number" ? numberToString(value) : undefined;
}

/** Works from the right, as Lua does. `result` is the last operand, and `operands` are those before it. */
const concatStep: Step<Value[]> = step("concat", (operands, result) => {
  let right = first(result);
  if (operands.length === 0) return right;
  let text = asString(right);
  let start = operands.length;
  if (text !== undefined) {
    let { length } = text;
    let longest = length;
    const pieces: string[] = [];
    for (let piece = asString(operands[start - 1]); piece !== undefined; piece = asString(operands[start - 1])) {
      length += piece.length;
      longest = Math.max(longest, piece.length);
      pieces.push(piece);
      start--;
    }
    if (pieces.length > 0) {
      if (length > LONGEST_PREPAID) vm.universe.ropes.reserveJoin(length, longest);
      else reserveString(length);
      for (const piece of pieces) text = piece + text;
      operands.length = start;
      right = text;
    }
    if (start === 0) return isLong(right) ? breathe(right) : right;
  }
  const left = operands.pop();
  const handler = handlerOf(left, Event.Concat) ?? handlerOf(right, Event.Concat);
  if (handler === undefined) {
    const leftIsText = asString(left) !== undefined;
    return operandError("concatenate", leftIsText ? right : left, leftIsText ? start : start - 1);
  }
  const joined = call2(handler, left, right);
  return joined === SUSPEND ? continueIn(concatStep, operands) : runStep(concatStep, operands, joined);
});

/** Joining strings of up to this length in all never has to wait for memory or give way. */
export const SHORT_CONCAT = LONG_STRING;

export function concat(values: readonly Value[]): Single {
  let text = "";
  for (const value of values) {
    const piece = asString(value);
    if (piece === undefined || text.length + piece.length > SHORT_CONCAT) {
      return runStep(concatStep, values.slice(0, -1), values[values.length - 1]) as Single;
    }
    text += piece;
  }
  reserveString(text.length);
  return text;
}

/** Lua's `tostring`. */
export function toText(value: Value): Single {
  const handler = handlerOf(value, Event.ToString);
  if (handler !== undefined) return single(call1(handler, value));
  return asString(value) ?? (value === undefined ? "nil" : String(value));
}

const FOR_VALUES = ["initial value", "limit", "step"];

/** Raises the error for a numeric `for` whose initial value (0), limit (1) or step (2) is not a number. */
export const badForValue = (which: number): typeof SUSPEND => fail(`'for' ${FOR_VALUES[which]} must be a number`);
