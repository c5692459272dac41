/** Hooks, constants and inner functions. */
import { chunkFromImage, imageWithConstant } from "../../compile/image.js";
import { describeInstruction } from "../../compile/listing.js";
import type { Prototype } from "../../compile/prototype.js";
import { type Alteration, latestCopy, shareUpvalues } from "../../runtime/alterations.js";
import { apply } from "../../runtime/calls.js";
import { pause, type Step, step } from "../../runtime/frames.js";
import { fixed, Native, type NativeSpec, variadic } from "../../runtime/native.js";
import { Table } from "../../runtime/table.js";
import { type Callable, Closure, isTruthy, NOTHING, type Result, type Value } from "../../runtime/values.js";
import { charge, mustPause, reserve, spend, vm } from "../../runtime/vm.js";
import { argumentError, checkFunction, checkInteger, wrongType } from "../check.js";
import { defineJob, UNFINISHED } from "../jobs.js";
import { inert, listObjects } from "./objects.js";
import { checkClosure, onClosure } from "./stack.js";

const ALTERATION_BYTES = 48;

/** Decoding a function takes about this much fuel for each constant. */
const CONSTANT_FUEL = 30;
/** And making a private copy of one takes this much, however small it is. */
const COPY_FUEL = 3000;

function callForward(target: Callable, args: readonly Value[]): Result {
  spend(1);
  return mustPause() ? pause(forwardLater, { target, args }) : apply(target, args);
}

const forwardLater: Step<{ target: Callable; args: readonly Value[] }> = step("forward", ({ target, args }) =>
  callForward(target, args),
);

const forward = variadic<Callable>("forward", (args, target) => callForward(target, args));

function alter(closure: Closure, change: Alteration): Closure {
  charge(ALTERATION_BYTES);
  closure.alteration = { ...closure.alteration, ...change };
  closure.code = undefined;
  return closure;
}

const instantiate = (prototype: Prototype): Closure => vm.universe.engine.instantiate(prototype, undefined);

/** Another function that does what this one does now. */
function duplicate(fn: Callable): Callable {
  if (fn instanceof Native) return new Native(fn.spec, fn.state);
  const closure = fn as Closure;
  const twin = instantiate(latestCopy(closure).prototype);
  shareUpvalues(closure, twin);
  const hook = closure.alteration?.hook;
  return hook === undefined ? twin : alter(twin, { hook });
}

function hookfunction(target: Value, replacement: Value): Result {
  const [fn, hook] = [checkFunction(target), checkFunction(replacement)];
  spend(CONSTANT_FUEL);
  const original = duplicate(fn);
  if (fn instanceof Closure) alter(fn, { hook });
  else Object.assign(fn, { spec: forward, code: forward.code, state: hook });
  return original;
}

function constantsOf(closure: Closure): readonly Value[] {
  return latestCopy(closure).prototype.constants;
}

/** The position, from 0, of the constant with this index, or of the one that is this string. */
function findConstant(constants: readonly Value[], key: Value): number {
  if (typeof key === "string") {
    spend(constants.length);
    if (!constants.includes(key)) throw argumentError(2, "no such constant");
    return constants.indexOf(key);
  }
  const index = checkInteger(key) - 1;
  if (index < 0 || index >= constants.length) throw argumentError(2, "constant index out of range");
  return index;
}

const setconstant = onClosure("setconstant", (closure, key, value) => {
  const { prototype } = latestCopy(closure);
  const index = findConstant(prototype.constants, key);
  if (typeof value === "object") throw wrongType(value, "number, boolean, nil or string");
  if (Number.isNaN(value)) throw argumentError(3, "a constant cannot be NaN");
  const bytes = prototype.image.length + (typeof value === "string" ? value.length : 0);
  reserve(bytes);
  spend(COPY_FUEL + (bytes >> 5) + CONSTANT_FUEL * prototype.constants.length);
  const chunk = chunkFromImage(imageWithConstant(prototype, index, value), prototype.chunk.name);
  charge(chunk.weight);
  alter(closure, { copy: instantiate(vm.universe.chunks.intern(chunk).main) });
  return NOTHING;
});

function inertChild(parent: Prototype, index: number): Closure {
  const child = parent.child(index);
  spend(CONSTANT_FUEL * child.constants.length);
  return alter(instantiate(child), { hook: new Native(inert) });
}

const getprotos = defineJob<{ parent: Closure; found: Table }>("getprotos", ({ parent: { prototype }, found }) => {
  const index = found.length();
  if (index === prototype.childCount) return found;
  found.setNumber(index + 1, inertChild(prototype, index));
  spend(CONSTANT_FUEL);
  return UNFINISHED;
});

function getproto(fn: Value, which: Value, live: Value): Result {
  const closure = checkClosure(fn);
  const index = checkInteger(which) - 1;
  if (index < 0 || index >= closure.prototype.childCount) throw argumentError(2, "function index out of range");
  if (!isTruthy(live)) return inertChild(closure.prototype, index);
  return listObjects([closure, latestCopy(closure)].map(({ prototype }) => instantiate(prototype.child(index))));
}

export const functionNatives: readonly NativeSpec[] = [
  /** Makes every call of a function run another, and returns a function that does what the first one did. */
  fixed("hookfunction", hookfunction),

  /** Returns a native function that calls the one given. */
  fixed("newcclosure", (fn) => new Native(forward, checkFunction(fn))),

  /** Whether a function is written in Lua. */
  fixed("islclosure", (fn) => checkFunction(fn) instanceof Closure),

  onClosure("getconstants", (closure) => {
    const constants = constantsOf(closure);
    reserve(8 * constants.length);
    spend(constants.length);
    return Table.list([...constants]);
  }),

  onClosure("getconstant", (closure, key) => constantsOf(closure)[findConstant(constantsOf(closure), key)]),

  /** Changes a constant, named by its index or by the string that it is, for the calls that start from now on. */
  setconstant,

  /** The line and the text of a function's instruction, counted from 1, or nothing past the last. */
  onClosure("getinstruction", ({ prototype: { code, lines } }, which) => {
    const pc = checkInteger(which) - 1;
    spend(20);
    return pc >= 0 && pc < code.length ? [lines[pc], describeInstruction(code[pc], pc)] : NOTHING;
  }),

  /** Lists the functions defined inside one. Their constants can be read, but they cannot be called. */
  fixed("getprotos", (fn) => getprotos({ parent: checkClosure(fn), found: new Table() })),

  /** One of those, or with a true third argument, a list of the closures of it that exist. */
  fixed("getproto", getproto),
];
