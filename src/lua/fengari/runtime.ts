/**
 * What Fengari's patched virtual machine asks of the shared runtime. Registers are positions on the thread's stack.
 * An operation that suspends marks the thread as waiting, and the count hook then ends the loop.
 */
import { type LClosure, type lua_State, luaD_checkstack } from "#fengari";
import { opOf } from "../compile/instruction.js";
import { Op } from "../compile/opcodes.js";
import { dispatch } from "../runtime/calls.js";
import { preempt, signal } from "../runtime/frames.js";
import { instructionHooks } from "../runtime/hooks.js";
import { Event, handlerOf } from "../runtime/metatables.js";
import { dispatchHooked, hooksCalls } from "../runtime/native.js";
import * as operations from "../runtime/operations.js";
import { Table } from "../runtime/table.js";
import { Callable, type Result, SUSPEND, type Value } from "../runtime/values.js";
import { FRAME_WORDS, mustPause, Signal, spend, vm } from "../runtime/vm.js";
import { FengariClosure } from "./closure.js";
import { isTailCall, pushValues, Status, valuesOn } from "./stack.js";

export { modulo, power } from "../runtime/operations.js";
export { vm as meters } from "../runtime/vm.js";
export { growStack } from "./stack.js";

/** A deeper call goes on another thread, so that tracing or describing one frame is always quick. */
const CALLS_PER_THREAD = 64;

/** Called before an instruction if the fuel has run out or something else needs attention. Answers true to stop. */
export function countHook(thread: lua_State): boolean {
  if (thread.status === Status.Waiting) return true;
  if (thread.status === Status.Hooked) {
    thread.status = Status.Ready;
    return false;
  }
  if (mustPause()) {
    preempt();
    return true;
  }
  if (vm.thread.hook === undefined || debugHooks(thread) !== SUSPEND) return false;
  thread.status = Status.Hooked;
  return true;
}

function debugHooks({ ci: call }: lua_State): Result {
  const { prototype } = call.func.value as FengariClosure;
  const entry = isTailCall(call) ? "tail call" : "call";
  const exit = opOf(call.l_code[call.l_savedpc]) === Op.RETURN ? "return" : undefined;
  return instructionHooks(prototype, call.l_savedpc, call.oldpc, call.oldpc < 0 ? entry : undefined, exit);
}

/**
 * Makes the call at `position`, unless it is one for the virtual machine to make on this thread: then it answers
 * false, with a Lua function at that position.
 */
export function callOutside(thread: lua_State, position: number, wanted: number): boolean {
  const { stack, ci: caller } = thread;
  const callee = stack[position].value;
  const target = callee instanceof Callable ? callee : handlerOf(callee, Event.Call);
  if (
    target instanceof FengariClosure &&
    target.alteration === undefined &&
    (caller.depth < CALLS_PER_THREAD || opOf(caller.l_code[caller.oldpc]) === Op.TAILCALL)
  ) {
    if (target !== callee) insert(thread, position, target);
    return false;
  }
  const result = callWithStack(thread, callee, position + 1);
  thread.top = position;
  if (result === SUSPEND) thread.status = Status.Waiting;
  else pushValues(thread, result, wanted);
  return true;
}

function callWithStack(thread: lua_State, callee: Value, start: number): Result {
  const { stack, top } = thread;
  if (hooksCalls()) return dispatchHooked(callee, valuesOn(thread, start, top));
  if (callee instanceof Callable && callee.code !== undefined) {
    if (top === start + 1) return callee.code(stack[start].value);
    if (top === start + 2) return callee.code(stack[start].value, stack[start + 1].value);
  }
  return dispatch(callee, valuesOn(thread, start, top));
}

function insert(thread: lua_State, position: number, value: Value): void {
  const { stack } = thread;
  luaD_checkstack(thread, 1);
  spend((thread.top - position) >> 2);
  for (let slot = thread.top++; slot > position; slot--) stack[slot].value = stack[slot - 1].value;
  stack[position].value = value;
}

/**
 * A call between Lua functions takes no JavaScript stack, but running out of `vm.stack` is how the driver learns to
 * check the call depth. Answers true to stop.
 */
export function entered(): boolean {
  vm.stack -= FRAME_WORDS;
  if (vm.stack >= 0) return false;
  signal(Signal.Deepen);
  return true;
}

export function returned(): void {
  vm.stack += FRAME_WORDS;
}

function store(thread: lua_State, register: number, result: operations.Single): void {
  if (result === SUSPEND) thread.status = Status.Waiting;
  else thread.stack[register].value = result;
}

export function get(thread: lua_State, object: Value, key: Value, register: number): void {
  store(thread, register, operations.index(object, key));
}

export function set(thread: lua_State, object: Value, key: Value, value: Value, isConstant: boolean): void {
  if (
    isConstant &&
    typeof key === "string" &&
    object instanceof Table &&
    object.meta === undefined &&
    !object.isReadOnly
  ) {
    object.setConstant(key, value);
  } else if (operations.assign(object, key, value) === SUSPEND) thread.status = Status.Waiting;
}

export function length(thread: lua_State, value: Value, register: number): void {
  store(thread, register, operations.lengthOf(value));
}

export function arithmetic(thread: lua_State, op: Op, a: Value, b: Value, register: number): void {
  store(thread, register, operations.arithmetic(op, a, b));
}

export function concat(thread: lua_State, start: number, last: number, register: number): void {
  const operands = valuesOn(thread, start, last + 1);
  for (let slot = start; slot <= last; slot++) thread.stack[slot].value = undefined;
  store(thread, register, operations.concat(operands));
}

export function compare(thread: lua_State, op: Op, a: Value, b: Value): operations.Single {
  const operation = op === Op.EQ ? operations.equals : op === Op.LT ? operations.lessThan : operations.lessEqual;
  const holds = operation(a, b);
  if (holds === SUSPEND) thread.status = Status.Waiting;
  return holds;
}

/** Turns a numeric loop's three values into numbers, and steps back once. Answers false if it has raised an error. */
export function prepareLoop(thread: lua_State, register: number): boolean {
  const { stack } = thread;
  for (let which = 0; which < 3; which++) {
    const number = operations.toNumber(stack[register + which].value);
    store(thread, register + which, number ?? operations.badForValue(which));
    if (number === undefined) return false;
  }
  stack[register].value = (stack[register].value as number) - (stack[register + 2].value as number);
  return true;
}

export const newTable = (): Table => new Table();

export function storeList(thread: lua_State, register: number, count: number, offset: number): void {
  const table = thread.stack[register].value as Table;
  table.storeList(offset, valuesOn(thread, register + 1, register + 1 + count));
}

export const newClosure = (thread: lua_State, parent: LClosure, index: number): FengariClosure =>
  (parent as FengariClosure).child(thread, index);
