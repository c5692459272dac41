/**
 * The frames of interpreted calls are used again. A new one for each call would sweep everything else out of the
 * processor's caches, but one that was kept for long would grow old, and V8 notes each young value stored in those.
 */
import { listAt, newRegisters, nils } from "../runtime/lists.js";
import { anyArray, NOTHING, type Value } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";
import type { LuaClosure } from "./closure.js";
import { LuaFrame } from "./frame.js";
import { type Link, REGISTER_BITS, REGISTER_MASK } from "./links.js";

/** One in 512 calls of each function gets a new frame. */
export const isTimeToRenew = (heat: number): boolean => (heat & 511) === 0;

/** Enough for most functions, and for the most arguments that the interpreter passes in registers. */
const LEAST_REGISTERS = 14;

const takeSpare = (): LuaFrame | undefined => vm.spareFrames?.pop() as LuaFrame | undefined;

/** A frame for a call: the old one if that will do, or else one that takes over the frames of the calls that it made. */
function reused(old: LuaFrame | undefined, callee: LuaClosure): LuaFrame {
  const { size, heat } = callee.routine;
  if (old !== undefined && !isTimeToRenew(heat) && old.registers.length >= size) {
    old.fn = callee;
    return old;
  }
  const frame = new LuaFrame(callee, newRegisters(Math.max(size, LEAST_REGISTERS)), NOTHING);
  frame.inner = old?.inner;
  return frame;
}

/** Puts the arguments of a link's call in `into`. */
function copyArguments({ b, count, d }: Link, registers: readonly Value[], into: Value[]): void {
  for (let index = 0; index < count; index++) {
    into[index] = registers[index < 3 ? (d >> (index * REGISTER_BITS)) & REGISTER_MASK : b + 1 + index];
  }
}

export function argumentsOf(link: Link, registers: readonly Value[]): readonly Value[] {
  if (link.count === 0) return NOTHING;
  const list = nils(link.count);
  copyArguments(link, registers, list);
  return list;
}

/** A frame that is ready for the call at a link of `outer`. */
export function frameForCall(outer: LuaFrame, link: Link, callee: LuaClosure): LuaFrame {
  const { params, isVararg } = callee.routine;
  const inner = reused(outer.inner ?? takeSpare(), callee);
  outer.inner = inner;
  const { registers } = inner;
  copyArguments(link, outer.registers, registers);
  for (let index = link.count; index < params; index++) registers[index] = undefined;
  inner.extra = isVararg ? listAt(registers, params, link.count - params) : NOTHING;
  return inner;
}

/** A frame for a call from outside the interpreter, which brings with it those of the calls that it last made. */
export const spareFrame = (callee: LuaClosure): LuaFrame => reused(takeSpare(), callee);

/** For a frame that no call is using, and no other frame leads to. */
export function giveBack(frame: LuaFrame): void {
  vm.spareFrames ??= anyArray();
  vm.spareFrames.push(frame);
}
