/** Calling any value, from native code or with a list of arguments. */
import { continueIn, fail, NEAREST_LUA, Raised, signal, step } from "./frames.js";
import { joined } from "./lists.js";
import { Event, handlerOf, typeNameOf } from "./metatables.js";
import { Callable, Closure, prepend, type Result, type SUSPEND, type Value } from "./values.js";
import { charge, FRAME_WORDS, isOverdrawn, Signal, spend, vm } from "./vm.js";

/** A native and its helpers sit between the caller's frame and the callee's. */
const NATIVE_WORDS = 3 * FRAME_WORDS;

/** The most arguments that are ever put on the JavaScript stack. */
export const MAX_DIRECT_ARGUMENTS = 32;

/** A call with more arguments than this costs extra fuel: see `payForArguments`. */
export const FREE_ARGUMENTS = 7;

/** How many `__index`, `__newindex` or `__call` values may lead to one another. */
export const MAX_META_CHAIN = 100;

/** What each `__call` value costs. */
const CALL_HOP_FUEL = 8;

/** An operand that is not in any register, so that there is no variable to name. */
export const UNNAMED = -1;

/** Raises "attempt to VERB a TYPE value". `operand` counts the operands of the instruction in progress from 0. */
export function operandError(verb: string, value: Value, operand: number): typeof SUSPEND {
  return signal(Signal.Raise, new Raised(typeNameOf(value), NEAREST_LUA, { verb, index: operand }));
}

/** Charges for making a list of this many values from another. A short one is free. */
export function payForCopy(count: number): void {
  if (count <= FREE_ARGUMENTS) return;
  spend(count >> 3);
  charge(8 * count);
}

export function payForArguments(count: number): void {
  spend(count >> 2);
  charge(8 * count);
}

/** Calls a value without taking stack for the caller, which must have done so itself. */
export function dispatch(callee: Value, args: readonly Value[]): Result {
  if (!hasCode(callee) || args.length > 3) return dispatchList(callee, args);
  if (args.length === 1) return callee.code(args[0]);
  if (args.length === 2) return callee.code(args[0], args[1]);
  return args.length === 0 ? callee.code() : callee.code(args[0], args[1], args[2]);
}

/** It is quicker than `instanceof`, which walks an object's prototypes. */
export const hasCode = (callee: Value): callee is Callable & { code: NonNullable<Callable["code"]> } =>
  typeof callee === "object" && (callee as Callable).code !== undefined;

function dispatchList(callee: Value, args: readonly Value[]): Result {
  if (!(callee instanceof Callable)) return callThroughMetatable(callee, args);
  if (args.length > FREE_ARGUMENTS) payForArguments(args.length);
  // A native would only gather them into a list again.
  if (callee.code === undefined || args.length > MAX_DIRECT_ARGUMENTS || !(callee instanceof Closure)) {
    return callee.invoke(args);
  }
  return callee.code(...args);
}

function callThroughMetatable(callee: Value, args: readonly Value[]): Result {
  let handler = callee;
  /** The values whose `__call` has led here, but for the first. There hardly ever are any. */
  let receivers: Value[] | undefined;
  for (let hops = 0; !(handler instanceof Callable); hops++) {
    spend(CALL_HOP_FUEL);
    if (hops === MAX_META_CHAIN) return fail("loop in call");
    if (hops === 1) receivers = [];
    receivers?.push(handler);
    handler = handlerOf(handler, Event.Call);
    if (handler === undefined) return operandError("call", callee, 0);
  }
  const list = prepend(callee, args);
  const { stack } = vm;
  vm.stack = stack - NATIVE_WORDS;
  const result = dispatch(handler, receivers === undefined ? list : joined(receivers.reverse(), list));
  vm.stack = stack;
  return result;
}

const callAfterUnwinding = step<{ callee: Value; args: readonly Value[] }>("call", ({ callee, args }) =>
  dispatch(callee, args),
);

export function apply(callee: Value, args: readonly Value[]): Result {
  const { stack } = vm;
  // Natives that call one another with long lists, as `pcall(pcall, pcall, …)` does, pass no toll on the way.
  const overdrawn = args.length > MAX_DIRECT_ARGUMENTS && isOverdrawn();
  if (overdrawn || stack < NATIVE_WORDS) {
    signal(overdrawn ? Signal.Pause : Signal.Deepen);
    return continueIn(callAfterUnwinding, { callee, args });
  }
  vm.stack = stack - NATIVE_WORDS;
  const result = dispatch(callee, args);
  vm.stack = stack;
  return result;
}

export function call1(callee: Value, a: Value): Result {
  const { stack } = vm;
  if (stack < NATIVE_WORDS || !hasCode(callee)) return apply(callee, [a]);
  vm.stack = stack - NATIVE_WORDS;
  const result = callee.code(a);
  vm.stack = stack;
  return result;
}

export function call2(callee: Value, a: Value, b: Value): Result {
  const { stack } = vm;
  if (stack < NATIVE_WORDS || !hasCode(callee)) return apply(callee, [a, b]);
  vm.stack = stack - NATIVE_WORDS;
  const result = callee.code(a, b);
  vm.stack = stack;
  return result;
}
