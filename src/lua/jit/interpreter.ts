/**
 * Runs functions that have no translation. Most of a large program stays here, since V8 takes as long to optimise a
 * translated instruction as this takes to run it ten thousand times.
 */
import { type } from "../library/base.js";
import { dispatch, FREE_ARGUMENTS } from "../runtime/calls.js";
import { listAt, newRegisters } from "../runtime/lists.js";
import { luaType } from "../runtime/metatables.js";
import { concat, equals, index, modulo, type Single } from "../runtime/operations.js";
import { Table } from "../runtime/table.js";
import { first, isList, NOTHING, type Result, SUSPEND, type Value } from "../runtime/values.js";
import { SAFE_OVERDRAFT, vm } from "../runtime/vm.js";
import { Box, type LuaClosure } from "./closure.js";
import { getField, setField } from "./fields.js";
import { LuaFrame } from "./frame.js";
import { OPEN } from "./instructions.js";
import { Action, fill, type Link, linkAt } from "./links.js";
import { LEFT, type Outcome } from "./routine.js";
import { run } from "./run.js";
import { gather, makeClosure, setList, spread, step, stepLoop, suspendAt } from "./step.js";
import { advance, CALL_IT, concat2, concat3, FINISHED, keepsCaller, length, setIndex, stopsAtToll } from "./support.js";
import { tuning } from "./tiers.js";

/** The JavaScript stack that interpreting one call takes, besides that of a region. */
export const INTERPRETER_WORDS = 128;

/** How many calls one frame serves, and how many more registers than a call needs it may have. */
const FRAME_USES = 500;
const SPARE_REGISTERS = 24;

/**
 * A frame for a call that `outer` makes. A new one for each call would sweep everything else out of the processor's
 * caches, but one that was kept for long would grow old, and V8 has to note each young value that is stored in those.
 */
function innerFrame(outer: LuaFrame, callee: LuaClosure, size: number): LuaFrame {
  const { inner } = outer;
  if (inner !== undefined && inner.uses++ < FRAME_USES) {
    const spare = inner.registers.length - size;
    if (spare >= 0 && spare <= SPARE_REGISTERS) {
      inner.fn = callee;
      return inner;
    }
  }
  outer.inner = new LuaFrame(callee, newRegisters(Math.max(size, 14)), NOTHING);
  return outer.inner;
}

/** Pays at a link that is a toll, unless that means a look at the clock. Gives the link to go on from. */
function pastToll(link: Link): Link {
  if (link.action !== Action.Toll || vm.fuel <= 0) return link;
  vm.fuel -= link.a;
  return link.next;
}

/** Where a link leads that may have taken in the test of its result. */
const afterValue = (link: Link, value: Value): Link =>
  link.target !== link && value !== undefined && value !== false ? link.target : link.next;

/** A link has a copy of its cache's first entry, since one more object to read is often one more wait for memory. */
function getMissed(object: Value, link: Link): Single {
  const { cache } = link;
  if ((link.constant as unknown) !== cache.shape) {
    link.constant = cache.shape as never;
    link.c = cache.slot;
  }
  return getField(object, cache);
}

/** Calls the register at `at` with the `count` after it, which are too few to cost fuel. */
function call(frame: LuaFrame, at: number, count: number): Result {
  const { registers } = frame;
  const callee = registers[at] as LuaClosure;
  // `instanceof` has to walk all of an object's prototypes before it fails, and half of all calls are of natives.
  if (typeof callee !== "object") return dispatch(callee, listAt(registers, at + 1, count));
  const { routine } = callee;
  if (routine !== undefined) {
    const { start, params, entry } = routine;
    const { stack } = vm;
    const left = stack - INTERPRETER_WORDS - routine.words;
    const isWarm = start !== undefined && entry === undefined && routine.heat < tuning.hot;
    if (isWarm && left >= 0 && callee.alteration === undefined) {
      routine.heat++;
      const inner = innerFrame(frame, callee, routine.size);
      const own = inner.registers;
      for (let index = 0; index < params; index++) own[index] = index < count ? registers[at + 1 + index] : undefined;
      inner.extra = count > params && routine.isVararg ? listAt(registers, at + 1 + params, count - params) : NOTHING;
      vm.stack = left;
      const outcome = interpret(inner, pastToll(start));
      vm.stack = stack;
      return outcome === LEFT ? run(inner, true) : outcome;
    }
  }
  if (count > 4 || callee.code === undefined) {
    return dispatch(callee, listAt(registers, at + 1, count));
  }
  if (count === 1) {
    const isType = callee.code === type.code && vm.fuel > -SAFE_OVERDRAFT;
    return isType ? luaType(registers[at + 1]) : callee.code(registers[at + 1]);
  }
  if (count === 2) return callee.code(registers[at + 1], registers[at + 2]);
  if (count === 3) return callee.code(registers[at + 1], registers[at + 2], registers[at + 3]);
  return count === 0
    ? callee.code()
    : callee.code(registers[at + 1], registers[at + 2], registers[at + 3], registers[at + 4]);
}

