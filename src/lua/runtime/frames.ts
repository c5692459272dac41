/**
 * Suspension, the one mechanism behind coroutines, pre-emption, errors, deep recursion and the debug library.
 *
 * Calls are ordinary JavaScript calls. One that cannot finish sets a signal and returns `SUSPEND`; each caller in
 * turn saves what it still has to do as a `Frame` and returns `SUSPEND` too. The driver then acts on the signal, and
 * later runs the innermost frame and hands its result to the next. Frames are plain data, and refer to native code
 * only through named steps.
 */
import { LuaError } from "../errors.js";
import type { Thread } from "./thread.js";
import { type Callable, type Result, type Returned, SUSPEND, type Tracer, type Value } from "./values.js";
import { detach, endQuantum, MemoryNeeded, Signal, spend, vm } from "./vm.js";

/** One call in progress, as the debug library sees it. */
export interface Activation {
  readonly fn: Callable;
  /** The instruction in progress, or -1 for a native function. */
  readonly pc: number;
  /** Whether a tail call put this function in the place of its caller. */
  readonly tail: boolean;
  getRegister(index: number): Value;
  setRegister(index: number, value: Value): void;
  varargs(): Value[];
}

const NO_ACTIVATIONS: Activation[] = [];

export const FRAME_BYTES = 96;

export abstract class Frame {
  /** How many calls this frame stands for. It must not change while the frame is on a thread. */
  get size(): number {
    return 0;
  }

  /** Whether it stands for one call which, without a hook, would only return the result that it is given. */
  get passesOn(): boolean {
    return false;
  }

  /** Carries on, given the result of whatever this frame was waiting for. */
  abstract resume(result: Returned): Result;

  abstract trace(tracer: Tracer): void;

  /** Innermost first. */
  activations(): Activation[] {
    return NO_ACTIVATIONS;
  }

  /** Called when an error unwinds past this frame. */
  discard(_thread: Thread): void {}
}

export function save(frame: Frame): typeof SUSPEND {
  vm.unwound[vm.unwoundCount++] = frame;
  vm.unwoundCalls += frame.size;
  return SUSPEND;
}

/** `save`, for a frame that stands for one call. */
export function saveCall(frame: Frame): typeof SUSPEND {
  vm.unwound[vm.unwoundCount++] = frame;
  vm.unwoundCalls++;
  return SUSPEND;
}

export const lastSaved = (): Frame | undefined => (vm.unwoundCount > 0 ? vm.unwound[vm.unwoundCount - 1] : undefined);

export function signal(reason: Signal, payload?: unknown): typeof SUSPEND {
  vm.signal = reason;
  vm.payload = payload;
  return SUSPEND;
}

/** Saving the frames and going round by the driver takes about this long. */
const UNWIND_FUEL = 120;

/** For a native that has to see the stack: has the frames of the running coroutine saved, or those of its resumers too. */
export function unwind(reason: Signal.Unwind | Signal.Regroup = Signal.Unwind): void {
  spend(UNWIND_FUEL);
  signal(reason);
}

/** Gives way to the scheduler or the census. */
export const preempt = (): typeof SUSPEND => signal(Signal.Pause);

/** The rest of a native function's work. Its state is plain data: objects, arrays and Lua values. */
export interface Step<State> {
  readonly name: string;
  readonly run: (state: State, result: Returned) => Result;
}

const steps = new Map<string, Step<never>>();

export function step<State>(name: string, run: Step<State>["run"]): Step<State> {
  const defined = { name, run };
  steps.set(name, defined);
  return defined;
}

export const stepNamed = (name: string): Step<never> | undefined => steps.get(name);

export class StepFrame<State> extends Frame {
  constructor(
    readonly step: Step<State>,
    public state: State,
  ) {
    super();
  }

  resume(result: Returned): Result {
    return runStep(this.step, this.state, result);
  }

  trace(tracer: Tracer): void {
    tracer.count(FRAME_BYTES);
    this.state = tracer.visit(this.state as Value) as State;
  }
}

/** Runs a step, turning what it throws into a signal. */
export function runStep<State>(next: Step<State>, state: State, result?: Returned): Result {
  try {
    return next.run(state, result);
  } catch (thrown) {
    if (!(thrown instanceof MemoryNeeded)) return raiseThrown(thrown, next.name);
    makeRoom(thrown.bytes);
    continueIn(restoreResult, result);
    return continueIn(next, state);
  }
}

/** Hands on its state in place of the result that it is given. */
export const restoreResult = step<Returned>("restoreResult", (result) => result);

/** For a native that has just been given `SUSPEND`: the result that it was waiting for will go to `next`. */
export const continueIn = <State>(next: Step<State>, state: State): typeof SUSPEND => save(new StepFrame(next, state));

/** Hands `result` to `next`, now or once it is ready. */
export function andThen<State>(result: Result, next: Step<State>, state: State): Result {
  return result === SUSPEND ? continueIn(next, state) : runStep(next, state, result);
}

export function pause<State>(next: Step<State>, state: State): typeof SUSPEND {
  preempt();
  return continueIn(next, state);
}

/** Blocks the machine's task until `promise` has settled. */
export function waitFor<State>(promise: Promise<unknown>, next: Step<State>, state: State): typeof SUSPEND {
  signal(Signal.Wait, promise);
  return continueIn(next, state);
}

/** Asks for a census, after which the memory error is raised unless `bytes` more would fit. */
export function makeRoom(bytes: number): typeof SUSPEND {
  vm.universe.memory.demand(bytes);
  endQuantum();
  return preempt();
}

/** As a level: the innermost function that is written in Lua. */
export const NEAREST_LUA = -1;

/** An error on its way to the driver, which can see the frames that the message needs. */
export class Raised {
  /**
   * @param level Whose position goes before a string: 0 for nobody's, 1 for the raising function's caller's.
   * @param operand For a type error, the verb, and which operand of the instruction in progress had type `value`.
   */
  constructor(
    readonly value: Value,
    readonly level: number,
    readonly operand?: { readonly verb: string; readonly index: number },
  ) {}
}

export const raise = (value: Value, level = 0): typeof SUSPEND => signal(Signal.Raise, new Raised(value, level));

/** Raises an error of the language itself, at the position of the Lua code that is running. */
export const fail = (message: string): typeof SUSPEND => raise(message, NEAREST_LUA);

/** For a host function that returns a message, instead of throwing it: see `MachineOptions.advise`. */
export const advise = (message: string): string => vm.universe.options.advise?.(message) ?? message;

/** A JavaScript `throw` takes a couple of microseconds. */
const THROW_FUEL = 600;

/** Raises what a native threw. Anything but a `LuaError` is a fault of the host, and Lua learns nothing of it. */
export function raiseThrown(thrown: unknown, where: string, level = NEAREST_LUA): typeof SUSPEND {
  spend(THROW_FUEL);
  if (thrown instanceof LuaError) return raise(detach(advise(thrown.message)), thrown.level ?? level);
  vm.universe.options.onInternalError?.(thrown);
  return fail(`internal error in '${where}'`);
}
