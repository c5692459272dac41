/**
 * The frames of interpreted calls are used again. A new one for each call would sweep everything else out of the
 * processor's caches, but one that was kept for long would grow old, and V8 notes each young value stored in those.
 */
import { newRegisters } from "../runtime/lists.js";
import { NOTHING } from "../runtime/values.js";
import { noFrames, vm } from "../runtime/vm.js";
import type { LuaClosure } from "./closure.js";
import { LuaFrame } from "./frame.js";

/** How many calls one frame serves. */
export const FRAME_USES = 500;

/** Enough for most functions, and for the most arguments that the interpreter passes in registers. */
const LEAST_REGISTERS = 14;

/** Gives `outer` a new frame for the calls that it makes. */
export function renewInner(outer: LuaFrame, callee: LuaClosure): LuaFrame {
  const inner = new LuaFrame(callee, newRegisters(Math.max(callee.routine.size, LEAST_REGISTERS)), NOTHING);
  inner.inner = outer.inner?.inner;
  outer.inner = inner;
  return inner;
}

/** A frame for a call from outside the interpreter, which brings with it those of the calls that it last made. */
export function spareFrame(callee: LuaClosure): LuaFrame {
  const { size } = callee.routine;
  const spare = vm.spareFrames?.pop() as LuaFrame | undefined;
  if (spare !== undefined && spare.uses++ < FRAME_USES && spare.registers.length >= size) {
    spare.fn = callee;
    return spare;
  }
  const frame = new LuaFrame(callee, newRegisters(size), NOTHING);
  frame.inner = spare?.inner;
  return frame;
}

/** For a frame from `spareFrame` whose call has returned. */
export function giveBack(frame: LuaFrame): void {
  vm.spareFrames ??= noFrames();
  vm.spareFrames.push(frame);
}
