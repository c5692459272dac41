/**
 * Jumps whose target is not known yet. They form lists, each named by its first jump, whose offset leads to the next.
 * A jump that follows a `TESTSET` carries the value that was tested, unless it is told that none is wanted.
 */
import { Op, SBX_BIAS } from "../opcodes.js";
import { spend } from "./budget.js";
import { aAt, bAt, cAt, emit, encode, fn, NO_REGISTER, opAt, setA } from "./function-code.js";
import { failNear } from "./lexer.js";

export const NO_JUMPS = -1;

/** The last jump of a list leads to itself. */
function nextJump(pc: i32): i32 {
  spend(1);
  const next = pc + 1 + (fn.code[pc] >>> 14) - SBX_BIAS;
  return next === pc ? NO_JUMPS : next;
}

function aim(pc: i32, target: i32): void {
  const offset = target - pc - 1;
  if (abs(offset) > SBX_BIAS) failNear("control structure too long");
  fn.code[pc] = encode(opAt(pc), aAt(pc), 0, offset + SBX_BIAS);
}

/** Emits any instruction that jumps, as a list of one. */
export function emitJumping(op: Op, a: i32): i32 {
  return emit(op, a, 0, SBX_BIAS - 1);
}

/** Jumps that would have led to this one join its list, and so go straight on. */
export function jump(): i32 {
  const waiting = fn.waiting;
  fn.waiting = NO_JUMPS;
  return joinJumps(emitJumping(Op.JMP, 0), waiting);
}

export function testAndJump(test: Op, a: i32, b: i32, c: i32): i32 {
  emit(test, a, b, c);
  return jump();
}

/** It walks only the shorter list, which keeps a long chain of `or` linear. */
export function joinJumps(first: i32, second: i32): i32 {
  if (first === NO_JUMPS || second === NO_JUMPS) return max(first, second);
  let one = first;
  for (let other = second; nextJump(one) !== NO_JUMPS; one = nextJump(one), other = nextJump(other)) {
    if (nextJump(other) !== NO_JUMPS) continue;
    aim(other, first);
    return second;
  }
  aim(one, second);
  return first;
}

/** Notes that something may jump to the next instruction, and answers where that is. */
export function markTarget(): i32 {
  fn.lastTarget = fn.here;
  return fn.here;
}

export function landHere(list: i32): void {
  markTarget();
  fn.waiting = joinJumps(fn.waiting, list);
}

export function landAt(list: i32, target: i32): void {
  if (target === fn.here) landHere(list);
  else landWithValues(list, NO_REGISTER, target, target);
}

export function landWaiting(): void {
  landWithValues(fn.waiting, NO_REGISTER, fn.here, fn.here);
  fn.waiting = NO_JUMPS;
}

/** Jumps that carry a value put it in `register` and go to `withValue`. The rest go to `without`. */
export function landWithValues(list: i32, register: i32, withValue: i32, without: i32): void {
  for (let pc = list; pc !== NO_JUMPS; ) {
    const next = nextJump(pc);
    aim(pc, carriesValue(pc) ? withValue : without);
    sendValue(pc, register);
    pc = next;
  }
}

function carriesValue(pc: i32): boolean {
  return pc > 0 && opAt(pc - 1) === Op.TESTSET;
}

function sendValue(pc: i32, register: i32): void {
  if (!carriesValue(pc)) return;
  const tested = bAt(pc - 1);
  if (register === NO_REGISTER || register === tested) fn.code[pc - 1] = encode(Op.TEST, tested, 0, cAt(pc - 1));
  else setA(pc - 1, register);
}

export function dropValues(list: i32): void {
  for (let pc = list; pc !== NO_JUMPS; pc = nextJump(pc)) sendValue(pc, NO_REGISTER);
}

export function allCarryValues(list: i32): boolean {
  let pc = list;
  while (pc !== NO_JUMPS && carriesValue(pc)) pc = nextJump(pc);
  return pc === NO_JUMPS;
}

/** Has the jumps end the life of the variables from `register` up, so that closures keep their own. */
export function closeOnJumps(list: i32, register: i32): void {
  for (let pc = list; pc !== NO_JUMPS; pc = nextJump(pc)) setA(pc, register + 1);
}
