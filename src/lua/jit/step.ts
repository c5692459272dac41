/**
 * What each instruction does, in every case. Code that has hardly run yet and code under a hook are run by these steps
 * alone, and the interpreter takes one whenever it meets something unusual.
 */

import { Op } from "../compile/opcodes.js";
import { nextInList } from "../library/iteration.js";
import { dispatch } from "../runtime/calls.js";
import { save, saveCall, signal } from "../runtime/frames.js";
import { instructionHooks } from "../runtime/hooks.js";
import { listAt, nils } from "../runtime/lists.js";
import { dispatchHooked, hooksCalls, Native } from "../runtime/native.js";
import { arithmetic, concat, equals, index, lessEqual, lessThan } from "../runtime/operations.js";
import { EMPTY_SHAPE } from "../runtime/shape.js";
import type { Table } from "../runtime/table.js";
import {
  first,
  isList,
  isTruthy,
  listOf,
  NOTHING,
  type Result,
  type Returned,
  SUSPEND,
  type Value,
} from "../runtime/values.js";
import { Signal, vm } from "../runtime/vm.js";
import type { Watcher } from "../runtime/watcher.js";
import { Box, FIRST_LISTED, LuaClosure, OWN_BOXES } from "./closure.js";
import { getField, newTable, setField } from "./fields.js";
import { Awaiting, type LuaFrame } from "./frame.js";
import { A, B, C, D, Kind, OPEN, STRIDE } from "./instructions.js";
import { HAS_RUN, intrinsicNumber, WALKS_LIST } from "./intrinsics.js";
import { hasStart, Start } from "./lower.js";
import { LEFT, type Outcome, type Routine } from "./routine.js";
import {
  advance,
  CALL_IT,
  callWithOneAndOpen,
  FINISHED,
  join,
  keepsCaller,
  length,
  loopNumbers,
  setIndex,
  stopsAtToll,
} from "./support.js";

/** Puts a call's results in `count` registers from `start`. */
export function spread(registers: Value[], start: number, count: number, result: Returned): void {
  const list = isList(result) ? result : NOTHING;
  for (let offset = 0; offset < count; offset++)
    registers[start + offset] = offset < list.length ? list[offset] : undefined;
  if (count > 0 && !isList(result)) registers[start] = result;
}

/** Finishes an instruction that could have suspended, given its result. Returns the next instruction. */
export function complete(frame: LuaFrame, ip: number, result: Returned): number {
  const { registers } = frame;
  const { code } = frame.fn.routine.lowered;
  const at = ip * STRIDE;
  const a = code[at + A];
  switch (code[at] as Kind) {
    case Kind.Toll:
      return ip;
    case Kind.SetField:
    case Kind.SetIndex:
      break;
    case Kind.Equal:
    case Kind.Less:
    case Kind.LessEqual:
      return result === (a === 1) ? code[at + D] : ip + 1;
    case Kind.Call:
      if (code[at + C] === OPEN) frame.open = result;
      else spread(registers, a, code[at + C], result);
      break;
    case Kind.TailCall:
      frame.open = result;
      break;
    case Kind.Iterate:
      if (first(result) === undefined) return code[at + D];
      spread(registers, a + 3, code[at + C], result);
      registers[a + 2] = registers[a + 3];
      break;
    default:
      registers[a] = result as Value;
  }
  return ip + 1;
}

/** `count` registers from `start`, and the open results if `withOpen` is 1. */
export function gather(frame: LuaFrame, start: number, count: number, withOpen: number): readonly Value[] {
  if (withOpen === 0) return listAt(frame.registers, start, count);
  const { open } = frame;
  frame.open = NOTHING;
  return count === 0 ? listOf(open) : join(listAt(frame.registers, start, count), open);
}

export function setList(frame: LuaFrame, at: number, count: number, offset: number, withOpen: number): void {
  const table = frame.registers[at] as Table;
  if (withOpen === 1 || offset > 0) table.storeList(offset, gather(frame, at + 1, count, withOpen));
  else {
    const items = nils(count);
    let holey = false;
    for (let index = 0; index < count; index++) {
      items[index] = frame.registers[at + 1 + index];
      holey ||= items[index] === undefined;
    }
    table.takeList(items, holey);
  }
}

function call(frame: LuaFrame, ip: number, a: number, count: number, withOpen: number, wanted: number): Result {
  const { registers, open } = frame;
  const callee = registers[a];
  if (callee instanceof Native) frame.fn.routine.seen[ip] = intrinsicNumber(callee.spec);
  if (hooksCalls()) return dispatchHooked(callee, gather(frame, a + 1, count, withOpen));
  if (withOpen === 0 || count !== 1) return dispatch(callee, gather(frame, a + 1, count, withOpen));
  frame.open = NOTHING;
  return callWithOneAndOpen(callee, registers[a + 1], open, wanted);
}

