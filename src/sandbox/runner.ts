/** Runs a sandbox's calls one at a time, on its fuel. */
import {
  type Failure,
  type HostValue,
  isFunction,
  isTable,
  LONGEST_PREPAID,
  LuaError,
  type LuaValue,
  type Machine,
  spendFuel,
  type Task,
} from "../lua/index.js";
import { type Boundary, running } from "./boundary.js";
import { Bucket, ENDLESS, type SavedBucket } from "./bucket.js";
import { Call, PendingCall } from "./call.js";
import { errorFrom, readable, ScriptError } from "./errors.js";
import { Export, isPlain } from "./from-lua.js";
import type { Configuration } from "./options.js";
import { type Failed, type Finished, failed, finished, type Outcome, PAUSED } from "./outcome.js";
import type { Script } from "./script.js";

export interface SavedRunner {
  readonly bucket: SavedBucket;
  readonly queue: readonly Call[];
  readonly sleeping: readonly Call[];
}

/** So many numbers are within any sensible `copySize`, and cost nothing to hand over. */
const FEW = 8;

const DESCRIPTION_FUEL = 2000;

const IDLE = finished([]);
const NO_RESULTS: readonly LuaValue[] = [];

/** Reading a table, or a long string, can change the machine's accounts. */
const needsMachine = (value: LuaValue): boolean =>
  typeof value === "string" ? value.length > LONGEST_PREPAID : isTable(value);

const isFreshReload = ({ reload, reserve }: Call): boolean => reload !== undefined && reserve > 0;

/** A debugger, which can halt the script anywhere. */
export interface Supervisor {
  /** Nothing runs meanwhile. */
  readonly isHalted: boolean;
  /** Whether the call at the front was halted, and so has yet to reach a place where its fuel could have run out. */
  readonly isMidway: boolean;
  supervise(task: Task, fuel: number): ReturnType<Task["run"]>;
}

export class Runner {
  supervisor: Supervisor | undefined = undefined;
  readonly bucket: Bucket;
  /** The last fault of a host function in the present run. */
  fault: unknown = undefined;
  /** What the call at the front was waiting for, when it last ran. */
  waiting: Promise<void> | undefined = undefined;
  private queue: Call[] = [];
  /** Calls that have yielded. They wait for the next tick, and hold up no other. */
  private sleeping: Call[] = [];
  private current: Call | undefined = undefined;
  /** What the running call may use, counted as `ownFuel` is. */
  private ceiling = 0;

  constructor(
    private readonly machine: Machine,
    private readonly boundary: Boundary,
    private readonly configuration: Configuration,
    private readonly script: Script,
  ) {
    this.bucket = new Bucket(configuration.fuel, configuration.fuelBucket);
  }

  /** Whether Lua is running, so that whoever asks is one of its own host functions. */
  get isRunning(): boolean {
    return this.current !== undefined;
  }

  get isBusy(): boolean {
    return this.queue.length + this.sleeping.length > 0;
  }

  get fuelLeft(): number {
    return Math.max(this.isRunning ? this.ceiling - this.ownFuel : this.bucket.allowance, 0);
  }

  /** The unfinished calls, in the order in which they are saved. */
  get calls(): readonly Call[] {
    return [...this.queue, ...this.sleeping];
  }

  /** The fuel that a script cannot foresee, and that never makes it fail: see `Bucket`. */
  private get overhead(): number {
    return this.machine.censusFuel + this.machine.compileFuel;
  }

  private get ownFuel(): number {
    return this.machine.fuelUsed - this.overhead;
  }

  private get hasRoom(): boolean {
    return this.queue.length + this.sleeping.length < this.configuration.limits.callQueue;
  }

  /** Queues a call, and runs until it has ended. */
  submit(call: Call): Outcome {
    if (!this.hasRoom && call.reload === undefined) {
      const earlier = this.advance(undefined);
      if (earlier.status === "failed") return earlier;
      if (!this.hasRoom) return this.refusal();
    }
    this.insert(call);
    return this.advance(call);
  }

  /** Queues a call with an outcome of its own. */
  start(call: Call): PendingCall {
    const pending = this.watch(call);
    if (!this.hasRoom && call.reload === undefined) pending.update(this.refusal());
    else {
      this.insert(call);
      this.resume(call);
    }
    return pending;
  }

  /**
   * Runs a call that has an outcome of its own, unless that could lose the failure of one ahead of it. A reload does
   * not wait for one that it is about to replace.
   */
  resume(call: Call): void {
    const ahead = this.queue.indexOf(call);
    const isClear = this.queue.slice(0, ahead).every(({ pending, reload }) => pending ?? (reload && call.reload));
    if (ahead >= 0 && isClear) this.advance(call);
  }

  watch(call: Call): PendingCall {
    return new PendingCall(call, () => this.cancel((other) => other === call));
  }

