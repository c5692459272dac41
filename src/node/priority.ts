import { constants, getPriority, setPriority } from "node:os";

/** Gives a child process, or on Linux a thread, a lower priority than this one's, by `niceness`. */
export function lowerPriority(pid: number | undefined, niceness: number): void {
  try {
    if (pid !== undefined) setPriority(pid, Math.min(getPriority() + niceness, constants.priority.PRIORITY_LOW));
  } catch {
    // Where the system refuses, others only wait a little longer for a core.
  }
}
