/** Runs a sandbox's calls one at a time, in order, on its fuel. */
import {
  type Compiled,
  type Failure,
  type HostValue,
  isFunction,
  isTable,
  LuaError,
  type LuaFunction,
  type LuaTable,
  type LuaValue,
  type Machine,
  type Task,
} from "../lua/index.js";
import { type Boundary, running } from "./boundary.js";
import { Bucket, type SavedBucket } from "./bucket.js";
import { errorFrom, readable, ScriptError } from "./errors.js";
import { Export, isPlain } from "./from-lua.js";
import type { Configuration, Source } from "./options.js";
import { type Failed, type Finished, failed, finished, type Outcome, PAUSED, type Waiting } from "./outcome.js";
import type { Compilation } from "./source.js";

/** What a call has yet to begin. It is plain data, so that a snapshot can hold it. */
export type Plan =
  | Loading
  | { readonly to: "run"; readonly script: Compiled }
  /** `globals` are those of a scratch call whose script has been run. */
  | {
      readonly to: "call";
      readonly target: string | LuaFunction;
      readonly args: readonly HostValue[];
      readonly globals?: LuaTable;
    };

export interface Loading {
  readonly to: "load";
  readonly source: Source;
  readonly name: string;
  /** It is left out of a snapshot, and made again. */
  compilation?: Compilation | Waiting;
}

/** In scratch mode, the chunk that every call runs first, and the globals that it made when it was loaded. */
export interface Scratch {
  readonly script: Compiled;
  readonly globals: LuaTable;
}

/** A Lua function to call. Once it has returned, `scratch` is kept, and the call goes on to `next` or ends. */
export interface Stage {
  readonly fn: LuaValue;
  readonly args: readonly HostValue[];
  readonly next?: Plan;
  readonly scratch?: Scratch;
}

export interface Planner {
  /** Asked when a call's turn comes, since what it names may not exist until then. After waiting it is asked again. */
  stageOf(plan: Plan): Stage | Waiting | Failed;
  keep(scratch: Scratch): void;
}

export interface SavedRunner {
  readonly bucket: SavedBucket;
  readonly queue: readonly Call[];
  readonly sleeping: readonly Call[];
}

export class Call {
  task: Task | undefined = undefined;
  /** The fuel that it may still use on its own work, if it fails when that is gone. */
  allowance: number | undefined = undefined;
  yielded = false;
  scratch: Scratch | undefined = undefined;

  constructor(
    public plan: Plan | undefined,
    readonly kind: "load" | "call" | "tick",
  ) {}
}

/** So many numbers are within any sensible `copySize`, and cost nothing to hand over. */
const FEW = 8;

const DESCRIPTION_FUEL = 2000;

const IDLE = finished([]);

export class Runner {
  readonly bucket: Bucket;
  /** While set, no queued call runs. */
  blocked: Waiting | undefined = undefined;
  /** Whether Lua is running, so that whoever asks is one of its own host functions. */
  isRunning = false;
  /** The last fault of a host function in the present run. */
  fault: unknown = undefined;
  private queue: Call[] = [];
  /** Calls that have yielded. They wait for the next tick, and hold up no other. */
  private sleeping: Call[] = [];
  /** What the running call may use, counted as `ownFuel` is. */
  private ceiling = 0;

  constructor(
    private readonly machine: Machine,
    private readonly boundary: Boundary,
    private readonly configuration: Configuration,
    private readonly planner: Planner,
  ) {
    this.bucket = new Bucket(configuration.fuel, configuration.fuelBucket);
  }

  get isBusy(): boolean {
    return this.queue.length + this.sleeping.length > 0;
  }

  get fuelLeft(): number {
    return Math.max(this.isRunning ? this.ceiling - this.ownFuel : this.bucket.allowance, 0);
  }

  private get ownFuel(): number {
    return this.machine.fuelUsed - this.machine.censusFuel;
  }

  /** Queues a call, and runs until it has ended. */
  submit(call: Call): Outcome {
    const { callQueue } = this.configuration.limits;
    if (this.queue.length + this.sleeping.length < callQueue) {
      this.queue.push(call);
      return this.advance(call);
    }
    const earlier = this.advance(undefined);
    if (earlier.status === "failed") return earlier;
    if (this.queue.length + this.sleeping.length < callQueue) return this.submit(call);
    return failed(new ScriptError("fuel", `too many unfinished calls (limit: callQueue = ${callQueue})`));
  }

  /** Wakes the calls that yielded, and runs. `plan` is dropped if the last tick's call has not ended. */
  tick(plan: Plan | undefined): Outcome {
    if (this.sleeping.length > 0) this.queue.push(...this.sleeping.splice(0));
    if (plan === undefined) return this.advance(undefined);
    const unfinished = this.queue.find((call) => call.kind === "tick");
    return unfinished === undefined ? this.submit(new Call(plan, "tick")) : this.advance(unfinished);
  }

  /** Runs the queue until `last` ends or one fails. Without it, that is the call which is now at the back. */
  advance(last: Call | undefined = this.queue.at(-1)): Outcome {
    if (this.isRunning) return PAUSED;
    if (this.blocked !== undefined) return this.blocked;
    while (this.queue.length > 0) {
      const call = this.queue[0];
      const outcome = this.run(call, this.bucket, this.configuration.outOfFuel === "fail");
      if (call.yielded) this.sleeping.push(call);
      else if (outcome.status === "paused" || outcome.status === "waiting") return outcome;
      this.queue.shift();
      if (call === last || outcome.status === "failed") return outcome;
    }
    return this.isBusy ? PAUSED : IDLE;
  }

