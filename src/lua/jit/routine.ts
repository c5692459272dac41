import type { Prototype } from "../compile/prototype.js";
import type { Sliced } from "../runtime/sliced.js";
import type { Result, Returned, Value } from "../runtime/values.js";
import { FRAME_WORDS, vm } from "../runtime/vm.js";
import type { LuaFrame } from "./frame.js";
import { A, Kind, SCRATCH_REGISTERS } from "./instructions.js";
import type { Link } from "./links.js";
import { type Lowered, lower } from "./lower.js";

/** A translation of a function from its start, called as a method of the closure. */
export type Entry = (...args: Value[]) => Result;

/** What a piece of code returns when it has left the frame at an instruction for some other piece to run. */
export const LEFT = Symbol("left");

export type Outcome = Result | typeof LEFT;

/** A translation of a loop, or of the rest of one, which takes over from the interpreter. */
export type Region = (frame: LuaFrame) => Outcome;

/** A translation of the code after a call, which takes the call's result when a saved frame is resumed. */
export type Sequel = (frame: LuaFrame, result: Returned) => Outcome;

/** Stands in for a list of regions or sequels until there is one. */
export const NO_TRANSLATIONS: undefined[] = new Array(0);

/** Everything that the engine derives from one compiled function. Machines share it, and it holds no value of theirs. */
export class Routine {
  // What each interpreted call reads comes first, so that it lies together in memory.
  entry: Entry | undefined = undefined;
  /** The link at which a call starts, once the function is warm. */
  body: Link | undefined = undefined;
  /** What a call pays before that link. */
  toll = 0;
  /** Its calls and the rounds of its loops. */
  heat = 0;
  /** The JavaScript stack that one call takes. */
  readonly words = FRAME_WORDS + 2 * this.prototype.registers;
  /** How many registers a frame needs. */
  readonly size = this.prototype.registers + SCRATCH_REGISTERS;
  readonly params = this.prototype.params;
  readonly isVararg = this.prototype.isVararg;
  readonly upvalueCount = this.prototype.upvalues.length;
  /** Where a new closure gets each box: a register of the function that makes it or, complemented, an upvalue. */
  readonly captures: readonly number[] = this.prototype.upvalues.map(({ inStack, index }) =>
    inStack ? index : ~index,
  );
  /** Nothing until the first call has lowered it. */
  lowered = undefined as unknown as Lowered;
  /** By the instruction that they start at, and by the call that they follow. */
  regions = NO_TRANSLATIONS as (Region | undefined)[];
  sequels = NO_TRANSLATIONS as (Sequel | undefined)[];
  /** The interpreter's form of each instruction that has been reached. Nothing until it is warm. */
  links: (Link | undefined)[] | undefined = undefined;
  /** How often each instruction was a place to enter a region. */
  visits = undefined as unknown as Int32Array;
  /** What the next visit counts for, besides itself: see `calculate`. */
  extraHeat = 0;
  /** How often some piece of it has become hot and been found too large to translate yet. */
  timesHot = 0;
  /** For each instruction, 0 until it has run, and then `HAS_RUN` or the number of the intrinsic that it called. */
  seen = undefined as unknown as Uint8Array;
  /** How often its translations have come to an instruction that they left out. */
  detours = 0;
  /** How many of its instructions have been translated, counting each copy. */
  translated = 0;
  /** Whether a debugger wants to see its calls. It then has no `entry` or `body`. */
  isPinned = false;
  private lowering: Sliced<Lowered> | undefined = undefined;
  children: Routine[] | undefined = undefined;

  constructor(readonly prototype: Prototype) {}

  child(index: number): Routine {
    this.children ??= new Array(this.prototype.childCount);
    this.children[index] ??= routineOf(this.prototype.child(index));
    return this.children[index];
  }

  /** Lowers the function. Answers false if the slice ends first. It costs no fuel, since only the first caller pays. */
  prepare(): boolean {
    while (this.lowered === undefined) {
      this.lowering ??= lower(this.prototype);
      const { done, value } = this.lowering.next();
      if (done) {
        this.lowered = value;
        this.lowering = undefined;
        this.toll = value.code[0] === Kind.Toll ? value.code[A] : 0;
        this.visits = new Int32Array(value.count);
        this.seen = new Uint8Array(value.count);
      } else if (vm.expired?.()) return false;
    }
    return true;
  }
}

const routines = new WeakMap<Prototype, Routine>();

/** A debugger is told of each routine as it comes into use. */
export const lookups = { listener: undefined as ((routine: Routine) => void) | undefined };

export function routineOf(prototype: Prototype): Routine {
  let routine = routines.get(prototype);
  if (routine === undefined) {
    routine = new Routine(prototype);
    routines.set(prototype, routine);
  }
  lookups.listener?.(routine);
  return routine;
}
