import { type Activation, FRAME_BYTES, Frame } from "../runtime/frames.js";
import { NOTHING, type Result, type Returned, type Tracer, type Value } from "../runtime/values.js";
import { Box, type LuaClosure } from "./closure.js";
import { Kind, NOTES, PC, STRIDE } from "./instructions.js";
import type { Lowered } from "./lower.js";
import { resumeFrame } from "./run.js";

/** What a saved frame does with the result that it is resumed with. */
export enum Awaiting {
  /** It has none to wait for: its instruction has yet to start. */
  Nothing,
  /** The result completes its instruction. */
  Result,
  /** A hook is running. Its instruction starts afterwards, without another. */
  Hook,
}

/** How many registers are live at an instruction. The rest may hold anything, and depend on which tier ran. */
export function liveRegisters({ code }: Lowered, ip: number, inProgress: boolean): number {
  const notes = code[ip * STRIDE + NOTES];
  return (inProgress && code[ip * STRIDE] !== Kind.Toll ? notes >> 8 : notes) & 0xff;
}

/** A call of a Lua function that is being interpreted or has been saved. Translated code makes one only to stop. */
export class LuaFrame extends Frame implements Activation {
  declare fn: LuaClosure;
  /** A register whose variable is captured holds its `Box`. */
  declare readonly registers: Value[];
  declare extra: readonly Value[];
  /** The open results of the last instruction. */
  declare open: Returned;
  declare ip: number;
  declare awaiting: Awaiting;
  declare tail: boolean;
  /** Whether it is known to wait for a tail call of its own. */
  declare isInTailCall: boolean;
  /** The Lua instruction that hooks last saw, or -1. */
  declare hookedPc: number;
  /** While it is interpreted, the frame of its last call, to be used again. */
  declare inner: LuaFrame | undefined;

  constructor(fn: LuaClosure, registers: Value[], extra: readonly Value[]) {
    super();
    this.fn = fn;
    this.registers = registers;
    this.extra = extra;
    this.open = NOTHING;
    this.ip = 0;
    this.awaiting = Awaiting.Nothing;
    this.tail = false;
    this.isInTailCall = false;
    this.hookedPc = -1;
    this.inner = undefined;
  }

  override get size(): number {
    return 1;
  }

  override get passesOn(): boolean {
    return this.isInTailCall;
  }

  get pc(): number {
    return this.fn.routine.lowered.code[this.ip * STRIDE + PC];
  }

  resume(result: Returned): Result {
    return resumeFrame(this, result);
  }

  override activations(): Activation[] {
    return [this];
  }

  getRegister(index: number): Value {
    const value = this.registers[index];
    return value instanceof Box ? value.value : value;
  }

  setRegister(index: number, value: Value): void {
    const box = this.registers[index];
    if (box instanceof Box) box.value = value;
    else this.registers[index] = value;
  }

  varargs(): Value[] {
    return this.extra as Value[];
  }

  trace(tracer: Tracer): void {
    const live = liveRegisters(this.fn.routine.lowered, this.ip, this.awaiting === Awaiting.Result);
    tracer.count(FRAME_BYTES + 12 * this.fn.routine.size + 8 * this.extra.length);
    tracer.visit(this.fn);
    for (let index = 0; index < live; index++) this.setRegister(index, tracer.visit(this.getRegister(index)));
    // What is not counted must not be kept.
    this.registers.length = this.fn.routine.size;
    this.registers.fill(undefined, live);
    tracer.visitAll(this.extra as Value[]);
    if (this.awaiting === Awaiting.Hook) tracer.visit(this.open as Value);
    else this.open = NOTHING;
  }
}
