/** Lua 5.1's function environments, which in 5.2 are the upvalue named `_ENV`. */
import { LuaError } from "../errors.js";
import { continueIn, type Step, step, unwind } from "../runtime/frames.js";
import { fixed } from "../runtime/native.js";
import { Table } from "../runtime/table.js";
import { Thread } from "../runtime/thread.js";
import { Callable, Closure, NOTHING, type Result, type Value } from "../runtime/values.js";
import { spend, vm } from "../runtime/vm.js";
import { argumentError, checkInteger, checkTable } from "./check.js";

const environmentIndex = (fn: Closure): number => fn.prototype.upvalues.findIndex(({ name }) => name === "_ENV");

export const globalsOf = (thread: Thread): Table => thread.globals ?? vm.universe.globals;

export function environmentOf(fn: Value): Table | undefined {
  if (fn instanceof Thread) return globalsOf(fn);
  spend(4);
  const index = fn instanceof Closure ? environmentIndex(fn) : -1;
  const environment = index < 0 ? undefined : (fn as Closure).getUpvalue(index);
  return environment instanceof Table ? environment : undefined;
}

/** A function that uses no global has no `_ENV`, and there is nothing to change. */
export function setEnvironment(fn: Value, environment: Table): Value {
  if (fn instanceof Thread) {
    fn.globals = environment;
    return fn;
  }
  if (!(fn instanceof Closure)) throw new LuaError("'setfenv' cannot change environment of given object");
  const index = environmentIndex(fn);
  if (index >= 0) fn.detachUpvalue(index, environment);
  return fn;
}

interface Request {
  /** A function, a coroutine, or a level of the stack, where 0 is the running coroutine. */
  readonly target: Callable | Thread | number;
  /** The environment to set, if any. */
  readonly environment: Table | undefined;
}

const answer: Step<Request> = step("fenv", ({ target, environment }) => {
  let fn: Value = typeof target === "number" ? vm.thread : target;
  if (typeof target === "number" && target > 0) {
    fn = vm.thread.activations(target + 1)[target]?.fn;
    if (fn === undefined) throw argumentError(1, "invalid level");
  }
  if (environment === undefined) return environmentOf(fn) ?? globalsOf(vm.thread);
  if (fn instanceof Thread && vm.universe.options.isVanilla) {
    throw new LuaError("'setfenv' cannot change environment of given object");
  }
  setEnvironment(fn, environment);
  return target === 0 ? NOTHING : fn;
});

function request(subject: Value, environment: Table | undefined): Result {
  if (subject instanceof Callable || subject instanceof Thread)
    return answer.run({ target: subject, environment }, undefined);
  const level = checkInteger(subject);
  if (level < 0) throw argumentError(1, "level must be non-negative");
  unwind();
  return continueIn(answer, { target: level, environment });
}

export const getfenv = fixed("getfenv", (subject) => request(subject ?? 1, undefined));
export const setfenv = fixed("setfenv", (subject, environment) => request(subject, checkTable(environment)));
