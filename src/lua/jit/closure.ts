import type { Prototype } from "../compile/prototype.js";
import { callAltered } from "../runtime/alterations.js";
import { MAX_DIRECT_ARGUMENTS } from "../runtime/calls.js";
import { continueIn, type Step, signal, step } from "../runtime/frames.js";
import { newRegisters } from "../runtime/lists.js";
import { Closure, listFrom, NOTHING, type Result, type Tracer, type Value } from "../runtime/values.js";
import { charge, endQuantum, Signal, vm } from "../runtime/vm.js";
import { LuaFrame } from "./frame.js";
import { INTERPRETER_WORDS, interpretCall } from "./interpreter.js";
import type { Routine } from "./routine.js";
import { startFrame } from "./run.js";
import { spareFrame } from "./spare-frames.js";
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

/** How many boxes a closure has a field for. A list of them weighs as much as the closure, and takes longer to read. */
export const OWN_BOXES = 4;

/** The first box that is in the list, if there is one. */
export const FIRST_LISTED = OWN_BOXES - 1;

/** It fills the places that a closure has no use for. */
const NO_BOX = new Box(undefined);

export class LuaClosure extends Closure {
  declare readonly routine: Routine;
  declare box0: Box;
  declare box1: Box;
  declare box2: Box;
  /** The last box, or a list of all the rest if there are more than `OWN_BOXES`. */
  declare rest: Box | Box[];

  constructor(routine: Routine, box0 = NO_BOX, box1 = NO_BOX, box2 = NO_BOX, rest: Box | Box[] = NO_BOX) {
    super();
    this.code = routine.entry;
    this.routine = routine;
    this.box0 = box0;
    this.box1 = box1;
    this.box2 = box2;
    this.rest = rest;
    this.tag = undefined;
    charge(CLOSURE_BYTES + UPVALUE_BYTES * routine.upvalueCount);
  }

  static of(routine: Routine, boxes: readonly Box[]): LuaClosure {
    const rest = boxes.length > OWN_BOXES ? boxes.slice(FIRST_LISTED) : boxes[FIRST_LISTED];
    return new LuaClosure(routine, boxes[0], boxes[1], boxes[2], rest);
  }

  get boxes(): Box[] {
    return [this.box0, this.box1, this.box2].concat(this.rest).slice(0, this.routine.upvalueCount);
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

    const { params, isVararg, body } = routine;
    const isPlain =
      body !== undefined && vm.universe.watcher === undefined && vm.stack >= INTERPRETER_WORDS + routine.words;
    const frame = isPlain ? spareFrame(this) : new LuaFrame(this, newRegisters(routine.size), NOTHING);
    const { registers } = frame;
    for (let index = 0; index < params; index++) registers[index] = index < args.length ? args[index] : undefined;
    frame.extra = !isVararg || args.length <= params ? NOTHING : params === 0 ? args : listFrom(args, params);
    return isPlain ? interpretCall(frame, body) : startFrame(frame);
  }

  getUpvalue(index: number): Value {
    return this.upvalueCell(index).value;
  }

  setUpvalue(index: number, value: Value): void {
    this.upvalueCell(index).value = value;
  }

  upvalueCell(index: number): Box {
    if (index < FIRST_LISTED) return index === 0 ? this.box0 : index === 1 ? this.box1 : this.box2;
    const { rest } = this;
    return Array.isArray(rest) ? rest[index - FIRST_LISTED] : rest;
  }

  joinUpvalue(index: number, cell: object): void {
    if (index === 0) this.box0 = cell as Box;
    else if (index === 1) this.box1 = cell as Box;
    else if (index === 2) this.box2 = cell as Box;
    else if (Array.isArray(this.rest)) this.rest[index - FIRST_LISTED] = cell as Box;
    else this.rest = cell as Box;
  }

  detachUpvalue(index: number, value: Value): void {
    this.joinUpvalue(index, new Box(value));
  }

  trace(tracer: Tracer): void {
    const { upvalueCount } = this.routine;
    tracer.count(CLOSURE_BYTES + UPVALUE_BYTES * upvalueCount);
    tracer.visitPrototype(this.prototype);
    tracer.visit(this.alteration as Value);
    for (let index = 0; index < upvalueCount; index++) {
      const box = this.upvalueCell(index);
      box.value = tracer.visit(box.value);
    }
  }
}

const invokeLater: Step<{ closure: LuaClosure; args: readonly Value[] }> = step("jit.invoke", ({ closure, args }) =>
  closure.invoke(args),
);