/** It does what `LuaClosure.of` does, without first making a list of the boxes. */
export function makeClosure({ fn, registers }: LuaFrame, routine: Routine): LuaClosure {
  const { captures } = routine;
  const count = captures.length;
  const list = count > OWN_BOXES ? (nils(count - FIRST_LISTED) as unknown[] as Box[]) : undefined;
  let box0: Box | undefined;
  let box1: Box | undefined;
  let box2: Box | undefined;
  let last: Box | undefined;
  for (let at = 0; at < count; at++) {
    const from = captures[at];
    last = from >= 0 ? (registers[from] as unknown as Box) : fn.upvalueCell(~from);
    if (at === 0) box0 = last;
    else if (at === 1) box1 = last;
    else if (at === 2) box2 = last;
    else if (list !== undefined) list[at - FIRST_LISTED] = last;
  }
  return new LuaClosure(routine, box0, box1, box2, count === OWN_BOXES ? last : list);
}

/** Under an observer each instruction pays for itself, in place of the tolls, so that fuel falls on the right line. */
const isObserved = (): boolean => vm.universe.options.observer !== undefined;

function fireHooks(frame: LuaFrame, kind: Kind): Result {
  const { hookedPc, pc } = frame;
  frame.hookedPc = pc;
  const entering = hookedPc >= 0 ? undefined : frame.tail ? "tail call" : "call";
  const result = instructionHooks(
    frame.fn.prototype,
    pc,
    hookedPc,
    entering,
    kind === Kind.Return ? "return" : undefined,
  );
  if (isObserved()) vm.fuel--;
  return result;
}

/** Takes steps until the function returns or suspends, or goes round a loop. */
export function stepToLoop(frame: LuaFrame, hooked: boolean, watcher?: Watcher): Outcome {
  const { lowered } = frame.fn.routine;
  const { code } = lowered;
  let hooksDone = frame.awaiting === Awaiting.Hook;
  frame.awaiting = Awaiting.Nothing;
  for (;;) {
    const { ip } = frame;
    if (hooked && hasStart(lowered, ip, Start.Hook) && !hooksDone && fireHooks(frame, code[ip * STRIDE]) === SUSPEND) {
      frame.awaiting = Awaiting.Hook;
      return save(frame);
    }
    if (watcher?.haltsAt(frame)) {
      frame.awaiting = Awaiting.Hook;
      signal(Signal.Halt);
      return save(frame);
    }
    hooksDone = false;
    const outcome = step(frame, hooked);
    if (outcome !== LEFT || frame.ip <= ip) return outcome;
  }
}

