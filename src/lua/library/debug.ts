/** The debug library. It sees the machine's own Lua and nothing else: a native function has no upvalues or locals. */
import { isTopLevel, type Prototype } from "../compile/prototype.js";
import { UPVALUE_ID } from "../host/object.js";
import { type Activation, continueIn, step, unwind } from "../runtime/frames.js";
import { levelOfHook, noHook } from "../runtime/hooks.js";
import { lineOf, nameOfCall, traceback } from "../runtime/messages.js";
import { metatableOf, setMetatable, typeOf } from "../runtime/metatables.js";
import { localName } from "../runtime/names.js";
import { fixed, type Library, type NativeSpec, variadic } from "../runtime/native.js";
import { asString, concat } from "../runtime/operations.js";
import { Table } from "../runtime/table.js";
import { Thread } from "../runtime/thread.js";
import { Callable, Closure, NOTHING, type Result, USERDATA_BYTES, Userdata, type Value } from "../runtime/values.js";
import { charge, Signal, spend, vm } from "../runtime/vm.js";
import { argumentError, checkFunction, checkInteger, checkTable, optInteger, optString } from "./check.js";
import { environmentOf, setEnvironment } from "./environments.js";

/**
 * A function whose first argument may be a coroutine. Its body runs once that coroutine's frames have been saved,
 * and `offset` is 1 if one was given, for numbering the other arguments.
 */
function onThread(name: string, body: (thread: Thread, args: readonly Value[], offset: number) => Result): NativeSpec {
  const inspect = step<readonly Value[]>(`debug.${name}`, (args) =>
    args[0] instanceof Thread ? body(args[0], args.slice(1), 1) : body(vm.thread, args, 0),
  );
  return variadic(name, (args) => {
    unwind(args[0] instanceof Thread && args[0].status === "normal" ? Signal.Regroup : Signal.Unwind);
    return continueIn(inspect, args);
  });
}

function describeSource(info: Table, prototype: Prototype | undefined): void {
  info.setConstant("what", prototype === undefined ? "C" : isTopLevel(prototype) ? "main" : "Lua");
  info.setConstant("source", prototype?.chunk.name ?? "=[C]");
  info.setConstant("short_src", prototype?.chunk.shortName ?? "[C]");
  info.setConstant("linedefined", prototype?.firstLine ?? -1);
  info.setConstant("lastlinedefined", prototype?.lastLine ?? -1);
}

function activeLines({ prototype }: Closure): Table {
  const lines = new Table();
  spend(prototype.lines.length);
  for (const line of prototype.lines) lines.setNumber(line, true);
  return lines;
}

/** Sets the fields that one letter of `getinfo`'s options asks for. Answers false if it is no option. */
function describe(
  info: Table,
  option: string,
  fn: Callable,
  thread: Thread,
  calls: Activation[],
  level: number,
): boolean {
  const call: Activation | undefined = calls[level];
  const prototype = fn instanceof Closure ? fn.prototype : undefined;
  switch (option) {
    case "S":
      describeSource(info, prototype);
      return true;
    case "l":
      info.setConstant("currentline", call === undefined ? -1 : lineOf(call));
      return true;
    case "u":
      info.setConstant("nups", prototype?.upvalues.length ?? 0);
      info.setConstant("nparams", prototype?.params ?? 0);
      info.setConstant("isvararg", prototype?.isVararg ?? true);
      return true;
    case "n": {
      const known = call && nameOfCall(calls, level, levelOfHook(thread));
      info.setConstant("name", known?.name);
      info.setConstant("namewhat", known?.what ?? "");
      return true;
    }
    case "f":
      info.setConstant("func", fn);
      return true;
    case "L":
      info.setConstant("activelines", fn instanceof Closure ? activeLines(fn) : undefined);
      return true;
    case "t":
      info.setConstant("istailcall", call?.tail ?? false);
      return true;
    default:
      return false;
  }
}

/** There are seven options, so a longer string only repeats them. */
const MAX_OPTIONS = 64;

const getinfo = onThread("getinfo", (thread, [subject, options], offset) => {
  const byLevel = typeof subject === "number" || typeof subject === "string";
  const level = byLevel ? checkInteger(subject) : -1;
  const calls = thread.activations(byLevel ? level + 2 : 0);
  const fn = byLevel ? calls[level]?.fn : checkFunction(subject);
  if (fn === undefined) return undefined;
  const info = new Table();
  const letters = optString(options, "flnStu").slice(0, MAX_OPTIONS);
  for (let at = 0; at < letters.length; at++) {
    if (letters.indexOf(letters[at]) < at) continue;
    if (!describe(info, letters[at], fn, thread, calls, level)) throw argumentError(offset + 2, "invalid option");
    spend(20);
  }
  return info;
});

export function callAt(thread: Thread, level: Value, offset: number): Activation {
  const index = checkInteger(level);
  const call = thread.activations(index + 1)[index];
  if (call === undefined) throw argumentError(offset + 1, "level out of range");
  return call;
}

/** The name of the local that `getlocal` numbers `index`. Negative numbers count the extra arguments. */
function nameOfLocal(call: Activation, index: number): string | undefined {
  if (!(call.fn instanceof Closure) || index === 0) return undefined;
  if (index > 0) return localName(call.fn.prototype, index - 1, call.pc);
  return -index <= call.varargs().length ? "(*vararg)" : undefined;
}

