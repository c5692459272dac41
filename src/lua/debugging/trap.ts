/** Halts machines where a debugger may want to stop. The debugger then decides, with the whole stack in view. */
import type { Prototype } from "../compile/prototype.js";
import type { LuaFrame } from "../jit/frame.js";
import type { Routine } from "../jit/routine.js";
import type { Activation } from "../runtime/frames.js";
import type { Thread } from "../runtime/thread.js";
import type { Value } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";
import type { Watcher } from "../runtime/watcher.js";
import { Stop, stopsOf } from "./stops.js";
import { type Write, wasMade, writesAhead } from "./writes.js";

export interface Halt {
  /** The coroutine that is running. */
  readonly thread: Thread;
  readonly stop: Stop;
  /** It is in a list, since it may be nil. */
  readonly error?: readonly [Value];
  /** Those that the last instruction made to any of the keys. */
  readonly writes: readonly Write[];
}

/** What a debugger is looking for at the moment. */
export interface Interest {
  /** In other coroutines, `at` is asked only in pinned functions and in `frames`. */
  everywhere(thread: Thread): boolean;
  readonly frames: ReadonlySet<Activation>;
  readonly errors: boolean;
  /** Keys whose writes it wants to hear of. Only traced calls' are seen. */
  readonly keys: readonly Value[];
  at(prototype: Prototype, pc: number, stop: Stop, call: Activation): boolean;
  wrote(write: Write): boolean;
}

const NO_WRITES: readonly Write[] = [];

const no = (): boolean => false;

const NO_INTEREST: Interest = { everywhere: no, frames: new Set(), errors: false, keys: [], at: no, wrote: no };

export class Trap implements Watcher {
  interest = NO_INTEREST;
  private halt: Halt | undefined;
  /** The coroutine that has halted, which must get past that place when it goes on. */
  private passing: Thread | undefined;
  /** What the last instruction of a coroutine may have written. A slice can end before its next. */
  private readonly expected = new WeakMap<Thread, readonly Write[]>();
  private routine: Routine | undefined;
  private stops: Uint8Array = new Uint8Array();

  get seesAll(): boolean {
    return this.interest.everywhere(vm.thread);
  }

  get isHalted(): boolean {
    return this.halt !== undefined;
  }

  takeHalt(): Halt {
    const halt = this.halt as Halt;
    this.halt = undefined;
    return halt;
  }

  traces(call: Activation): boolean {
    const { isPinned } = (call as LuaFrame).fn.routine;
    return isPinned || vm.thread === this.passing || this.interest.frames.has(call) || this.seesAll;
  }

  haltsAt(call: Activation): boolean {
    const frame = call as LuaFrame;
    const { interest } = this;
    const { routine } = frame.fn;
    if (routine !== this.routine) [this.routine, this.stops] = [routine, stopsOf(routine)];
    const stop: Stop = this.stops[frame.ip];
    if (stop !== Stop.Never && !this.passes()) {
      const writes = interest.keys.length === 0 ? NO_WRITES : this.takeWrites();
      const isWanted = writes.some(interest.wrote) || interest.at(routine.prototype, frame.pc, stop, frame);
      if (isWanted && this.haltWith({ thread: vm.thread, stop, writes })) return true;
    }
    const ahead = interest.keys.length === 0 ? undefined : writesAhead(frame, interest.keys);
    if (ahead) this.expected.set(vm.thread, ahead);
    return false;
  }

  haltsOn(thread: Thread, error: Value): boolean {
    this.expected.delete(thread);
    return (
      !this.passes() &&
      this.interest.errors &&
      this.haltWith({ thread, stop: Stop.Never, error: [error], writes: NO_WRITES })
    );
  }

  private passes(): boolean {
    if (vm.thread !== this.passing) return false;
    this.passing = undefined;
    return true;
  }

  private takeWrites(): readonly Write[] {
    const expected = this.expected.get(vm.thread);
    this.expected.delete(vm.thread);
    return expected?.filter(wasMade) ?? NO_WRITES;
  }

  /** Lua that a host function has called back cannot be paused. */
  private haltWith(halt: Halt): boolean {
    if (vm.universe.isNested()) return false;
    this.halt = halt;
    this.passing = halt.thread;
    return true;
  }
}