/** Does the instruction that the frame stands at. */
export function step(frame: LuaFrame, hooked: boolean): Outcome {
  const { fn, registers, ip } = frame;
  const { code, constants, caches, templates } = fn.routine.lowered;
  const at = ip * STRIDE;
  const kind: Kind = code[at];
  const a = code[at + A];
  const b = code[at + B];
  const c = code[at + C];
  const d = code[at + D];
  fn.routine.seen[ip] ||= HAS_RUN;
  let next = ip + 1;
  /** Set by an instruction that could suspend. */
  let result: Outcome = LEFT;
  switch (kind) {
    case Kind.Toll:
      if (stopsAtToll()) result = SUSPEND;
      else if (!hooked || !isObserved()) vm.fuel -= a;
      break;
    case Kind.Move:
      registers[a] = b < 0 ? constants[~b] : registers[b];
      break;
    case Kind.Box:
      registers[a] = new Box(registers[a]) as unknown as Value;
      break;
    case Kind.Unbox:
      registers[a] = (registers[b] as unknown as Box).value;
      break;
    case Kind.SetBox:
      (registers[a] as unknown as Box).value = b < 0 ? constants[~b] : registers[b];
      break;
    case Kind.GetUpvalue:
      registers[a] = fn.upvalueCell(b).value;
      break;
    case Kind.SetUpvalue:
      fn.upvalueCell(a).value = b < 0 ? constants[~b] : registers[b];
      break;
    case Kind.GetMethod:
      registers[a + 1] = registers[b];
      registers[a] = registers[a + 1];
      result = getField(registers[a], caches[d]);
      break;
    case Kind.GetField:
      result = getField(registers[b], caches[d]);
      break;
    case Kind.GetIndex:
      result = index(registers[b], c < 0 ? constants[~c] : registers[c]);
      break;
    case Kind.SetField:
      result = setField(registers[a], caches[d], c < 0 ? constants[~c] : registers[c]);
      break;
    case Kind.SetIndex:
      result = setIndex(registers[a], b < 0 ? constants[~b] : registers[b], c < 0 ? constants[~c] : registers[c]);
      break;
    case Kind.NewTable:
      registers[a] = newTable(d < 0 ? EMPTY_SHAPE : templates[d].shape);
      break;
    case Kind.InitField:
      (registers[a] as Table).replaceIn(b, c < 0 ? constants[~c] : registers[c]);
      break;
    case Kind.SetList:
      setList(frame, a, b, c, d);
      break;
    case Kind.Add:
    case Kind.Sub:
    case Kind.Mul:
    case Kind.Mod:
    case Kind.Pow:
    case Kind.Div:
      result = arithmetic(
        Op.ADD + kind - Kind.Add,
        b < 0 ? constants[~b] : registers[b],
        c < 0 ? constants[~c] : registers[c],
      );
      break;
    case Kind.Negate:
      result = arithmetic(Op.UNM, registers[b], registers[b]);
      break;
    case Kind.Not:
      registers[a] = !isTruthy(registers[b]);
      break;
    case Kind.Length:
      result = length(registers[b]);
      break;
    case Kind.Concat:
      result = concat(listAt(registers, b, c - b + 1));
      break;
    case Kind.Closure:
      registers[a] = makeClosure(frame, fn.routine.child(d));
      break;
    case Kind.Vararg:
      if (b === OPEN) frame.open = frame.extra;
      else spread(registers, a, b, frame.extra);
      break;
    case Kind.Call:
      result = call(frame, ip, a, b, d, c);
      break;
    case Kind.TailCall:
      result = call(frame, ip, a, b, d, OPEN);
      // Under a hook, a native's results go on to the `Return` that follows, so that the hook sees it.
      if (result === SUSPEND ? !keepsCaller(registers[a]) : !hooked) return result;
      break;
    case Kind.Return:
      if (d === 0 && b < 2) return b === 0 ? NOTHING : registers[a];
      return gather(frame, a, b, d);
    case Kind.Jump:
      next = d;
      break;
    case Kind.Equal:
    case Kind.Less:
    case Kind.LessEqual: {
      const left = b < 0 ? constants[~b] : registers[b];
      const right = c < 0 ? constants[~c] : registers[c];
      result =
        kind === Kind.Equal ? equals(left, right) : kind === Kind.Less ? lessThan(left, right) : lessEqual(left, right);
      break;
    }
    case Kind.Test:
      if (isTruthy(registers[b]) === (a === 1)) next = d;
      break;
    case Kind.ForPrepare: {
      const numbers = loopNumbers(registers[a], registers[a + 1], registers[a + 2]);
      if (numbers === SUSPEND) result = SUSPEND;
      else {
        spread(registers, a, 3, numbers);
        registers[a] = numbers[0] - numbers[2];
        // Lua enters the body by way of the loop's end, which hooks see.
        if (hooked) next = d - 1;
        else if (!stepLoop(registers, a)) next = d;
      }
      break;
    }
    case Kind.ForLoop:
      if (stepLoop(registers, a)) next = d;
      break;
    case Kind.Iterate: {
      const table = registers[a + 1] as Table;
      if (hooked && hooksCalls()) {
        result = dispatchHooked(registers[a], [table, registers[a + 2]]);
        break;
      }
      if (registers[a] instanceof Native && registers[a].spec === nextInList) fn.routine.seen[ip] = WALKS_LIST;
      const position = advance(registers[a], table, registers[a + 2], FINISHED);
      if (position === CALL_IT) result = dispatch(registers[a], [table, registers[a + 2]]);
      else result = position === FINISHED ? undefined : [table.keyAt(position), table.valueAt(position)];
      break;
    }
  }
  if (result === SUSPEND) return suspendAt(frame, ip);
  frame.ip = result === LEFT ? next : complete(frame, ip, result);
  return LEFT;
}

export function stepLoop(registers: Value[], a: number): boolean {
  const step = registers[a + 2] as number;
  const value = (registers[a] as number) + step;
  const limit = registers[a + 1] as number;
  registers[a] = value;
  registers[a + 3] = value;
  return step > 0 ? value <= limit : limit <= value;
}

export function suspendAt(frame: LuaFrame, ip: number): typeof SUSPEND {
  frame.ip = ip;
  frame.awaiting = Awaiting.Result;
  frame.inner = undefined;
  return saveCall(frame);
}
