/** The calls on a stopped machine's stacks, and their variables. */

import { argA, argB, argBx, argC, opOf } from "../compile/instruction.js";
import { FIRST_CONSTANT, Op } from "../compile/opcodes.js";
import { isTopLevel, type Prototype, SUPPORT } from "../compile/prototype.js";
import { LuaFrame } from "../jit/frame.js";
import { localsOf } from "../library/introspection/stack.js";
import type { Task } from "../machine.js";
import { localName, operandName } from "../runtime/names.js";
import { NativeFrame } from "../runtime/native.js";
import { ProtectFrame } from "../runtime/protect.js";
import { Table } from "../runtime/table.js";
import type { LuaTask } from "../runtime/task.js";
import type { Thread } from "../runtime/thread.js";
import type { Closure, Value } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";
import { functionsIn } from "./stops.js";

export type Call = LuaFrame;

export interface Variable {
  readonly name: string;
  get(): Value;
  set?(value: Value): void;
}

/** A coroutine and those that resumed it, from the innermost outward. */
export function chainOf(thread: Thread): Thread[] {
  const chain = [thread];
  for (const { parent } of chain) if (parent) chain.push(parent);
  return chain;
}

/** Its calls of functions written in Lua, from the innermost outward. */
export const callsOf = ({ frames }: Thread): Call[] => frames.filter((frame) => frame instanceof LuaFrame).reverse();

export const innermostCall = ({ frames }: Thread): Call | undefined =>
  frames.findLast((frame) => frame instanceof LuaFrame);

/** The calls that would get an error that a coroutine raises now, from the innermost outward. */
export function* catchersOf(innermost: Thread): Generator<{ readonly call: Call; readonly catches: boolean }> {
  let catches = false;
  for (const thread of chainOf(innermost)) {
    for (const frame of thread.frames.toReversed()) {
      if (frame instanceof LuaFrame) yield { call: frame, catches };
      const resumes = thread !== innermost && frame instanceof NativeFrame && frame.fn.spec.name === "resume";
      catches = !(frame instanceof LuaFrame) && (catches || resumes || frame instanceof ProtectFrame);
    }
  }
}

/** Loops and translations have variables that nobody wrote. */
const isWritten = ({ name }: Variable): boolean => !name.startsWith("(") && !name.startsWith(SUPPORT) && name !== "";

/** Of two with one name, only the later can be named. */
export function localVariables(call: Call): Variable[] {
  const all = localsOf(call).map(
    (name, register): Variable => ({
      name,
      get: () => call.getRegister(register),
      set: (value) => call.setRegister(register, value),
    }),
  );
  return [...new Map(all.filter(isWritten).map((variable) => [variable.name, variable])).values()];
}

export const upvalueVariables = (fn: Closure): Variable[] =>
  fn.prototype.upvalues
    .map(
      ({ name }, index): Variable => ({
        name,
        get: () => fn.getUpvalue(index),
        set: (value) => fn.setUpvalue(index, value),
      }),
    )
    .filter(isWritten);

/** The table that has a call's globals. A function that uses none has no `_ENV`, so its callers are asked. */
export function environmentOf(calls: readonly Call[]): Table | undefined {
  const sameFile = calls.filter(({ fn }) => fn.prototype.chunk === calls[0].fn.prototype.chunk);
  for (const call of [...sameFile, ...calls]) {
    const value = [...upvalueVariables(call.fn), ...localVariables(call)]
      .findLast(({ name }) => name === "_ENV")
      ?.get();
    if (value instanceof Table) return value;
  }
  return undefined;
}

const definedNames = new WeakMap<Prototype, Map<Prototype, string>>();

/** The variable or field that the closure made at `pc` goes into. */
function destinationOf(parent: Prototype, pc: number): string | undefined {
  const [register, next] = [argA(parent.code[pc]), parent.code[pc + 1]];
  const op = opOf(next);
  if (op === Op.SETUPVAL && argA(next) === register) return parent.upvalues[argB(next)].name;
  if (op === Op.MOVE && argB(next) === register) return localName(parent, argA(next), pc + 1);
  if ((op !== Op.SETTABLE && op !== Op.SETTABUP) || argC(next) !== register) return localName(parent, register, pc + 1);
  const key = parent.constants[argB(next) - FIRST_CONSTANT];
  const table = operandName(parent, pc + 1, "index", 0)?.name;
  if (typeof key !== "string") return undefined;
  return table === undefined || table === "_ENV" ? key : `${table}.${key}`;
}

/** The name that a function is defined with, such as `send` or `rednet.send`. */
export function functionNameOf(prototype: Prototype): string | undefined {
  if (isTopLevel(prototype)) return "main chunk";
  const { main } = prototype.chunk;
  let names = definedNames.get(main);
  if (!names) {
    // This can happen while a machine runs, which must not pay for it.
    const { fuel } = vm;
    names = new Map();
    for (const parent of functionsIn(main)) {
      for (const [pc, instruction] of parent.code.entries()) {
        const name = opOf(instruction) === Op.CLOSURE ? destinationOf(parent, pc) : undefined;
        if (name !== undefined) names.set(parent.child(argBx(instruction)), name);
      }
    }
    definedNames.set(main, names);
    vm.fuel = fuel;
  }
  return names.get(prototype);
}

/** The coroutine that a task will carry on in. */
export const innermostOf = (task: Task): Thread => (task as LuaTask).held[0];