const getlocal = onThread("getlocal", (thread, [subject, which], offset) => {
  const index = checkInteger(which);
  if (subject instanceof Callable) {
    const isParam = subject instanceof Closure && index > 0 && index <= subject.prototype.params;
    return isParam ? subject.prototype.locals[index - 1].name : undefined;
  }
  const call = callAt(thread, subject, offset);
  const name = nameOfLocal(call, index);
  return name === undefined ? undefined : [name, index > 0 ? call.getRegister(index - 1) : call.varargs()[-index - 1]];
});

/** Compiled code takes it for granted that these hold the numbers that the loop began with. */
export const LOOP_CONTROLS = ["(for index)", "(for limit)", "(for step)"];

const setlocal = onThread("setlocal", (thread, [level, which, value], offset) => {
  const call = callAt(thread, level, offset);
  const index = checkInteger(which);
  const name = index > 0 ? nameOfLocal(call, index) : undefined;
  if (name === undefined || LOOP_CONTROLS.includes(name)) return undefined;
  call.setRegister(index - 1, value);
  return name;
});

const sethook = onThread("sethook", (thread, [fn, events, every]) => {
  const mask = optString(events, "").slice(0, MAX_OPTIONS);
  const count = Math.max(optInteger(every, 0), 0);
  const [onCall, onReturn, onLine] = [..."crl"].map((letter) => mask.includes(letter));
  const wanted = fn !== undefined && checkFunction(fn) && (onCall || onReturn || onLine || count > 0);
  thread.hook = wanted ? { fn, onCall, onReturn, onLine, count, countdown: count } : noHook();
  return NOTHING;
});

function gethook(thread: Value): Result {
  spend(8);
  const { hook } = thread instanceof Thread ? thread : vm.thread;
  return [
    hook?.fn,
    `${hook?.onCall ? "c" : ""}${hook?.onReturn ? "r" : ""}${hook?.onLine ? "l" : ""}`,
    hook?.count ?? 0,
  ];
}

/** The function and the index, from 0, of one of its upvalues, if it has that one. */
function upvalueOf(fn: Value, which: Value): [Closure, number] | undefined {
  const callable = checkFunction(fn);
  spend(8);
  const index = checkInteger(which) - 1;
  return callable instanceof Closure && index >= 0 && index < callable.prototype.upvalues.length
    ? [callable, index]
    : undefined;
}

function cellOf(fn: Value, which: Value, position: number): object {
  const [closure, index] = upvalueOf(fn, which) ?? [];
  if (closure === undefined) throw argumentError(position, "invalid upvalue index");
  return closure.upvalueCell(index as number);
}

function upvalueid(fn: Value, which: Value): Result {
  const cell = cellOf(fn, which, 1);
  const { userdata } = vm.universe;
  charge(USERDATA_BYTES);
  if (!userdata.has(cell)) userdata.set(cell, new Userdata(UPVALUE_ID.wrap(cell), undefined));
  return userdata.get(cell);
}

/** An upvalue's id has no members to protect. */
const isHostObject = (value: Value): boolean => value instanceof Userdata && value.object.kind !== UPVALUE_ID;

export const debugLibrary: Library = {
  name: "debug",
  functions: [
    getinfo,
    getlocal,
    setlocal,
    sethook,
    fixed("gethook", gethook),
    fixed("upvalueid", upvalueid),
    fixed("getregistry", () => vm.universe.registry),
    fixed("getfenv", environmentOf),
    fixed("setfenv", (fn, environment) => setEnvironment(fn, checkTable(environment))),

    // There is no console behind it to read commands from, in CC:Tweaked either.
    fixed("debug", () => NOTHING),

    // A host object's metatable is what keeps it to its declared members, so it is neither shown nor changed.
    fixed("getmetatable", (value) => (isHostObject(value) ? undefined : metatableOf(value))),
    fixed("setmetatable", (value, metatable) => {
      const meta = metatable === undefined ? undefined : checkTable(metatable);
      if (isHostObject(value)) throw argumentError(1, "cannot change the metatable of a host object");
      if (value instanceof Table) setMetatable(value, meta);
      else if (value instanceof Userdata) value.meta = meta;
      else if (vm.universe.metatables[typeOf(value)]?.isReadOnly) throw argumentError(1, "its metatable is read-only");
      else vm.universe.metatables[typeOf(value)] = meta;
      return true;
    }),

    fixed("getupvalue", (fn, which) => {
      const [closure, index = 0] = upvalueOf(fn, which) ?? [];
      return closure && [closure.prototype.upvalues[index].name, closure.getUpvalue(index)];
    }),

    fixed("setupvalue", (fn, which, value) => {
      const [closure, index = 0] = upvalueOf(fn, which) ?? [];
      closure?.setUpvalue(index, value);
      return closure?.prototype.upvalues[index].name;
    }),

    fixed("upvaluejoin", (fn, which, other, otherWhich) => {
      cellOf(fn, which, 1);
      (fn as Closure).joinUpvalue(checkInteger(which) - 1, cellOf(other, otherWhich, 3));
      return NOTHING;
    }),

    onThread("traceback", (thread, [message, level]) => {
      if (message !== undefined && asString(message) === undefined) return message;
      const text = traceback(thread, optInteger(level, thread === vm.thread ? 1 : 0));
      return message === undefined ? text : concat([message, "\n", text]);
    }),
  ],
};
