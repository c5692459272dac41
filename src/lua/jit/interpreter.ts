/**
 * Runs functions that have no translation. Most of a large program stays here, since V8 takes as long to optimise a
 * translated instruction as this takes to run it ten thousand times.
 */
import { type } from "../library/base.js";
import { dispatch, FREE_ARGUMENTS } from "../runtime/calls.js";
import { listAt } from "../runtime/lists.js";
import { luaType } from "../runtime/metatables.js";
import { equals, index, type Single } from "../runtime/operations.js";
import { Table } from "../runtime/table.js";
import { isList, NOTHING, type Result, SUSPEND, type Value } from "../runtime/values.js";
import { SAFE_OVERDRAFT, vm } from "../runtime/vm.js";
import { Box, type LuaClosure } from "./closure.js";
import { getField, getVaried, setField } from "./fields.js";
import type { LuaFrame } from "./frame.js";
import { HANDLERS } from "./handlers.js";
import { OPEN } from "./instructions.js";
import { Action, Link, SOURCE_BITS, SOURCE_MASK, TAIL } from "./links.js";
import { LEFT, type Outcome } from "./routine.js";
import { run } from "./run.js";
import { FRAME_USES, giveBack, renewInner } from "./spare-frames.js";
import { spread, stepLoop, suspendAt } from "./step.js";
import { keepsCaller, length, setIndex } from "./support.js";
import { tuning } from "./tiers.js";

/** The JavaScript stack that interpreting one call takes, besides that of a region. */
export const INTERPRETER_WORDS = 128;

/** Runs the call in a frame from `spareFrame`. */
export function interpretCall(frame: LuaFrame, start: Link): Result {
  const { stack } = vm;
  vm.stack = stack - INTERPRETER_WORDS - frame.fn.routine.words;
  const outcome = interpret(frame, start);
  vm.stack = stack;
  const result = outcome === LEFT ? run(frame, true) : outcome;
  if (result !== SUSPEND) giveBack(frame);
  return result;
}

/** Gives a link a copy of what its cache has learnt. */
function getMissed(object: Value, link: Link): Single {
  const { cache } = link;
  if (cache.isVaried) {
    link.constant = cache.key;
    link.c = ~cache.hash;
  } else if ((link.constant as unknown) !== cache.shape) {
    link.constant = cache.shape as never;
    link.c = cache.slot;
  }
  return getField(object, cache);
}

/** Calls the register at `at` with `count` arguments, which are too few to cost fuel. The first three are given. */
function call(registers: Value[], at: number, count: number, a: Value, b: Value, c: Value): Result {
  const callee = registers[at] as LuaClosure;
  if (typeof callee !== "object" || callee.code === undefined || count > 4) {
    registers[at + 1] = a;
    registers[at + 2] = b;
    registers[at + 3] = c;
    return dispatch(callee, listAt(registers, at + 1, count));
  }
  if (count === 1) return callee.code === type.code && vm.fuel > -SAFE_OVERDRAFT ? luaType(a) : callee.code(a);
  if (count === 2) return callee.code(a, b);
  if (count === 3) return callee.code(a, b, c);
  return count === 0 ? callee.code() : callee.code(a, b, c, registers[at + 4]);
}

/**
 * Follows links until the function returns or suspends, or a loop is hot.
 *
 * What leaves the `switch` goes to its handler. All cases share that way out, and the one for suspending, because V8
 * throws away its code for the whole function on a path that has never run. `primer.lua` has to take every one.
 * What could be small functions is written out, since each call costs until V8 has optimised this.
 */
