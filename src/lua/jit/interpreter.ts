/**
 * Runs functions that have no translation. Most of a large program stays here, since V8 takes as long to optimise a
 * translated instruction as this takes to run it ten thousand times.
 */
import { type } from "../library/base.js";
import { dispatch, FREE_ARGUMENTS } from "../runtime/calls.js";
import { save, signal } from "../runtime/frames.js";
import { listAt, newRegisters } from "../runtime/lists.js";
import { concat, equals, index } from "../runtime/operations.js";
import { Table } from "../runtime/table.js";
import { Callable, isList, NOTHING, type Result, type Returned, SUSPEND, type Value } from "../runtime/values.js";
import { SAFE_OVERDRAFT, Signal, vm } from "../runtime/vm.js";
import { Box, LuaClosure } from "./closure.js";
import { getField, setField } from "./fields.js";
import { Awaiting, LuaFrame } from "./frame.js";
import { Kind, OPEN, PC, STRIDE } from "./instructions.js";
import { luaType } from "./intrinsics.js";
import { Action, fill, type Link, linkAt } from "./links.js";
import { LEFT, type Outcome } from "./routine.js";
import { complete, gather, makeClosure, setList, spread, step, stepLoop, stepToLoop, suspendAt } from "./step.js";
import { advance, CALL_IT, concat2, concat3, FINISHED, keepsCaller, length, setIndex, stopsAtToll } from "./support.js";
import { isLinked, regionAt, sequelAt, tuning } from "./tiers.js";

/** The JavaScript stack that interpreting one call takes, besides that of a region. */
const INTERPRETER_WORDS = 128;

/** How many calls one frame serves, and how many more registers than a call needs it may have. */
const FRAME_USES = 500;
const SPARE_REGISTERS = 24;

/** Runs a frame that is not on a thread yet, or saves it if the JavaScript stack is full. */
export function startFrame(frame: LuaFrame): Result {
  if (vm.stack >= INTERPRETER_WORDS + frame.fn.routine.words) return run(frame, frame.ip > 0);
  signal(Signal.Deepen);
  return save(frame);
}

export function resumeFrame(frame: LuaFrame, result: Returned): Result {
  if (frame.awaiting !== Awaiting.Result) return run(frame, false);
  const { ip } = frame;
  const { routine } = frame.fn;
  const { code } = routine.lowered;
  const kind = code[ip * STRIDE];
  const hooked = vm.thread.hook !== undefined;
  if (kind === Kind.TailCall && !hooked) return result;
  frame.awaiting = Awaiting.Nothing;
  if (kind !== Kind.Toll) frame.hookedPc = code[ip * STRIDE + PC];
  const isTranslatable = kind === Kind.Call && !hooked && vm.universe.watcher?.traces(frame) !== true;
  const sequel = isTranslatable ? sequelAt(routine, ip) : undefined;
  if (sequel === undefined) {
    frame.ip = complete(frame, ip, result);
    return run(frame, kind === Kind.Iterate);
  }
  const { stack } = vm;
  vm.stack = stack - INTERPRETER_WORDS - routine.words;
  const outcome = sequel(frame, result);
  vm.stack = stack;
  return outcome === LEFT ? run(frame, true) : outcome;
}

/** Goes from tier to tier. `mayEnter` says whether the first instruction can start a region. */
function run(frame: LuaFrame, mayEnter: boolean): Result {
  const { stack } = vm;
  const { routine } = frame.fn;
  const hooked = vm.thread.hook !== undefined;
  vm.stack = stack - INTERPRETER_WORDS - routine.words;
  let outcome: Outcome = LEFT;
  const { watcher } = vm.universe;
  if (watcher?.traces(frame)) while (outcome === LEFT) outcome = stepToLoop(frame, hooked, watcher);
  for (let enters = mayEnter; outcome === LEFT; enters = true) {
    const region = enters && !hooked ? regionAt(routine, frame.ip) : undefined;
    if (region !== undefined) outcome = region(frame);
    else if (hooked || !isLinked(routine)) outcome = stepToLoop(frame, hooked);
    else {
      frame.awaiting = Awaiting.Nothing;
      outcome = interpret(frame, linkAt(routine, frame.ip));
    }
  }
  vm.stack = stack;
  return outcome;
}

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

/** Calls the register at `at` with the `count` after it, which are too few to cost fuel. */
function call(frame: LuaFrame, at: number, count: number): Result {
  const { registers } = frame;
  const callee = registers[at];
  if (callee instanceof LuaClosure) {
    const { routine } = callee;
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
      const paysNow = start.action === Action.Toll && vm.fuel > 0;
      if (paysNow) vm.fuel -= start.a;
      const outcome = interpret(inner, paysNow ? start.next : start);
      vm.stack = stack;
      return outcome === LEFT ? run(inner, true) : outcome;
    }
  }
  if (count > 4 || !(callee instanceof Callable) || callee.code === undefined) {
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
function interpret(frame: LuaFrame, start: Link): Outcome {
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
        link = link.next;
        continue;
      case Action.SetBox:
        (registers[a] as unknown as Box).value = b < 0 ? link.constant : registers[b];
        link = link.next;
        continue;
      case Action.GetUpvalue:
        registers[a] = upvalues[b].value;
        link = link.next;
        continue;
      case Action.SetUpvalue:
        upvalues[a].value = b < 0 ? link.constant : registers[b];
        link = link.next;
        continue;
      case Action.GetMethod:
      case Action.GetField: {
        const object = registers[b];
        const { cache } = link;
        if (link.action === Action.GetMethod) {
          registers[a + 1] = object;
          registers[a] = object;
        }
        const own = object instanceof Table && object.shape === cache.shape ? object.slots[cache.slot] : undefined;
        const value = own === undefined ? getField(object, cache) : own;
        if (value === SUSPEND) break running;
        registers[a] = value;
        link = link.next;
        continue;
      }
      case Action.GetIndex: {
        const value = index(registers[b], link.c < 0 ? link.constant : registers[link.c]);
        if (value === SUSPEND) break running;
        registers[a] = value;
        link = link.next;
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
        if (c === 1 && !isList(result)) registers[a] = result;
        else if (c === OPEN) frame.open = result;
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
      case Action.ForLoop:
        link = stepLoop(registers, a) ? link.target : link.next;
        continue;
      case Action.Iterate: {
        const position = iterate(registers, a, link.c, b);
        if (position === CALL_IT) break;
        link.b = position | 0;
        link = position === FINISHED ? link.target : link.next;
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
        link = link.next;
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