/**
 * Follows links until the function returns or suspends, or a loop is hot.
 *
 * A case that leaves the `switch` has its instruction done by `step`. All share that one way out, and the one for
 * suspending, because V8 throws away its code for the whole function when it reaches a call that was never made before.
 */
export function interpret(frame: LuaFrame, start: Link): Outcome {
  const { fn, registers } = frame;
  const { routine, upvalues } = fn;
  let link = start;
  running: for (;;) {
    const { a, b } = link;
    switch (link.action) {
      case Action.Toll:
        if (vm.fuel <= 0 && stopsAtToll()) break running;
        vm.fuel -= a;
        link = link.next;
        continue;
      case Action.Move:
        registers[a] = registers[b];
        if (link.c >= 0) registers[link.c] = registers[link.d];
        link = link.next;
        continue;
      case Action.Load:
        registers[a] = link.constant;
        link = link.next;
        continue;
      case Action.Box:
        registers[a] = new Box(registers[a]) as unknown as Value;
        link = link.next;
        continue;
      case Action.Unbox:
        registers[a] = (registers[b] as unknown as Box).value;
        if (link.c >= 0) registers[link.c] = registers[link.d];
        link = link.next;
        continue;
      case Action.SetBox:
        (registers[a] as unknown as Box).value = b < 0 ? link.constant : registers[b];
        link = link.next;
        continue;
      case Action.GetUpvalue:
        registers[a] = upvalues[b].value;
        if (link.c >= 0) registers[link.c] = registers[link.d];
        link = link.next;
        continue;
      case Action.SetUpvalue:
        upvalues[a].value = b < 0 ? link.constant : registers[b];
        link = link.next;
        continue;
      case Action.GetMethod:
      case Action.GetField: {
        const object = registers[b];
        if (link.action === Action.GetMethod) {
          registers[a + 1] = object;
          registers[a] = object;
        }
        const own =
          object instanceof Table && object.shape === (link.constant as unknown) ? object.slots[link.c] : undefined;
        const value = own === undefined ? getMissed(object, link) : own;
        if (value === SUSPEND) break running;
        registers[a] = value;
        link = afterValue(link, value);
        continue;
      }
      case Action.GetIndex: {
        const value = index(registers[b], link.c < 0 ? link.constant : registers[link.c]);
        if (value === SUSPEND) break running;
        registers[a] = value;
        link = afterValue(link, value);
        continue;
      }
      case Action.SetField:
        if (setField(registers[a], link.cache, link.c < 0 ? link.constant : registers[link.c]) === SUSPEND)
          break running;
        link = link.next;
        continue;
      case Action.SetIndex: {
        const key = b < 0 ? link.constant : registers[b];
        if (setIndex(registers[a], key, link.c < 0 ? link.constant : registers[link.c]) === SUSPEND) break running;
        link = link.next;
        continue;
      }
      case Action.NewTable:
        registers[a] = link.d < 0 ? new Table() : routine.lowered.templates[link.d].instantiate();
        link = link.next;
        continue;
      case Action.InitField:
        (registers[a] as Table).slots[b] = link.c < 0 ? link.constant : registers[link.c];
        link = link.next;
        continue;
      case Action.SetList:
        setList(frame, a, b, link.c, link.d);
        link = link.next;
        continue;
      case Action.Add:
      case Action.Sub:
      case Action.Mul: {
        const left = b < 0 ? link.constant : registers[b];
        const right = link.c < 0 ? link.constant : registers[link.c];
        if (typeof left !== "number" || typeof right !== "number") break;
        const { action } = link;
        registers[a] = action === Action.Add ? left + right : action === Action.Sub ? left - right : left * right;
        link = link.next;
        continue;
      }
      case Action.Mod:
      case Action.Div: {
        const left = b < 0 ? link.constant : registers[b];
        const right = link.c < 0 ? link.constant : registers[link.c];
        if (typeof left !== "number" || typeof right !== "number") break;
        registers[a] = link.action === Action.Mod ? modulo(left, right) : left / right;
        link = link.next;
        continue;
      }
      case Action.Not: {
        const value = registers[b];
        registers[a] = value === undefined || value === false;
        link = link.next;
        continue;
      }
      case Action.Length: {
        const value = length(registers[b]);
        if (value === SUSPEND) break running;
        registers[a] = value;
        link = link.next;
        continue;
      }
      case Action.Concat: {
        const value = concatAt(registers, b, link.c - b + 1);
        if (value === SUSPEND) break running;
        registers[a] = value;
        link = link.next;
        continue;
      }
      case Action.Closure:
        registers[a] = makeClosure(frame, link.d);
        link = link.next;
        continue;
      case Action.Call:
      case Action.TailCall: {
        let count = b;
        if (link.d === 1) {
          const { open } = frame;
          count += isList(open) ? open.length : 1;
          if (count > FREE_ARGUMENTS || a + count >= registers.length) break;
          spread(registers, a + 1 + b, count - b, open);
          frame.open = NOTHING;
        }
        const result = call(frame, a, count);
        if (link.action === Action.TailCall) {
          if (result !== SUSPEND || !keepsCaller(registers[a])) return result;
          break running;
        }
        if (result === SUSPEND) break running;
        const { c } = link;
        if (c === 1) {
          const value = first(result);
          registers[a] = value;
          link = afterValue(link, value);
          continue;
        }
        if (c === OPEN) frame.open = result;
        else if (c > 0) spread(registers, a, c, result);
        link = link.next;
        continue;
      }
      case Action.Vararg:
        if (b === OPEN) frame.open = frame.extra;
        else spread(registers, a, b, frame.extra);
        link = link.next;
        continue;
      case Action.Return:
        if (link.d === 0 && b < 2) return b === 0 ? NOTHING : registers[a];
        return gather(frame, a, b, link.d);
      case Action.IsNil:
        link = registers[b] === undefined ? link.target : link.next;
        continue;
      case Action.IsNumber: {
        const value = registers[b];
        link = typeof value === "number" && value === link.constant ? link.target : link.next;
        continue;
      }
      case Action.IsString: {
        const value = registers[b];
        link = typeof value === "string" && value === link.constant ? link.target : link.next;
        continue;
      }
      case Action.Equal: {
        const same = equals(registers[b], registers[link.c]);
        if (same === SUSPEND) break running;
        link = same === true ? link.target : link.next;
        continue;
      }
      case Action.Less:
      case Action.LessEqual: {
        const left = b < 0 ? link.constant : registers[b];
        const right = link.c < 0 ? link.constant : registers[link.c];
        if (typeof left !== "number" || typeof right !== "number") break;
        link = (link.action === Action.Less ? left < right : left <= right) ? link.target : link.next;
        continue;
      }
      case Action.Test: {
        const value = registers[b];
        link = value !== undefined && value !== false ? link.target : link.next;
        continue;
      }
      case Action.Jump:
        link = link.target;
        continue;
      case Action.ForPrepare: {
        const start = registers[a];
        const by = registers[a + 2];
        if (typeof start !== "number" || typeof registers[a + 1] !== "number" || typeof by !== "number") break;
        registers[a] = start - by;
        link = stepLoop(registers, a) ? link.next : link.target;
        continue;
      }
      case Action.ForLoop:
        link = stepLoop(registers, a) ? link.target : link.next;
        continue;
      case Action.Iterate: {
        const position = iterate(registers, a, link.c, b);
        if (position !== CALL_IT) {
          link.b = position | 0;
          link = position === FINISHED ? link.target : link.next;
          continue;
        }
        for (let offset = 0; offset < 3; offset++) registers[a + 3 + offset] = registers[a + offset];
        const result = call(frame, a + 3, 2);
        if (result === SUSPEND) break running;
        spread(registers, a + 3, link.c, result);
        if (registers[a + 3] !== undefined) registers[a + 2] = registers[a + 3];
        link = registers[a + 3] === undefined ? link.target : link.next;
        continue;
      }
      case Action.Loop: {
        const { visits } = routine;
        const { ip } = link;
        frame.ip = ip;
        if (visits[ip] >= tuning.hot) return LEFT;
        visits[ip]++;
        // A function whose loops are short is better translated whole, so it gets there first.
        routine.heat += 2;
        link = pastToll(link.next);
        continue;
      }
    }
    if (link.action === Action.Fill) fill(routine, link);
    frame.ip = link.ip;
    const outcome = step(frame, false);
    if (outcome !== LEFT || frame.ip <= link.ip) return outcome;
    link = linkAt(routine, frame.ip);
  }
  return suspendAt(frame, link.ip);
}

function concatAt(registers: Value[], at: number, count: number) {
  if (count === 2) return concat2(registers[at], registers[at + 1]);
  return count === 3
    ? concat3(registers[at], registers[at + 1], registers[at + 2])
    : concat(listAt(registers, at, count));
}

/** A round of the generic loop at `at`, if it needs no call. Answers as `advance` does. */
function iterate(registers: Value[], at: number, count: number, hint: number): number {
  const table = registers[at + 1] as Table;
  const position = advance(registers[at], table, registers[at + 2], hint);
  if (position < 0) return position;
  const key = table.keyAt(position);
  registers[at + 2] = key;
  registers[at + 3] = key;
  if (count > 1) registers[at + 4] = table.valueAt(position);
  for (let offset = 2; offset < count; offset++) registers[at + 3 + offset] = undefined;
  return position;
}