  /** Wakes the calls that yielded, and runs. `call` is dropped if the last tick's call has not ended. */
  tick(call: Call | undefined): Outcome {
    if (this.sleeping.length > 0) for (const woken of this.sleeping.splice(0)) this.insert(woken);
    if (call === undefined) return this.advance(undefined);
    const unfinished = this.queue.find(({ kind }) => kind === "tick");
    return unfinished === undefined ? this.submit(call) : this.advance(unfinished);
  }

  /** Runs the queue until `last` ends or one fails. Without it, that is the call which is now at the back. */
  advance(last: Call | undefined = this.queue.at(-1)): Outcome {
    if (this.isRunning || this.supervisor?.isHalted) return PAUSED;
    this.waiting = undefined;
    while (this.queue.length > 0) {
      const call = this.queue[0];
      const { pending } = call;
      const outcome = this.run(call);
      if (!call.yielded && (outcome.status === "paused" || outcome.status === "waiting")) {
        pending?.update(outcome);
        if (outcome.status === "waiting") this.waiting = outcome.ready;
        return outcome;
      }
      this.conclude(call, outcome);
      if (pending === undefined && (call === last || outcome.status === "failed")) return outcome;
      if (call === last) break;
    }
    return this.isBusy ? PAUSED : IDLE;
  }

  save(): SavedRunner {
    const plain = (call: Call): Call => ({ ...call, pending: undefined });
    return { bucket: this.bucket.save(), queue: this.queue.map(plain), sleeping: this.sleeping.map(plain) };
  }

  restore({ bucket, queue, sleeping }: SavedRunner): void {
    const revive = (saved: Call): Call => Object.assign(new Call(saved.plan, saved.kind), saved);
    this.bucket.restore(bucket);
    this.queue = queue.map(revive);
    this.sleeping = sleeping.map(revive);
  }

  /** Abandons the calls that `chosen` picks, other than one that is running. */
  cancel(chosen: (call: Call) => boolean): void {
    for (const call of this.calls) {
      if (call === this.current || !chosen(call)) continue;
      call.task?.abort("cancelled");
      this.conclude(call, failed(new ScriptError("runtime", "cancelled")));
    }
  }

  /** Ends a paused call as if its fuel had run out. */
  exhaust(call: Call): void {
    this.conclude(call, this.outOfFuel(call.task as Task));
  }

  /** Runs the host's own Lua to its end, outside the queue. Throws its error. */
  runUnmetered(fn: LuaValue, args: readonly HostValue[]): void {
    const call = new Call(undefined, "load");
    call.reserve = ENDLESS;
    const outcome = this.runTask(call, this.machine.start(fn, args)) as Outcome;
    if (outcome.status === "failed") throw outcome.error;
    if (outcome.status !== "finished") throw new Error("A prelude must not yield, or wait for a promise.");
  }

  /** Calls a function from inside one of the script's host functions. It may overdraw the fuel by one bucket. */
  invoke(fn: LuaValue, args: readonly HostValue[]): Finished | Failed {
    const task = this.machine.start(fn, args);
    const outcome = task.runNested(this.configuration.fuelBucket);
    switch (outcome.status) {
      case "finished":
        return this.deliver(outcome.values, "running");
      case "failed":
        return failed(errorFrom(outcome.failure, outcome.failure.kind, this.fault));
      case "paused":
        return this.outOfFuel(task);
      default:
        return failed(errorFrom(task.abort("a function that the host calls back cannot yield or wait"), "runtime"));
    }
  }

  /** Converts values for the host, at the expense of a call that has ended, the one that is running, or nobody. */
  deliver(values: readonly LuaValue[], payer?: Call | "running"): Finished | Failed {
    if (values.length <= FEW && values.every(isPlain)) return finished(values.slice());
    const conversion = new Export(this.boundary, false);
    try {
      if (values.length === 1 && !needsMachine(values[0])) return finished([conversion.convert(values[0])]);
      return finished(this.convertAll(values, conversion));
    } catch (thrown) {
      if (!(thrown instanceof LuaError)) throw thrown;
      return failed(new ScriptError("memory", readable(thrown.message)));
    } finally {
      if (payer === "running") spendFuel(conversion.fuel);
      else if (payer !== undefined) this.pay(payer, conversion.fuel, 0);
    }
  }

  private convertAll(values: readonly LuaValue[], conversion: Export): unknown[] {
    const convert = (): unknown[] => values.map((value) => conversion.convert(value));
    return values.some(needsMachine) ? this.machine.within(convert) : convert();
  }

  /** Reloads go first, then interrupts, each in order. */
  private insert(call: Call): void {
    const { queue } = this;
    if (call.kind !== "interrupt" && call.reload === undefined) queue.push(call);
    else {
      const staysAhead = (other: Call): boolean => isFreshReload(other) || (!call.reload && other.kind === "interrupt");
      queue.splice(queue.findLastIndex(staysAhead) + 1, 0, call);
    }
  }

