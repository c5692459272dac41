/** Counts the work and the memory that a compilation takes, the same way on every run. */
import { overspent } from "./host.js";

export let steps: f64 = 0;
export let bytes: f64 = 0;
let mostSteps: f64 = 0;
let mostBytes: f64 = 0;

export function startBudget(effort: f64, memory: f64): void {
  steps = bytes = 0;
  mostSteps = effort;
  mostBytes = memory;
}

/** Counts memory that the compiled code will take once it runs. That is more than the compiler needs for it. */
export function allocate(count: i32): void {
  bytes += count;
  spend(count);
}

export function spend(count: i32): void {
  steps += count;
  if (steps > mostSteps || bytes > mostBytes) overspent();
}
