/** Lets others run while a long source is compiled. */
import { steps } from "./budget.js";
import { pause } from "./host.js";
import { depth } from "./levels.js";
import { source } from "./source.js";

/** A pause comes after this much source or this much work, each well under a millisecond's worth. */
const STRETCH_BYTES = 4096;
const STRETCH_STEPS = 100_000;

/** What one level of syntax may take of a paused call stack, with a wide margin. */
const PAUSED_LEVEL_BYTES = 2048;

let pauseAt: usize = 0;
let pauseAtSteps: f64 = 0;
let pausedStack: usize = 0;
let pausedStackSize = 0;

export function startPauses(): void {
  pausedStackSize = 0;
  startStretch();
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
