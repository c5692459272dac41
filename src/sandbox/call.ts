/** One call into a script, from when it is made until it has ended. */
import pDefer from "p-defer";
import type { Compiled, HostValue, LuaFunction, LuaTable, Task } from "../lua/index.js";
import type { Source } from "./options.js";
import { type Failed, type Finished, type Outcome, PAUSED } from "./outcome.js";

/** What a call has yet to begin. It is plain data, so that a snapshot can hold it. */
export type Plan =
  | { readonly to: "load"; readonly source: Source; readonly name: string }
  /** Runs the top level that the stage before it has compiled. */
  | { readonly to: "run"; readonly name: string }
  /** The arguments could not be copied. */
  | { readonly to: "fail"; readonly message: string }
  /** `globals` are those of a scratch call whose script has been run. */
  | {
      readonly to: "call";
      readonly target: string | LuaFunction;
      readonly args: readonly HostValue[];
      readonly globals?: LuaTable;
    };

/** In scratch mode, the chunk that every call runs first, and the globals that it made when it was loaded. */
export interface Scratch {
  readonly script: Compiled;
  readonly args?: readonly HostValue[];
  readonly globals: LuaTable;
}

export interface Reload {
  readonly name: string;
  readonly keep: readonly string[];
  /** What `Environment.reset` has put aside, once the new code has begun. */
  replaced?: LuaTable;
}

/** Snapshots store its fields by name, all but `pending`. */
export class Call {
  task: Task | undefined = undefined;
  /** The fuel that it may still use on its own work, if it fails when that is gone. */
  allowance: number | undefined = undefined;
  /** Fuel of its own, which it uses before the sandbox's. */
  reserve = 0;
  yielded = false;
  /** What a load in scratch mode keeps if it succeeds. */
  scratch: Scratch | undefined = undefined;
  /** Set until the new code has taken the place of the old, or failed. */
  reload: Reload | undefined = undefined;
  /** With one, the call's outcome goes there and nowhere else. */
  pending: PendingCall | undefined = undefined;

  constructor(
    public plan: Plan | undefined,
    readonly kind: "load" | "call" | "tick" | "interrupt",
  ) {}
}

/** A call with an outcome of its own, from `Sandbox.enqueue` or `Sandbox.interrupt`. No other call reports its failure. */
export class PendingCall {
  private current: Outcome = PAUSED;
  private readonly ending = pDefer<Finished | Failed>();

  /** @internal */
  constructor(
    /** @internal */ readonly call: Call,
    private readonly abandon: (call: Call) => void,
  ) {
    call.pending = this;
  }

  /** How the call stands. It is `paused` or `waiting` until the tick in which it ends. */
  get outcome(): Outcome {
    return this.current;
  }

  /** Resolves when the call has ended. It never rejects. */
  get result(): Promise<Finished | Failed> {
    return this.ending.promise;
  }

  /** Abandons the call, which then fails with the message `cancelled`. */
  cancel(): void {
    this.abandon(this.call);
  }

  /** @internal */
  update(outcome: Outcome): void {
    this.current = outcome;
    if (outcome.status === "finished" || outcome.status === "failed") this.ending.resolve(outcome);
  }
}
