/** Each statement and expression is a level of nesting, and gives back the operands that were borrowed within it. */
import { spend } from "./budget.js";
import { fn } from "./function-code.js";
import { lent, takeBack } from "./operand.js";
import { mayPause } from "./pauses.js";

/** So that source which makes no code, such as a run of semicolons, counts as work too. */
const LEVEL_STEPS = 32;

/** How many levels are open, and the most that have been needed. */
export let depth = 0;
export let deepest = 0;
let mostDepth = 0;

export function startLevels(syntaxDepth: i32): void {
  depth = deepest = 0;
  mostDepth = syntaxDepth;
}

export function needLevels(count: i32): void {
  deepest = max(deepest, depth + count);
  if (deepest > mostDepth) fn.failOver(mostDepth, `syntax levels (limit: syntaxDepth = ${mostDepth})`);
}

/** Answers what to give to `leaveLevel`. */
export function enterLevel(): i32 {
  spend(LEVEL_STEPS);
  needLevels(1);
  depth++;
  return lent;
}

export function leaveLevel(level: i32): void {
  mayPause();
  depth--;
  takeBack(level);
}
