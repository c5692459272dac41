/** The top of the stack: runs one call into a machine within a budget, and acts on the signals that stop it all. */
import { adopt, adoptAll, unpackParcels } from "../host/adopt.js";
import { hasParcel } from "../host/parcel.js";
import type { HostValue } from "../host/values.js";
import type { Budget, Failure, Outcome, Task } from "../machine.js";
import { createThread, returnToParent, runThread, takePayload } from "./driver.js";
import { NEAREST_LUA, raise, restoreResult, type Step, StepFrame, step } from "./frames.js";
import type { LuaMachine } from "./lua-machine.js";
import { runFinalizers } from "./memory.js";
import { describeFailure } from "./messages.js";
import type { Thread } from "./thread.js";
import { listOf, NOTHING, type Returned, SUSPEND, type Value } from "./values.js";
import { drawQuantum, endQuantum, isSliceOver, mustPause, roomForFrames, Signal, vm } from "./vm.js";

const PAUSED: Outcome = { status: "paused" };

/** Each nested task has JavaScript stack of its own, above that of the host function that runs it. */
const NESTED_STACK_WORDS = 2048;
const MOST_NESTED = 16;

/** These keep the meters exact, and the headroom a small integer. */
const MOST_OVERDRAFT = 2 ** 50;
const MOST_BORROWED_BYTES = 2 ** 29;

const raiseHere = step<{ message: string; level: number }>("raise", ({ message, level }) => raise(message, level));

export class LuaTask implements Task {
  /** The innermost coroutine, in a list that the census takes as a root. */
  readonly held: [Thread];
  private waiting: Outcome | undefined = undefined;
  private ended: Outcome | undefined = undefined;

  /** @param input What the host has sent, and the root has yet to receive. */
  constructor(
    private readonly machine: LuaMachine,
    readonly root: Thread,
    innermost: Thread,
    public input: readonly HostValue[] | undefined,
  ) {
    this.held = [innermost];
    machine.universe.retained.push(this.held);
  }

  static start(machine: LuaMachine, body: Value, args: readonly HostValue[]): LuaTask {
    const root = createThread(body);
    // Only the host resumes a task's own coroutine, so to Lua it is never suspended.
    root.status = "running";
    return new LuaTask(machine, root, root, args);
  }

  /** One that is saved while it waits comes back no longer waiting, and its next step finds the work unfinished. */
  get canBeSaved(): boolean {
    return this.ended === undefined;
  }

  send(values: readonly HostValue[]): void {
    this.input = values;
  }

  interrupt(message: string): void {
    this.waiting = undefined;
    this.inject(raiseHere, { message, level: NEAREST_LUA });
  }

  abort(message: string): Failure {
    return this.machine.within(() => this.fail(message));
  }

  run(budget: Budget): Outcome {
    if (this.ended !== undefined) return this.ended;
    if (this.waiting !== undefined) return this.waiting;
    const { machine } = this;
    if (machine.stopped !== undefined) return { status: "failed", failure: this.abort(machine.stopped) };
    if (machine.isBeingSaved) return PAUSED;
    machine.enter(budget);
    vm.thread = this.held[0];
    // Whoever gave the budget has just looked at the clock.
    if (vm.headroom >= 0) drawQuantum();
    try {
      return this.drive();
    } catch (thrown) {
      // The host called in with its own stack nearly full, or the runtime has a fault. Frames have been lost.
      vm.unwound = roomForFrames();
      vm.unwoundCount = vm.unwoundCalls = 0;
      machine.universe.options.onInternalError?.(thrown);
      return this.stopMachine("internal error");
    } finally {
      this.held[0] = vm.thread;
      machine.leave();
    }
  }

  /**
   * No census can be taken meanwhile, since the callers' frames have not been saved. So the outermost nested task
   * borrows room for as much again as the memory limit, and fails if it allocates more.
   */
  runNested(overdraft: number): Outcome {
    const { machine } = this;
    if (machine.nested >= MOST_NESTED) return { status: "failed", failure: this.fail("too many nested callbacks") };
    const { thread, stack } = vm;
    const fuel = machine.nested === 0 ? Math.min(overdraft, MOST_OVERDRAFT) : 0;
    const bytes = machine.nested === 0 ? Math.min(machine.universe.memory.limit, MOST_BORROWED_BYTES) | 0 : 0;
    const borrow = (sign: 1 | -1): void => {
      endQuantum();
      machine.nested += sign;
      machine.spent += sign * fuel;
      vm.spare += sign * fuel;
      machine.universe.memory.granted += sign * bytes;
      vm.headroom += sign * bytes;
    };
    borrow(1);
    vm.thread = this.root;
    vm.stack = NESTED_STACK_WORDS;
    try {
      return this.drive();
    } finally {
      this.held[0] = vm.thread;
      vm.thread = thread;
      vm.stack = stack;
      borrow(-1);
    }
  }

