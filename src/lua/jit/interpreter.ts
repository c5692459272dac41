/**
 * Runs functions that have no translation. Most of a large program stays here, since V8 takes as long to optimise a
 * translated instruction as this takes to run it ten thousand times.
 */
import { type } from "../library/base.js";
import { dispatch, hasCode } from "../runtime/calls.js";
import { listAt } from "../runtime/lists.js";
import { luaType } from "../runtime/metatables.js";
import { Native } from "../runtime/native.js";
import { equals, index, type Single } from "../runtime/operations.js";
import { NOT_LOOKED_UP, type Shape } from "../runtime/shape.js";
import { OWN_SLOTS } from "../runtime/slots.js";
import { Table } from "../runtime/table.js";
import { isList, NOTHING, type Result, SUSPEND, type Value } from "../runtime/values.js";
import { SAFE_OVERDRAFT, vm } from "../runtime/vm.js";
import { Box, LuaClosure } from "./closure.js";
import { getField, getVaried, newTable, RECENT_MASK, recent, setField } from "./fields.js";
import type { LuaFrame } from "./frame.js";
import { HANDLERS, pastToll } from "./handlers.js";
import { Kind } from "./instructions.js";
import {
  Action,
  After,
  FIRST_BOXED,
  FIRST_IN_LIST,
  FROM_CONSTANT,
  Link,
  linkAt,
  REGISTER_BITS,
  REGISTER_MASK,
  TAIL,
  UNKEPT,
} from "./links.js";
import { LEFT, type Outcome } from "./routine.js";
import { run } from "./run.js";
import { argumentsOf, frameForCall, giveBack, isTimeToRenew } from "./spare-frames.js";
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
    link.d = cache.keyNumber;
    return getVaried(object, link.d, cache);
  }
  const shape = cache.hasFoundKey ? cache.shape : cache.second;
  if ((link.constant as unknown) !== shape) {
    link.constant = shape as never;
    link.c = cache.hasFoundKey ? cache.slot : cache.secondSlot;
  }
  return getField(object, cache);
}

/**
 * Makes a link's call, whose arguments are too few to cost fuel. It does the work of a `fixed` native's `code` itself,
 * which spares a call, and makes it too long for V8 to take into the interpreter.
 */
