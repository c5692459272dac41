/**
 * Lists the objects that a script can reach. Unlike the census it follows only what Lua could: never the state of a
 * native function, a host object, a value that the host holds, or a register without a name.
 */
import { LuaError } from "../../errors.js";
import { continueIn, step, unwind } from "../../runtime/frames.js";
import { fixed, Native } from "../../runtime/native.js";
import { Table } from "../../runtime/table.js";
import { Thread } from "../../runtime/thread.js";
import { Closure, type Result, Userdata, type Value } from "../../runtime/values.js";
import { Signal, spend, vm } from "../../runtime/vm.js";
import { defineJob, UNFINISHED } from "../jobs.js";
import { localsOf } from "./stack.js";

const VISIT_FUEL = 8;

/** What the functions from `debug.getprotos` are hooked with. */
export const inert = fixed("inert", () => {
  throw new LuaError("attempt to call an inert function from debug.getprotos");
});

interface Walk {
  readonly seen: Table;
  /** Everything seen, in order. The object after the first `done` is being looked into, from `position`. */
  readonly queue: Table;
  done: number;
  position: number;
  /** If given, only the callable closures of the same code as one of these are wanted. */
  readonly samples: Closure[] | undefined;
  readonly wanted: Table;
}

function isWanted(object: Value, samples: Walk["samples"]): boolean {
  if (samples === undefined) return true;
  if (!(object instanceof Closure)) return false;
  const hook = object.alteration?.hook;
  return (
    samples.some(({ prototype }) => prototype === object.prototype) && !(hook instanceof Native && hook.spec === inert)
  );
}

function visit({ seen, queue, samples, wanted }: Walk, ...values: Value[]): void {
  for (const value of values) {
    spend(VISIT_FUEL);
    if (typeof value !== "object" || value instanceof Userdata || seen.get(value)) continue;
    seen.set(value, true);
    queue.setNumber(queue.length() + 1, value);
    if (isWanted(value, samples)) wanted.setNumber(wanted.length() + 1, value);
  }
}

/** Visits one entry of a table, one frame of a coroutine, or all of a closure. Answers whether there may be more. */
function lookInto(walk: Walk, object: Value): boolean {
  if (object instanceof Table) {
    const position = object.seek(walk.position);
    if (position < 0) visit(walk, object.meta);
    else visit(walk, object.keyAt(position), object.valueAt(position));
    walk.position = position + 1;
    return position >= 0;
  }
  if (object instanceof Thread) {
    const frame = object.frames.at(walk.position++);
    if (frame === undefined) visit(walk, object.parent, object.hook?.fn);
    for (const call of frame?.activations() ?? []) {
      visit(walk, call.fn, ...localsOf(call).map((_, register) => call.getRegister(register)));
    }
    return frame !== undefined;
  }
  if (object instanceof Closure) {
    visit(walk, object.alteration?.hook, ...object.prototype.upvalues.map((_, index) => object.getUpvalue(index)));
  }
  return false;
}

const walkOn = defineJob<Walk>("getgc.walk", (walk) => {
  const object = walk.queue.getNumber(walk.done + 1);
  if (object === undefined) return walk.wanted;
  spend(VISIT_FUEL);
  if (!lookInto(walk, object)) {
    walk.done++;
    walk.position = 0;
  }
  return UNFINISHED;
});

const begin = step<Walk["samples"]>("getgc.begin", (samples) => {
  const { globals, registry, metatables } = vm.universe;
  const walk = { seen: new Table(), queue: new Table(), done: 0, position: 0, samples, wanted: new Table() };
  visit(walk, globals, registry, vm.thread, ...Object.values(metatables));
  return walkOn(walk);
});

export function listObjects(samples?: Closure[]): Result {
  unwind(Signal.Regroup);
  return continueIn(begin, samples);
}

/** Lists the tables, functions and coroutines that the script can reach. */
export const getgc = fixed("getgc", () => listObjects());
