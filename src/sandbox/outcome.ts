import type { ScriptError } from "./errors.js";

/** The call has returned. */
export interface Finished {
  readonly status: "finished";
  /** The first of `values`. */
  readonly value: unknown;
  /** Copies of all that it returned. */
  readonly values: readonly unknown[];
}

/** The call ran out of fuel, yielded, or is queued behind another. A later tick carries on with it. */
export interface Paused {
  readonly status: "paused";
}

/** The script needs a host function's promise, or the compiler. A tick after `ready` carries on. It never rejects. */
export interface Waiting {
  readonly status: "waiting";
  readonly ready: Promise<void>;
}

/** The call raised an error that it did not catch, or passed a limit. */
export interface Failed {
  readonly status: "failed";
  readonly error: ScriptError;
}

/** What running a script answers with. Look at `status`. */
export type Outcome = Finished | Paused | Waiting | Failed;

export const PAUSED: Paused = { status: "paused" };

export const finished = (values: readonly unknown[]): Finished => ({
  status: "finished",
  value: values.length > 0 ? values[0] : undefined,
  values,
});

export const failed = (error: ScriptError): Failed => ({ status: "failed", error });
