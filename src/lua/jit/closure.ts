import type { Prototype } from "../compile/prototype.js";
import { callAltered } from "../runtime/alterations.js";
import { MAX_DIRECT_ARGUMENTS } from "../runtime/calls.js";
import { continueIn, type Step, signal, step } from "../runtime/frames.js";
import { newRegisters } from "../runtime/lists.js";
import { Closure, listFrom, NOTHING, type Result, type Tracer, type Value } from "../runtime/values.js";
import { charge, endQuantum, Signal, vm } from "../runtime/vm.js";
import { LuaFrame } from "./frame.js";
import { INTERPRETER_WORDS, interpretCall, spareFrame } from "./interpreter.js";
import type { Routine } from "./routine.js";
import { startFrame } from "./run.js";
import { noteCall } from "./tiers.js";

const CLOSURE_BYTES = 112;

/** A box is shared by an unknown number of closures, so each of them is charged for about half of it. */
const UPVALUE_BYTES = 24;

/** A variable that closures have captured. */
export class Box {
  declare value: Value;
  /** For a snapshot to number it by. */
  declare mark: number;

  constructor(value: Value) {
    this.value = value;
    this.mark = 0;
  }
}

export class LuaClosure extends Closure {
  declare readonly routine: Routine;
  declare readonly upvalues: Box[];

  constructor(routine: Routine, upvalues: Box[]) {
    super();
    this.mark = 0;
    this.id = 0;
    this.code = routine.entry;
    this.routine = routine;
    this.upvalues = upvalues;
    charge(CLOSURE_BYTES + UPVALUE_BYTES * upvalues.length);
  }

  get prototype(): Prototype {
    return this.routine.prototype;
  }

  invoke(args: readonly Value[]): Result {
    if (this.alteration !== undefined) return callAltered(this, args);
    const { routine } = this;
    if (routine.lowered === undefined) {
      if (!routine.prepare()) {
        signal(Signal.Regroup);
        return continueIn(invokeLater, { closure: this, args });
      }
      endQuantum();
    }
    this.code = routine.entry ?? noteCall(this);
    if (this.code !== undefined && args.length <= MAX_DIRECT_ARGUMENTS) return this.code(...args);

    const { params, isVararg, start } = routine;
    const isPlain =
      start !== undefined && vm.universe.watcher === undefined && vm.stack >= INTERPRETER_WORDS + routine.words;
    const frame = isPlain ? spareFrame(this) : new LuaFrame(this, newRegisters(routine.size), NOTHING);
    const { registers } = frame;
    for (let index = 0; index < params; index++) registers[index] = index < args.length ? args[index] : undefined;
    frame.extra = !isVararg || args.length <= params ? NOTHING : params === 0 ? args : listFrom(args, params);
    return isPlain ? interpretCall(frame, start) : startFrame(frame);
  }

  getUpvalue(index: number): Value {
    return this.upvalues[index].value;
  }

  setUpvalue(index: number, value: Value): void {
    this.upvalues[index].value = value;
  }

  upvalueCell(index: number): object {
    return this.upvalues[index];
  }

  joinUpvalue(index: number, cell: object): void {
    this.upvalues[index] = cell as Box;
  }

  detachUpvalue(index: number, value: Value): void {
    this.upvalues[index] = new Box(value);
  }

  trace(tracer: Tracer): void {
    tracer.count(CLOSURE_BYTES + UPVALUE_BYTES * this.upvalues.length);
    tracer.visitPrototype(this.prototype);
    tracer.visit(this.alteration as Value);
    for (const box of this.upvalues) box.value = tracer.visit(box.value);
  }
}

const invokeLater: Step<{ closure: LuaClosure; args: readonly Value[] }> = step("jit.invoke", ({ closure, args }) =>
  closure.invoke(args),
);