  private refusal(): Failed {
    const { callQueue } = this.configuration.limits;
    return failed(new ScriptError("fuel", `too many unfinished calls (limit: callQueue = ${callQueue})`));
  }

  /** Takes a call out of the queue, when it has ended or yielded. */
  private conclude(call: Call, outcome: Outcome): void {
    const { reload, pending } = call;
    if (this.queue[0] === call) this.queue.shift();
    else
      [this.queue, this.sleeping] = [this.queue, this.sleeping].map((calls) => calls.filter((other) => other !== call));
    if (outcome.status === "paused") this.sleeping.push(call);
    if (outcome.status === "failed") this.script.fail(call);
    else if (reload !== undefined) {
      const isOld = (other: Call): boolean =>
        other !== call && !isFreshReload(other) && (other.task !== undefined || other.kind === "load");
      this.script.replace(call, this.calls.filter(isOld));
      this.cancel(isOld);
      call.pending = undefined;
      call.reserve = 0;
    }
    pending?.update(reload !== undefined && outcome.status === "paused" ? IDLE : outcome);
  }

  /** Takes one call as far as it can go. */
  private run(call: Call): Outcome {
    call.yielded = false;
    for (let results = NO_RESULTS; ; call.task = undefined) {
      if (call.task === undefined) {
        const stage = this.script.stageOf(call, results);
        if ("error" in stage) return stage;
        call.task = this.machine.start(stage.fn, stage.args);
        call.plan = stage.next;
      }
      const outcome = this.runTask(call, call.task);
      if (!Array.isArray(outcome)) return outcome as Outcome;
      results = outcome;
    }
  }

  /** Answers the task's results if it has finished and the call has another stage. */
  private runTask(call: Call, task: Task): Outcome | readonly LuaValue[] {
    const { bucket } = this;
    const { reserve } = call;
    const fuel = reserve || bucket.level;
    this.ceiling = this.ownFuel + (call.allowance ?? (reserve || bucket.allowance));
    const outcome = fuel > 0 || this.supervisor?.isMidway ? this.enter(call, task, fuel) : PAUSED;
    call.allowance = undefined;

    switch (outcome.status) {
      case "finished":
        if (call.scratch !== undefined) this.script.keep(call);
        if (call.plan !== undefined) return outcome.values;
        return this.deliver(outcome.values, call);
      case "failed": {
        const { fault } = this;
        return failed(errorFrom(this.describe(outcome.failure, call), outcome.failure.kind, fault));
      }
      case "yielded":
        task.send([]);
        call.yielded = true;
        return PAUSED;
      case "paused":
        if (this.configuration.outOfFuel !== "fail") return PAUSED;
        call.allowance = this.ceiling - this.ownFuel;
        if (call.allowance >= 1 || this.supervisor?.isHalted) return PAUSED;
        if (reserve === 0) bucket.empty();
        return this.outOfFuel(task);
      default:
        return outcome;
    }
  }

  private pay(call: Call, used: number, overhead: number): void {
    const owed = Math.max(used - call.reserve, 0);
    call.reserve -= used - owed;
    this.bucket.take(owed, Math.min(overhead, owed));
  }

  private outOfFuel(task: Task): Failed {
    const { fuel, fuelBucket } = this.configuration;
    return failed(errorFrom(task.abort(`out of fuel (limit: fuel = ${fuel}, fuelBucket = ${fuelBucket})`), "fuel"));
  }

  /** A table that was raised may describe itself with `__tostring`, if that takes little fuel and does not wait. */
  private describe(failure: Failure, call: Call): Failure {
    const { value } = failure;
    const describer = isTable(value) ? value.getMetatable()?.get("__tostring") : undefined;
    if (!isFunction(describer)) return failure;
    const task = this.machine.start(describer, [value]);
    const outcome = this.enter(call, task, DESCRIPTION_FUEL);
    if (outcome.status !== "finished" && outcome.status !== "failed") task.abort("cancelled");
    const message = outcome.status === "finished" ? outcome.values[0] : undefined;
    return typeof message === "string" ? { ...failure, message } : failure;
  }

  /** Runs a task at a call's expense. */
  private enter(call: Call, task: Task, fuel: number): ReturnType<Task["run"]> {
    const { machine, overhead } = this;
    const { fuelUsed } = machine;
    const outer = running.boundary;
    this.fault = undefined;
    this.current = call;
    running.boundary = this.boundary;
    try {
      return this.supervisor ? this.supervisor.supervise(task, fuel) : task.run({ fuel });
    } finally {
      running.boundary = outer;
      this.current = undefined;
      this.pay(call, machine.fuelUsed - fuelUsed, this.overhead - overhead);
    }
  }
}