  save(): SavedRunner {
    const plain = ({ plan, ...call }: Call): Call => ({
      ...call,
      plan: plan?.to === "load" ? { ...plan, compilation: undefined } : plan,
    });
    return { bucket: this.bucket.save(), queue: this.queue.map(plain), sleeping: this.sleeping.map(plain) };
  }

  restore({ bucket, queue, sleeping }: SavedRunner): void {
    this.bucket.restore(bucket);
    this.queue = [...queue];
    this.sleeping = [...sleeping];
  }

  /** Has the next tick carry on with a call that was run outside the queue, and yielded. */
  adopt(call: Call): void {
    this.sleeping.push(call);
  }

  /** Abandons the calls that `chosen` picks, other than one that is running. */
  cancel(chosen: (call: Call) => boolean): void {
    const current = this.isRunning ? this.queue[0] : undefined;
    const survives = (call: Call): boolean => {
      if (call === current || !chosen(call)) return true;
      call.task?.abort("cancelled");
      return false;
    };
    this.queue = this.queue.filter(survives);
    this.sleeping = this.sleeping.filter(survives);
  }

  /** Takes one call as far as it can go on the fuel in `bucket`. */
  run(call: Call, bucket: Bucket, mayFail: boolean): Outcome {
    call.yielded = false;
    for (;;) {
      if (call.task === undefined) {
        const stage = this.planner.stageOf(call.plan as Plan);
        if ("status" in stage) return stage;
        call.task = this.machine.start(stage.fn, stage.args);
        call.plan = stage.next;
        call.scratch = stage.scratch;
      }
      const outcome = this.runTask(call, call.task, bucket, mayFail);
      if (outcome !== undefined) return outcome;
      call.task = undefined;
    }
  }

  /** Answers nothing if the task has finished and the call has another stage. */
  private runTask(call: Call, task: Task, bucket: Bucket, mayFail: boolean): Outcome | undefined {
    const { machine, ownFuel } = this;
    const { fuelUsed, censusFuel } = machine;
    this.ceiling = ownFuel + (call.allowance ?? bucket.allowance);
    const outcome = bucket.level > 0 ? this.enter(task, bucket.level) : PAUSED;
    bucket.take(machine.fuelUsed - fuelUsed, machine.censusFuel - censusFuel);
    call.allowance = undefined;

    switch (outcome.status) {
      case "finished":
        if (call.scratch !== undefined) this.planner.keep(call.scratch);
        call.scratch = undefined;
        return call.plan === undefined ? this.deliver(outcome.values, bucket) : undefined;
      case "failed": {
        const { fault } = this;
        return failed(errorFrom(this.describe(outcome.failure, bucket), outcome.failure.kind, fault));
      }
      case "yielded":
        task.send([]);
        call.yielded = true;
        return PAUSED;
      case "paused": {
        if (!mayFail) return PAUSED;
        call.allowance = this.ceiling - this.ownFuel;
        if (call.allowance >= 1) return PAUSED;
        bucket.empty();
        const { fuel, fuelBucket } = this.configuration;
        return failed(errorFrom(task.abort(`out of fuel (limit: fuel = ${fuel}, fuelBucket = ${fuelBucket})`), "fuel"));
      }
      default:
        return outcome;
    }
  }

  /** A table that was raised may describe itself with `__tostring`, if that takes little fuel and does not wait. */
  private describe(failure: Failure, bucket: Bucket): Failure {
    const { machine } = this;
    const { value } = failure;
    const describer = isTable(value) ? value.getMetatable()?.get("__tostring") : undefined;
    if (!isFunction(describer)) return failure;
    const { fuelUsed, censusFuel } = machine;
    const task = machine.start(describer, [value]);
    const outcome = this.enter(task, DESCRIPTION_FUEL);
    bucket.take(machine.fuelUsed - fuelUsed, machine.censusFuel - censusFuel);
    if (outcome.status !== "finished" && outcome.status !== "failed") task.abort("cancelled");
    const message = outcome.status === "finished" ? outcome.values[0] : undefined;
    return typeof message === "string" ? { ...failure, message } : failure;
  }

  private enter(task: Task, fuel: number): ReturnType<Task["run"]> {
    const outer = running.boundary;
    this.fault = undefined;
    this.isRunning = true;
    running.boundary = this.boundary;
    try {
      return task.run({ fuel });
    } finally {
      running.boundary = outer;
      this.isRunning = false;
    }
  }

  /** Converts values for the host, at the script's expense. */
  deliver(values: readonly LuaValue[], bucket?: Bucket): Finished | Failed {
    if (values.length <= FEW && values.every(isPlain)) return finished(values.slice());
    const conversion = new Export(this.boundary);
    try {
      return finished(this.machine.within(() => values.map((value) => conversion.convert(value))));
    } catch (thrown) {
      if (!(thrown instanceof LuaError)) throw thrown;
      return failed(new ScriptError("memory", readable(thrown.message)));
    } finally {
      bucket?.take(conversion.fuel, 0);
    }
  }
}