export function interpret(frame: LuaFrame, start: Link): Outcome {
  const { fn, registers } = frame;
  const { routine } = fn;
  let link = start;
  running: for (;;) {
    const { a, b } = link;
    switch (link.action) {
      case Action.Toll:
        if (vm.fuel <= 0) break;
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
        registers[a] = fn.upvalueCell(b).value;
        if (link.c >= 0) registers[link.c] = registers[link.d];
        link = link.next;
        continue;
      case Action.SetUpvalue:
        fn.upvalueCell(a).value = registers[b];
        link = link.next;
        continue;
      case Action.GetMethod: {
        const object = registers[b];
        registers[a + 1] = object;
        registers[a] = object;
        const value = getField(object, link.cache);
        if (value === SUSPEND) break running;
        registers[a] = value;
        link = link.next;
        continue;
      }
      // biome-ignore lint/suspicious/noFallthroughSwitchClause: it is the first half of two instructions
      case Action.GetUpvalueField:
        registers[b] = fn.upvalueCell(link.d).value;
      case Action.GetField: {
        const object = registers[b];
        const { c, constant } = link;
        let value: Single;
        if (c < 0) value = getVaried(object, constant as string, ~c, link.cache);
        else {
          if (object instanceof Table && object.shape === (constant as unknown)) value = object.slots[c];
          if (value === undefined) value = getMissed(object, link);
        }
        if (value === SUSPEND) break running;
        registers[a] = value;
        link = link.target !== link && value !== undefined && value !== false ? link.target : link.next;
        continue;
      }
      case Action.GetIndex: {
        const value = index(registers[b], link.c < 0 ? link.constant : registers[link.c]);
        if (value === SUSPEND) break running;
        registers[a] = value;
        link = link.target !== link && value !== undefined && value !== false ? link.target : link.next;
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
      // biome-ignore lint/suspicious/noFallthroughSwitchClause: it is the first half of two instructions
      case Action.CallUpvalue:
        registers[a] = fn.upvalueCell(link.constant as number).value;
      case Action.Call:
      case Action.CallOpen: {
        let count = b;
        if (link.action === Action.CallOpen) {
          const { open } = frame;
          count += isList(open) ? open.length : 1;
          if (count > FREE_ARGUMENTS || a + count >= registers.length) break;
          spread(registers, a + 1 + b, count - b, open);
          frame.open = NOTHING;
        }
        const { c, d } = link;
        const callee = registers[a] as LuaClosure;
        const first = registers[d & SOURCE_MASK];
        const second = registers[(d >> SOURCE_BITS) & SOURCE_MASK];
        const third = registers[d >> (2 * SOURCE_BITS)];
        // `instanceof` has to walk all of an object's prototypes before it fails, and half of all calls are of natives.
        const called = typeof callee === "object" && callee.code === undefined ? callee.routine : undefined;
        const { stack } = vm;
        let result: Outcome;
        if (
          called !== undefined &&
          called.start !== undefined &&
          called.heat < tuning.hot &&
          called.entry === undefined &&
          stack >= INTERPRETER_WORDS + called.words &&
          callee.alteration === undefined
        ) {
          called.heat++;
          let { inner } = frame;
          if (inner === undefined || inner.uses++ > FRAME_USES || inner.registers.length < called.size) {
            inner = renewInner(frame, callee);
          }
          inner.fn = callee;
          const own = inner.registers;
          own[0] = first;
          own[1] = second;
          own[2] = third;
          inner.extra = NOTHING;
          if (count > 3 || count < called.params || called.isVararg === true) passRest(inner, registers, a, count);
          let { start } = called;
          if (vm.fuel > 0 && start.action === Action.Toll) {
            vm.fuel -= start.a;
            start = start.next;
          }
          vm.stack = stack - INTERPRETER_WORDS - called.words;
          result = interpret(inner, start);
          vm.stack = stack;
          if (result === LEFT) result = run(inner, true);
        } else result = call(registers, a, count, first, second, third);

        if (result === SUSPEND) {
          if (c === TAIL && !keepsCaller(callee)) return result;
          break running;
        }
        if (c === 1) {
          const value = !isList(result) ? result : result.length > 0 ? result[0] : undefined;
          registers[a] = value;
          link = link.target !== link && value !== undefined && value !== false ? link.target : link.next;
          continue;
        }
        if (c === TAIL) return result;
        if (c === OPEN) frame.open = result;
        else if (c > 0) spread(registers, a, c, result);
        link = link.next;
        continue;
      }
      case Action.Return:
        return b === 0 ? NOTHING : registers[a];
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
      case Action.ForLoop:
        link = stepLoop(registers, a) ? link.target : link.next;
        continue;
      case Action.Loop: {
        const { visits } = routine;
        const { ip } = link;
        frame.ip = ip;
        if (visits[ip] >= tuning.hot) return LEFT;
        visits[ip]++;
        // A function whose loops are short is better translated whole, so it gets there first.
        routine.heat += 2;
        link = link.next;
        if (vm.fuel > 0 && link.action === Action.Toll) {
          vm.fuel -= link.a;
          link = link.next;
        }
        continue;
      }
    }
    const next = HANDLERS[link.action](frame, link);
    if (!(next instanceof Link)) return next;
    link = next;
  }
  return suspendAt(frame, link.ip);
}

/** Completes a call's frame, whose first three registers have been given whatever arguments there are for them. */
function passRest(inner: LuaFrame, from: readonly Value[], at: number, count: number): void {
  const { registers } = inner;
  const { params, isVararg } = inner.fn.routine;
  for (let index = 3; index < count; index++) registers[index] = from[at + 1 + index];
  for (let index = count; index < params; index++) registers[index] = undefined;
  if (isVararg) inner.extra = listAt(registers, params, count - params);
}