  private drive(): Outcome {
    if (this.input !== undefined) this.receive(this.input);
    let counts = vm.universe.memory.isCounting;
    for (;;) {
      if (counts) {
        if (this.machine.nested > 0) return { status: "failed", failure: this.fail(vm.universe.memory.message) };
        const stopped = this.takeCensus();
        if (stopped !== undefined) return stopped;
      }
      const { thread } = vm;
      const input = thread.pending;
      thread.pending = NOTHING;
      thread.depthBelow = 0;
      for (let { parent } = thread; parent !== undefined; { parent } = parent) thread.depthBelow += parent.depth;
      const result = runThread(thread, input, false);
      counts = false;
      if (result !== SUSPEND) {
        if (thread === this.root) return this.conclude(result);
        returnToParent(thread).pending = result;
      } else if (vm.signal === Signal.Wait) return this.wait(takePayload() as Promise<unknown>);
      else if (vm.signal === Signal.Halt) return PAUSED;
      else if (vm.signal === Signal.Regroup) {
        if (isSliceOver()) return PAUSED;
      } else if (vm.headroom < 0) counts = true;
      else if (mustPause()) return PAUSED;
    }
  }

  private receive(input: readonly HostValue[]): void {
    this.input = undefined;
    if (hasParcel(input)) this.root.push(new StepFrame(unpackParcels, { input }));
    else this.root.pending = input.length === 1 ? adopt(input[0]) : adoptAll(input);
  }

  /** Returns an outcome if the task cannot go on yet, or at all. */
  private takeCensus(): Outcome | undefined {
    const { memory } = vm.universe;
    this.held[0] = vm.thread;
    // What is not counted must not be kept.
    vm.spareFrames = undefined;
    const before = this.machine.fuelUsed;
    const verdict = memory.count();
    this.machine.censusFuel += this.machine.fuelUsed - before;
    if (verdict === undefined) return PAUSED;
    const { message } = memory;
    if (verdict === "fatal") return this.stopMachine(message);
    if (verdict === "over") this.inject(raiseHere, { message, level: 0 });
    if (memory.due.length > 0) this.inject(runFinalizers, undefined);
    const ready = vm.universe.options.memoryPool?.pace?.(memory.discarded);
    return ready && this.wait(ready);
  }

  /** Makes the innermost coroutine run a step before it carries on. */
  private inject<State>(next: Step<State>, state: State): void {
    const [thread] = this.held;
    thread.push(new StepFrame(restoreResult, thread.pending));
    thread.push(new StepFrame(next, state));
  }

  private wait(promise: Promise<unknown>): Outcome {
    const settle = (): void => {
      if (this.waiting === waiting) this.waiting = undefined;
    };
    const waiting: Outcome = { status: "waiting", ready: promise.then(settle, settle) };
    this.waiting = waiting;
    return waiting;
  }

  private conclude(result: Returned): Outcome {
    const { root } = this;
    if (root.status === "suspended") {
      root.status = "running";
      return { status: "yielded", values: listOf(result) };
    }
    if (root.failed) return this.end({ status: "failed", failure: describeFailure(root, result as Value) });
    return this.end({ status: "finished", values: listOf(result) });
  }

  private stopMachine(message: string): Outcome {
    this.machine.stopped = message;
    return { status: "failed", failure: this.fail(message) };
  }

  private fail(message: string): Failure {
    const failure = describeFailure(this.held[0], message);
    for (let thread: Thread | undefined = this.held[0]; thread !== undefined; thread = thread.parent) {
      thread.status = "dead";
      thread.unwindTo(0);
    }
    this.end({ status: "failed", failure });
    return failure;
  }

  private end(outcome: Outcome): Outcome {
    this.ended = outcome;
    this.machine.universe.release(this.held);
    return outcome;
  }
}
