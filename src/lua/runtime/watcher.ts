/** The two ways in which a machine is stopped at an exact place. Lua can tell neither from a pause. */
import type { Activation } from "./frames.js";
import type { Thread } from "./thread.js";
import type { Value } from "./values.js";

/** Counts calls of host functions, and pauses the machine before the one that would pass the limit. */
export interface Gate {
  calls: number;
  limit: number;
  /** Set when it has. */
  isBlocking: boolean;
}

/** A debugger. A call that it traces is interpreted step by step, for the same fuel as ever. */
export interface Watcher {
  /** Whether `traces` must be asked about every call, and not only those of pinned functions and those that resume. */
  readonly seesAll: boolean;
  /** Whether it has halted a machine, and has yet to look at it. */
  readonly isHalted: boolean;
  traces(call: Activation): boolean;
  /** Asked before each step of a traced call. */
  haltsAt(call: Activation): boolean;
  /** Asked before anything catches an error. The frames that raised it are on the thread. */
  haltsOn(thread: Thread, error: Value): boolean;
}
