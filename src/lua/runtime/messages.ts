/** Error messages and tracebacks, in CC:Tweaked's wording. */
import { isTopLevel } from "../compile/prototype.js";
import type { Failure } from "../machine.js";
import { type Activation, NEAREST_LUA, type Raised } from "./frames.js";
import { levelOfHook } from "./hooks.js";
import { calleeName, type Name, operandName } from "./names.js";
import { asString } from "./operations.js";
import type { Thread } from "./thread.js";
import { Closure, type Value } from "./values.js";
import { charge, memoryMessage, spend, vm } from "./vm.js";

/** A long traceback shows this many calls from each end. */
const INNERMOST_SHOWN = 10;
const OUTERMOST_SHOWN = 11;

/** How many natives may lie between an error and the Lua code that is blamed for it. */
const NEAREST_REACH = 16;

const isLua = (call: Activation): boolean => call.fn instanceof Closure;

export const lineOf = ({ fn, pc }: Activation): number => (fn instanceof Closure ? fn.prototype.lines[pc] : -1);

function positionOf(call: Activation | undefined): string {
  return call?.fn instanceof Closure ? `${call.fn.prototype.chunk.shortName}:${lineOf(call)}: ` : "";
}

/** The value of an error, now that the frames which say where it happened have been saved. */
export function describeRaised(thread: Thread, { value, level, operand }: Raised): Value {
  if (typeof value !== "string" || level === 0) return value;
  const calls = thread.activations(level === NEAREST_LUA ? NEAREST_REACH : level + 1);
  let message = value;
  if (operand !== undefined) {
    const fn = calls[0]?.fn;
    const known = fn instanceof Closure && operandName(fn.prototype, calls[0].pc, operand.verb, operand.index);
    message = `attempt to ${operand.verb} ${known ? `${known.what} '${known.name}' (a ${value} value)` : `a ${value} value`}`;
  }
  message = positionOf(level === NEAREST_LUA ? calls.find(isLua) : calls[level]) + message;
  charge(message.length);
  spend(150 + (message.length >> 6));
  return message;
}

/** What the caller of `calls[level]` called it. */
export function nameOfCall(calls: readonly Activation[], level: number, hookLevel = -1): Name | undefined {
  if (level === hookLevel) return { what: "hook", name: "?" };
  const caller = calls[level + 1];
  if (calls[level].tail || !(caller?.fn instanceof Closure)) return undefined;
  return calleeName(caller.fn.prototype, caller.pc);
}

function describeCall(calls: readonly Activation[], level: number, hookLevel: number): string {
  const call = calls[level];
  const known = nameOfCall(calls, level, hookLevel);
  let what = "?";
  if (known !== undefined) what = `${known.what === "global" ? "function" : known.what} '${known.name}'`;
  else if (call.fn instanceof Closure) {
    const { chunk, firstLine } = call.fn.prototype;
    what = isTopLevel(call.fn.prototype) ? "main chunk" : `function <${chunk.shortName}:${firstLine}>`;
  }
  return `\n\t${positionOf(call) || "[C]: "}in ${what}${call.tail ? "\n\t(...tail calls...)" : ""}`;
}

export function traceback(thread: Thread, firstLevel: number): string {
  const calls = thread.activations();
  const hookLevel = levelOfHook(thread);
  let text = "stack traceback:";
  for (let level = Math.max(firstLevel, 0); level < calls.length; level++) {
    if (level === firstLevel + INNERMOST_SHOWN && calls.length - level > OUTERMOST_SHOWN + 1) {
      text += "\n\t...";
      level = calls.length - OUTERMOST_SHOWN;
    }
    text += describeCall(calls, level, hookLevel);
    spend(50);
  }
  charge(text.length);
  return text;
}

const OVERFLOW = "stack overflow";

/** The error for passing a limit on depth. Programs match the game's words, so only the host is told which limit. */
export function overflowMessage(setting: "callDepth" | "resumeDepth"): string {
  const { universe } = vm;
  universe.overflowNote = `(limit: ${setting} = ${universe.limits[setting]})`;
  universe.options.advise?.(`${OVERFLOW} (limit: ${setting})`);
  return OVERFLOW;
}

export function describeFailure(thread: Thread, value: Value): Failure {
  const message = asString(value) ?? (value === undefined ? "nil" : String(value));
  const call = thread.activations(NEAREST_REACH).find(isLua);
  const { overflowNote } = vm.universe;
  return {
    kind: message.endsWith(memoryMessage(vm.universe.limits.memory)) ? "memory" : "runtime",
    message: message.endsWith(OVERFLOW) && overflowNote ? `${message} ${overflowNote}` : message,
    value,
    traceback: traceback(thread, 0),
    source: call && (call.fn as Closure).prototype.chunk.shortName,
    line: call && lineOf(call),
  };
}
