/** The variables of functions, and of calls in progress. */

import { argA, opOf } from "../../compile/instruction.js";
import { Op } from "../../compile/opcodes.js";
import { type Activation, continueIn, step, unwind } from "../../runtime/frames.js";
import { localName, sourceOf } from "../../runtime/names.js";
import { type NativeSpec, variadic } from "../../runtime/native.js";
import { Table } from "../../runtime/table.js";
import { type Callable, Closure, NOTHING, type Result, type Value } from "../../runtime/values.js";
import { spend, vm } from "../../runtime/vm.js";
import { argumentError, checkFunction, checkInteger } from "../check.js";
import { callAt, LOOP_CONTROLS } from "../debug.js";

/** A function whose body runs once the running coroutine's frames have been saved, so that it can see them. */
function withStack(name: string, body: (a: Value, b: Value, c: Value) => Result): NativeSpec {
  const inspect = step<readonly Value[]>(`introspection.${name}`, ([a, b, c]) => body(a, b, c));
  return variadic(name, (args) => {
    unwind();
    return continueIn(inspect, args);
  });
}

export function checkClosure(fn: Value): Closure {
  if (checkFunction(fn) instanceof Closure) return fn as Closure;
  throw argumentError(1, "Lua function expected, got a native one");
}

const functionAt = (subject: Value): Callable =>
  typeof subject === "number" ? callAt(vm.thread, subject, 0).fn : checkFunction(subject);

/** A function whose first argument is a Lua function or a level of the stack. */
export const onClosure = (name: string, body: (closure: Closure, a: Value, b: Value) => Result): NativeSpec =>
  withStack(name, (subject, a, b) => body(checkClosure(functionAt(subject)), a, b));

/** The position, from 0, of the upvalue with this name or index, or -1. A native function has none. */
function findUpvalue(fn: Callable, key: Value): number {
  const upvalues = fn instanceof Closure ? fn.prototype.upvalues : [];
  spend(upvalues.length);
  if (typeof key === "string") return upvalues.findIndex(({ name }) => name === key);
  const index = checkInteger(key) - 1;
  return index >= 0 && index < upvalues.length ? index : -1;
}

const getupvalues = withStack("getupvalues", (subject) => {
  const fn = functionAt(subject);
  if (!(fn instanceof Closure)) return new Table();
  spend(fn.prototype.upvalues.length);
  return Table.list(fn.prototype.upvalues.map((_, index) => fn.getUpvalue(index)));
});

const getupvalue = withStack("getupvalue", (subject, key) => {
  const closure = functionAt(subject) as Closure;
  const index = findUpvalue(closure, key);
  if (index < 0) return undefined;
  const value = closure.getUpvalue(index);
  return typeof key === "string" ? value : [closure.prototype.upvalues[index].name, value];
});

const setupvalue = withStack("setupvalue", (subject, key, value) => {
  const closure = functionAt(subject) as Closure;
  const index = findUpvalue(closure, key);
  if (index < 0) return undefined;
  closure.setUpvalue(index, value);
  return closure.prototype.upvalues[index].name;
});

/** The names of the local variables in scope, which are the first registers of a call. */
export function localsOf({ fn, pc }: Activation): string[] {
  const locals = fn instanceof Closure ? fn.prototype.locals : [];
  spend(locals.length);
  return locals.filter(({ start, end }) => start <= pc && pc < end).map(({ name }) => name);
}

function luaCallAt(level: Value): Activation {
  const call = callAt(vm.thread, level, 0);
  checkClosure(call.fn);
  return call;
}

/**
 * Registers hold the locals, and then the values that are waiting for the call in progress to return. Any beyond those
 * hold whatever an engine left there.
 */
function registersInUse(call: Activation): number {
  const instruction = (call.fn as Closure).prototype.code[call.pc];
  return opOf(instruction) === Op.CALL ? argA(instruction) : localsOf(call).length;
}

/** Compiled code fills a constructor's table without looking at it, so nothing else may see that table yet. */
function mayBeUnderConstruction(call: Activation, register: number): boolean {
  const { prototype } = call.fn as Closure;
  if (!(call.getRegister(register) instanceof Table) || localName(prototype, register, call.pc)) return false;
  const source = sourceOf(prototype, register, call.pc);
  return source < 0 || opOf(prototype.code[source]) === Op.NEWTABLE;
}

const readRegister = (call: Activation, register: number): Value =>
  mayBeUnderConstruction(call, register) ? undefined : call.getRegister(register);

function checkRegister(call: Activation, which: Value): number {
  const register = checkInteger(which) - 1;
  if (register < 0 || register >= registersInUse(call)) throw argumentError(2, "register out of range");
  return register;
}

const getstack = withStack("getstack", (level, which) => {
  const call = luaCallAt(level);
  if (which !== undefined) return readRegister(call, checkRegister(call, which));
  return Table.list(Array.from({ length: registersInUse(call) }, (_, register) => readRegister(call, register)));
});

const setstack = withStack("setstack", (level, which, value) => {
  const call = luaCallAt(level);
  const register = checkRegister(call, which);
  if (LOOP_CONTROLS.includes(localsOf(call)[register])) throw argumentError(2, "the register controls a loop");
  if (mayBeUnderConstruction(call, register)) throw argumentError(2, "the register holds a table under construction");
  call.setRegister(register, value);
  return NOTHING;
});

const getlocals = withStack("getlocals", (level) => {
  const call = callAt(vm.thread, level, 0);
  const locals = new Table();
  localsOf(call).forEach((name, register) => {
    if (!name.startsWith("(")) locals.set(name, call.getRegister(register));
  });
  return locals;
});

const ROM_CHUNK = /^@(\/?rom\/|bios\.lua$)/;

/** Enough to pass the natives, such as `pcall` and hooked ones, that can stand between two Lua functions. */
const CALLER_DEPTH = 16;

const checkcaller = withStack("checkcaller", () => {
  const calls = vm.thread.activations(CALLER_DEPTH);
  const [asker, caller] = calls.flatMap(({ fn }) => (fn instanceof Closure ? fn.prototype : []));
  // The ROM or the host starts every script, and nothing calls the body of a coroutine, so those speak for themselves.
  const isOutermost = asker?.firstLine === 0 || (caller === undefined && vm.thread.parent !== undefined);
  const responsible = isOutermost ? asker : caller;
  return responsible !== undefined && !ROM_CHUNK.test(responsible.chunk.name);
});

export const stackNatives: readonly NativeSpec[] = [
  getupvalues,
  /** By name it returns the value, and by index the name and the value, as in Lua. */
  getupvalue,
  setupvalue,
  getlocals,
  getstack,
  setstack,
  /** Whether the function that asks was called by a user's script, and not by the ROM or the host. */
  checkcaller,
];
