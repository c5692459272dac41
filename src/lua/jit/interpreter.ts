/**
 * Runs functions that have no translation. Most of a large program stays here, since V8 takes as long to optimise a
 * translated instruction as this takes to run it ten thousand times.
 */
import { type } from "../library/base.js";
import { dispatch, FREE_ARGUMENTS } from "../runtime/calls.js";
import { listAt } from "../runtime/lists.js";
import { luaType } from "../runtime/metatables.js";
import { equals, index, type Single } from "../runtime/operations.js";
import type { Shape } from "../runtime/shape.js";
import { Table } from "../runtime/table.js";
import { isList, NOTHING, type Result, SUSPEND, type Value } from "../runtime/values.js";
import { SAFE_OVERDRAFT, vm } from "../runtime/vm.js";
import { Box, type LuaClosure } from "./closure.js";
import { getField, getVaried, newTable, setField } from "./fields.js";
import type { LuaFrame } from "./frame.js";
import { HANDLERS } from "./handlers.js";
import { OPEN } from "./instructions.js";
import {
  ACTION_BITS,
  ACTION_MASK,
  Action,
  After,
  CAPTURED_SHIFT,
  FIRST_BOXED,
  FIRST_IN_LIST,
  FROM_CONSTANT,
  Link,
  linkAt,
  REGISTER_BITS,
  REGISTER_MASK,
  TAIL,
} from "./links.js";
import { LEFT, type Outcome } from "./routine.js";
import { run } from "./run.js";
import { FRAME_USES, giveBack, renewInner } from "./spare-frames.js";
import { spread, stepLoop, suspendAt } from "./step.js";
import { keepsCaller, length, setIndex } from "./support.js";
import { tuning } from "./tiers.js";

/** The JavaScript stack that interpreting one call takes, besides that of a region. */
export const INTERPRETER_WORDS = 128;

/** Runs the call in a frame from `spareFrame`. */
export function interpretCall(frame: LuaFrame, body: Link): Result {
  const { stack, fuel } = vm;
  const { routine } = frame.fn;
  vm.stack = stack - INTERPRETER_WORDS - routine.words;
  if (fuel > 0) vm.fuel = fuel - routine.toll;
  const outcome = interpret(frame, fuel > 0 ? body : linkAt(routine, 0));
  vm.stack = stack;
  const result = outcome === LEFT ? run(frame, true) : outcome;
  if (result !== SUSPEND) giveBack(frame);
  return result;
}

