/** Each statement and expression is a level of nesting, and gives back the operands that were borrowed within it. */
import { changeDepth, hasLevels, mayPause, mostDepth, spend } from "./budget.js";
import { fn } from "./function-code.js";
import { lent, takeBack } from "./operand.js";

/** So that source which makes no code, such as a run of semicolons, counts as work too. */
const LEVEL_STEPS = 32;

export function needLevels(count: i32): void {
  if (!hasLevels(count)) fn.failOver(mostDepth, `syntax levels (limit: syntaxDepth = ${mostDepth})`);
}

/** Answers what to give to `leaveLevel`. */
export function enterLevel(): i32 {
  spend(LEVEL_STEPS);
  needLevels(1);
  changeDepth(1);
  return lent;
}

export function leaveLevel(level: i32): void {
  mayPause();
  changeDepth(-1);
  takeBack(level);
}
