/** Counts the work and the memory that a compilation takes, the same way on every run. */
import { overspent, pause } from "./host.js";
import { source } from "./source.js";

/** A pause comes after this much source or this much work, each well under a millisecond's worth. */
const STRETCH_BYTES = 4096;
const STRETCH_STEPS = 100_000;

/** What one level of syntax may take of a paused call stack, with a wide margin. */
const PAUSED_LEVEL_BYTES = 2048;

export let steps: f64 = 0;
export let bytes: f64 = 0;
let mostSteps: f64 = 0;
let mostBytes: f64 = 0;

/** How many statements and expressions are open, and the most that there have been. */
let depth = 0;
export let deepest = 0;
export let mostDepth = 0;

let pauseAt: usize = 0;
let pauseAtSteps: f64 = 0;
let pausedStack: usize = 0;
let pausedStackSize = 0;

export function startBudget(effort: f64, memory: f64, syntaxDepth: i32): void {
  steps = bytes = 0;
  depth = deepest = pausedStackSize = 0;
  mostSteps = effort;
  mostBytes = memory;
  mostDepth = syntaxDepth;
  startStretch();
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

/** Answers whether that many more levels are allowed. */
export function hasLevels(count: i32): boolean {
  deepest = max(deepest, depth + count);
  return deepest <= mostDepth;
}

export function changeDepth(change: i32): void {
  depth += change;
}

function startStretch(): void {
  pauseAt = source.at + STRETCH_BYTES;
  pauseAtSteps = steps + STRETCH_STEPS;
}

/** Each function that can reach this is made slower, so only the lexer and the parser call it. */
export function mayPause(): void {
  if (source.at >= pauseAt || steps >= pauseAtSteps) giveWay();
}

function giveWay(): void {
  startStretch();
  const size = (depth + 2) * PAUSED_LEVEL_BYTES;
  if (size > pausedStackSize) {
    pausedStackSize = 2 * size;
    pausedStack = heap.alloc(pausedStackSize);
  }
  pause(pausedStack, pausedStackSize);
}