/** Gives a link a copy of what its cache has learnt. */
function getMissed(object: Value, link: Link): Single {
  const { cache } = link;
  if (cache.isVaried) {
    link.action += Action.GetVaried - Action.GetField;
    link.c = cache.keyNumber;
  } else {
    const shape = cache.hasFoundKey ? cache.shape : cache.second;
    if ((link.constant as unknown) !== shape) {
      link.constant = shape as never;
      link.c = cache.hasFoundKey ? cache.slot : cache.secondSlot;
    }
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
 * A case that breaks has a value for R[a], and one that is `unusual` goes to its handler. All cases share those ways
 * out, and the one for suspending, because V8 throws away its code for the whole function on a path that has never run.
 * `primer.lua` has to take every one. What could be small functions is written out, since V8 takes in only a few.
 */
export function interpret(frame: LuaFrame, start: Link): Outcome {
  const { fn, registers } = frame;
  let link = start;
  running: for (;;) {
    let { action } = link;
    if (action > ACTION_MASK) {
      const index = action >> CAPTURED_SHIFT;
      let box: Box;
      if (index >= FIRST_BOXED) box = registers[index - FIRST_BOXED] as unknown as Box;
      else if (index >= FIRST_IN_LIST) box = (fn.rest as Box[])[index - FIRST_IN_LIST];
      else box = index < 3 ? (index === 1 ? fn.box0 : fn.box1) : index === 3 ? fn.box2 : (fn.rest as Box);
      registers[(action >> ACTION_BITS) & REGISTER_MASK] = box.value;
      action &= ACTION_MASK;
    }
    // biome-ignore lint/suspicious/noConfusingLabels: the cases have two shared ways out
    unusual: {
      let value: Single;
      switch (action) {
        case Action.Toll:
          if (vm.fuel <= 0) break unusual;
          vm.fuel -= link.a;
          link = link.next;
          continue;
        case Action.Jump:
          link = link.target;
          continue;
        case Action.Move:
          value = registers[link.b];
          break;
        case Action.Load:
          value = link.constant;
          break;
        case Action.Box:
          value = new Box(registers[link.a]) as unknown as Value;
          break;
        case Action.SetBox:
          (registers[link.a] as unknown as Box).value = link.b < 0 ? link.constant : registers[link.b];
          link = link.next;
          continue;
        case Action.SetUpvalue:
          fn.upvalueCell(link.a).value = registers[link.b];
          link = link.next;
          continue;
        case Action.GetMethod:
          value = registers[link.b];
          registers[link.a + 1] = value;
          registers[link.a] = value;
          value = getField(value, link.cache);
          break;
        case Action.GetField: {
          const object = registers[link.b];
          if (object instanceof Table && object.shape === (link.constant as unknown)) {
            const slot = link.c;
            if (slot >= 0) value = object.slots[slot];
            if (value !== undefined || object.meta === undefined) break;
          }
          value = getMissed(object, link);
          break;
        }
        case Action.GetVaried:
          value = getVaried(registers[link.b], link.c, link.cache);
          break;
        case Action.GetIndex:
          value = index(registers[link.b], link.c < 0 ? link.constant : registers[link.c]);
          break;
        case Action.SetField:
          if (setField(registers[link.a], link.cache, link.c < 0 ? link.constant : registers[link.c]) === SUSPEND)
            break running;
          link = link.next;
          continue;
        case Action.SetIndex: {
          const key = link.b < 0 ? link.constant : registers[link.b];
          if (setIndex(registers[link.a], key, link.c < 0 ? link.constant : registers[link.c]) === SUSPEND)
            break running;
          link = link.next;
          continue;
        }
        case Action.NewTable:
          value = newTable(link.constant as unknown as Shape);
          break;
        case Action.InitField:
          (registers[link.a] as Table).slots[link.b] = link.c < 0 ? link.constant : registers[link.c];
          link = link.next;
          continue;
        case Action.Add:
        case Action.Sub:
        case Action.Mul: {
          const { b, c } = link;
          const left = b < 0 ? link.constant : registers[b];
          const right = c < 0 ? link.constant : registers[c];
          if (typeof left !== "number" || typeof right !== "number") break unusual;
          value = action === Action.Add ? left + right : action === Action.Sub ? left - right : left * right;
          break;
        }
        case Action.Not:
          value = registers[link.b];
          value = value === undefined || value === false;
          break;
        case Action.Length:
          value = length(registers[link.b]);
          break;
        case Action.Call:
        case Action.CallOpen: {
          const { a, d } = link;
          let count = link.b;
          if (action === Action.CallOpen) {
            const { open } = frame;
            const added = isList(open) ? open.length : 1;
            if (count + added > FREE_ARGUMENTS || a + count + added >= registers.length) break unusual;
            spread(registers, a + 1 + count, added, open);
            count += added;
            frame.open = NOTHING;
          }
          const callee = registers[a] as LuaClosure;
          const first = registers[d & REGISTER_MASK];
          const second = registers[(d >> REGISTER_BITS) & REGISTER_MASK];
          const third = registers[d >> (2 * REGISTER_BITS)];
          // `instanceof` has to walk all of an object's prototypes before it fails, and half of all calls are of natives.
          const called = typeof callee === "object" && callee.code === undefined ? callee.routine : undefined;
          link.constant = called !== undefined && called.entry === undefined;
          const { stack, fuel } = vm;
          let result: Outcome;
          if (
            called !== undefined &&
            called.body !== undefined &&
            called.heat < tuning.hot &&
            called.entry === undefined &&
            fuel > 0 &&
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
            vm.fuel = fuel - called.toll;
            vm.stack = stack - INTERPRETER_WORDS - called.words;
            result = interpret(inner, called.body);
            vm.stack = stack;
            if (result === LEFT) result = run(inner, true);
          } else result = call(registers, a, count, first, second, third);

          const wanted = link.c;
          if (result === SUSPEND) {
            if (wanted === TAIL && !keepsCaller(callee)) return result;
            break running;
          }
          if (wanted === 1) {
            value = !isList(result) ? result : result.length > 0 ? result[0] : undefined;
            break;
          }
          if (wanted === TAIL) return result;
          if (wanted === OPEN) frame.open = result;
          else if (wanted > 0) spread(registers, link.a, wanted, result);
          link = link.next;
          continue;
        }
        case Action.Return:
          return registers[link.a];
        case Action.ReturnConstant:
          return link.constant;
        case Action.ReturnList:
          return listAt(registers, link.a, link.b);
        case Action.IsNil:
          link = registers[link.b] === undefined ? link.target : link.next;
          continue;
        case Action.IsNumber:
          value = registers[link.b];
          link = typeof value === "number" && value === link.constant ? link.target : link.next;
          continue;
        case Action.IsString:
          value = registers[link.b];
          link = typeof value === "string" && value === link.constant ? link.target : link.next;
          continue;
        case Action.Equal:
          value = equals(registers[link.b], registers[link.c]);
          if (value === SUSPEND) break running;
          link = value === true ? link.target : link.next;
          continue;
        case Action.Less:
        case Action.LessEqual: {
          const { b, c } = link;
          const left = b < 0 ? link.constant : registers[b];
          const right = c < 0 ? link.constant : registers[c];
          if (typeof left !== "number" || typeof right !== "number") break unusual;
          link = (action === Action.Less ? left < right : left <= right) ? link.target : link.next;
          continue;
        }
        case Action.Test:
          value = registers[link.b];
          link = value !== undefined && value !== false ? link.target : link.next;
          continue;
        case Action.ForLoop:
          link = stepLoop(registers, link.a) ? link.target : link.next;
          continue;
        case Action.Loop: {
          const { routine } = fn;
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
        default:
          break unusual;
      }

      if (value === SUSPEND) break;
      registers[link.a] = value;
      const { after } = link;
      if (after === After.Nothing) link = link.next;
      else if (after === After.Test) link = value !== undefined && value !== false ? link.target : link.next;
      else if (after === After.IsString) {
        link = typeof value === "string" && value === link.laterConstant ? link.target : link.next;
      } else if (after === After.IsNil) link = value === undefined ? link.target : link.next;
      else {
        const from = after >> REGISTER_BITS;
        registers[after & REGISTER_MASK] = from === FROM_CONSTANT ? link.laterConstant : registers[from];
        link = link.next;
      }
      continue;
    }
    const next = HANDLERS[action](frame, link);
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