function call(link: Link, registers: Value[], callee: Value): Result {
  const { count, d } = link;
  if (hasCode(callee) && count <= 4) {
    if (link.constant !== undefined) link.constant = false;
    else if (callee.code === type.code && count === 1 && link.c === 1) link.action = Action.Type;
    const a = count > 0 ? registers[d & REGISTER_MASK] : undefined;
    const b = count > 1 ? registers[(d >> REGISTER_BITS) & REGISTER_MASK] : undefined;
    const c = count > 2 ? registers[d >> (2 * REGISTER_BITS)] : undefined;
    const fourth = count > 3 ? registers[link.b + 4] : undefined;
    const native = callee as Native;
    const body = native.spec?.body;
    try {
      if (body !== undefined) return native.settle(body(a, b, c, fourth, count));
    } catch (thrown) {
      return native.recover(thrown, [a, b, c, fourth].slice(0, count));
    }
    if (count === 1) return callee.code(a);
    if (count === 2) return callee.code(a, b);
    if (count === 3) return callee.code(a, b, c);
    return count === 0 ? callee.code() : callee.code(a, b, c, fourth);
  }
  if (callee instanceof LuaClosure && callee.routine.entry === undefined) link.constant = true;
  return dispatch(callee, argumentsOf(link, registers));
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
    if (link.fetch > 0) {
      const { fetch } = link;
      const index = fetch >> REGISTER_BITS;
      let box: Box;
      if (index < FIRST_IN_LIST)
        box = index < 3 ? (index < 2 ? fn.box0 : fn.box1) : index < 4 ? fn.box2 : (fn.rest as Box);
      else if (index < FIRST_BOXED) box = (fn.rest as Box[])[index - FIRST_IN_LIST];
      else box = registers[index - FIRST_BOXED] as unknown as Box;
      registers[fetch & REGISTER_MASK] = box.value;
    }
    let value: Single = registers[link.b];
    // biome-ignore lint/suspicious/noConfusingLabels: the cases have two shared ways out
    unusual: {
      switch (link.action) {
        case Action.Toll:
          if (vm.fuel <= 0) break unusual;
          vm.fuel -= link.a;
          link = link.next;
          continue;
        case Action.Jump:
          link = link.target;
          continue;
        // biome-ignore lint/suspicious/noFallthroughSwitchClause: it goes on as a move
        case Action.Load:
          value = link.constant;
        case Action.Move:
          registers[link.a] = value;
          if (link.after !== After.Nothing) {
            const { after } = link;
            const from = (after >> REGISTER_BITS) & REGISTER_MASK;
            registers[after & REGISTER_MASK] = from === FROM_CONSTANT ? link.laterConstant : registers[from];
          }
          link = link.next;
          continue;
        case Action.Box:
          registers[link.a] = new Box(value) as unknown as Value;
          link = pastToll(link.next);
          continue;
        case Action.SetBox:
          (value as unknown as Box).value = link.c < 0 ? link.constant : registers[link.c];
          link = link.next;
          continue;
        case Action.SetUpvalue:
          fn.upvalueCell(link.a).value = value;
          link = link.next;
          continue;
        // biome-ignore lint/suspicious/noFallthroughSwitchClause: it goes on as a field
        case Action.GetMethod:
          registers[link.a + 1] = value;
          registers[link.a] = value;
        case Action.GetField: {
          /** It is set once the value is known to lack the key. */
          let meta: Table | undefined;
          if (value instanceof Table) {
            const { shape } = value;
            let slot = NOT_LOOKED_UP;
            if (shape === (link.constant as unknown)) slot = link.c;
            else if (link.d >= 0) {
              const at = 3 * ((shape.serial + link.d) & RECENT_MASK);
              if (recent[at] === shape && recent[at + 1] === link.d) slot = recent[at + 2] as number;
            } else if (shape === link.cache.second) slot = link.cache.secondSlot;
            if (slot !== NOT_LOOKED_UP) {
              let found: Value;
              if (slot >= OWN_SLOTS) found = value.laterSlots[slot - OWN_SLOTS];
              else if (slot >= 2) found = slot === 2 ? value.slot2 : value.slot3;
              else if (slot >= 0) found = slot === 0 ? value.slot0 : value.slot1;
              meta = value.meta;
              if (found !== undefined || meta === undefined || meta.shape.indexSlot === -1) {
                value = found;
                if (link.after !== After.Nothing) break;
                registers[link.a] = value;
                link = link.next;
                continue;
              }
            }
          } else if (typeof value === "string") meta = vm.universe.metatables.string;
          // Methods are one `__index` away, and so are a ComputerCraft program's globals.
          if (meta !== undefined) {
            const { inherited } = link.cache;
            const parent: Value = meta.valueIn(meta.shape.indexSlot);
            if (inherited !== undefined && parent instanceof Table && parent.shape === inherited.shape) {
              const held: Value = parent.valueIn(inherited.slot);
              if (held !== undefined) {
                value = held;
                break;
              }
            }
          }
          value = getMissed(value, link);
          break;
        }
        case Action.GetIndex:
          value = index(value, link.c < 0 ? link.constant : registers[link.c]);
          break;
        case Action.SetField:
          if (setField(value, link.cache, link.c < 0 ? link.constant : registers[link.c]) === SUSPEND) break running;
          link = link.next;
          continue;
        case Action.SetIndex: {
          const key = link.a < 0 ? link.constant : registers[link.a];
          if (setIndex(value, key, link.c < 0 ? link.constant : registers[link.c]) === SUSPEND) break running;
          link = link.next;
          continue;
        }
        case Action.NewTable:
          value = newTable(link.constant as unknown as Shape);
          break;
        case Action.InitField:
          (value as Table).replaceIn(link.a, link.c < 0 ? link.constant : registers[link.c]);
          link = link.next;
          continue;
        case Action.Numeric: {
          const right = link.c < 0 ? link.constant : registers[link.c];
          if (typeof value !== "number" || typeof right !== "number") break unusual;
          const { count, d } = link;
          if (count === Kind.Add) {
            value += d * right;
            break;
          }
          const left = d * value;
          const limit = d * right;
          if (left === limit ? count !== Kind.Less : left < limit && count !== Kind.Equal) link = link.target;
          else link = link.next;
          continue;
        }
        case Action.Not:
          if (value === undefined || value === false) value = true;
          else value = false;
          break;
        case Action.Length:
          value = length(value);
          break;
        case Action.Type:
          if (!(value instanceof Native && value.code === type.code && link.count === 1 && vm.fuel > -SAFE_OVERDRAFT)) {
            break unusual;
          }
          value = luaType(registers[link.d & REGISTER_MASK]);
          break;
        case Action.Call: {
          const called = link.constant !== undefined && value instanceof LuaClosure ? value.routine : undefined;
          const { stack, fuel } = vm;
          let result: Outcome;
          if (
            called !== undefined &&
            called.entry === undefined &&
            called.body !== undefined &&
            called.heat < tuning.hot &&
            fuel > 0 &&
            stack - called.words >= INTERPRETER_WORDS &&
            (value as LuaClosure).alteration === undefined
          ) {
            const { body } = called;
            const { count, d } = link;
            let { inner } = frame;
            link.constant = true;
            vm.fuel = fuel - called.toll;
            vm.stack = stack - called.words - INTERPRETER_WORDS;
            if (
              isTimeToRenew(++called.heat) ||
              inner === undefined ||
              count > 4 ||
              called.isVararg === true ||
              inner.registers.length < called.size
            ) {
              inner = frameForCall(frame, link, value as LuaClosure);
            } else {
              const own = inner.registers;
              inner.fn = value as LuaClosure;
              inner.extra = NOTHING;
              if (count > 0) {
                own[0] = registers[d & REGISTER_MASK];
                if (count > 1) {
                  own[1] = registers[(d >> REGISTER_BITS) & REGISTER_MASK];
                  if (count > 2) own[2] = registers[d >> (2 * REGISTER_BITS)];
                  if (count > 3) own[3] = registers[link.b + 4];
                }
              }
              for (let missing = count; missing < called.params; missing++) own[missing] = undefined;
            }
            result = interpret(inner, body);
            vm.stack = stack;
            if (result === LEFT) result = run(inner, true);
          } else result = call(link, registers, value);

          const wanted = link.c;
          if (result === SUSPEND) {
            if (wanted === TAIL && !keepsCaller(registers[link.b])) return result;
            break running;
          }
          if (wanted > 0) {
            if (wanted < 2) {
              value = !isList(result) ? result : result.length > 0 ? result[0] : undefined;
              break;
            }
            spread(registers, link.b, wanted, result);
          } else if (wanted < 0) {
            if (wanted === TAIL) return result;
            if (!isList(result) && link.target !== link) {
              registers[link.b] = result;
              link = link.target;
              continue;
            }
            frame.open = result;
          }
          link = link.next;
          continue;
        }
        case Action.Return:
          return value;
        case Action.ReturnConstant:
          return link.constant;
        case Action.ReturnList:
          return listAt(registers, link.a, link.count);
        case Action.IsNil:
          link = value === undefined ? link.target : link.next;
          continue;
        case Action.IsString:
          link =
            typeof value === "string" && value.length === link.c && value === link.constant ? link.target : link.next;
          continue;
        case Action.Equal:
          value = equals(value, registers[link.c]);
          if (value === SUSPEND) break running;
          link = value === true ? link.target : link.next;
          continue;
        case Action.Test:
          link = value !== undefined && value !== false ? link.target : link.next;
          continue;
        // biome-ignore lint/suspicious/noFallthroughSwitchClause: its target is a `Loop`
        case Action.ForLoop:
          if (!stepLoop(registers, link.a)) {
            link = link.next;
            continue;
          }
          link = link.target;
        case Action.Loop: {
          const { routine } = fn;
          const { visits } = routine;
          const { ip } = link;
          frame.ip = ip;
          if (visits[ip] >= tuning.hot) return LEFT;
          visits[ip] += 1 + routine.extraHeat;
          routine.extraHeat = 0;
          // A function whose loops are short is better translated whole, so it gets there first.
          routine.heat += 2;
          link = pastToll(link.next);
          continue;
        }
        default:
          break unusual;
      }

      if (value === SUSPEND) break;
      const { a, after } = link;
      if (a !== UNKEPT) registers[a] = value;
      if (after === After.Nothing) link = link.next;
      else if (after < After.Nothing) {
        link =
          typeof value === "string" && value.length === ~after && value === link.laterConstant
            ? link.target
            : link.next;
      } else if (after < After.IsNil) link = value !== undefined && value !== false ? link.target : link.next;
      else if (after < After.Move) link = value === undefined ? link.target : link.next;
      else {
        const from = (after >> REGISTER_BITS) & REGISTER_MASK;
        registers[after & REGISTER_MASK] = from === FROM_CONSTANT ? link.laterConstant : registers[from];
        link = link.next;
      }
      continue;
    }
    const next = HANDLERS[link.action](frame, link);
    if (!(next instanceof Link)) return next;
    link = next;
  }
  return suspendAt(frame, link.ip);
}
