/** Each statement and expression is a level of nesting, and gives back the operands that were borrowed within it. */
import { changeDepth, hasLevels, mostDepth } from "./budget.js";
import { fn } from "./function-code.js";
import { lent, takeBack } from "./operand.js";

export function needLevels(count: i32): void {
  if (!hasLevels(count)) fn.failOver(mostDepth, `syntax levels (limit: syntaxDepth = ${mostDepth})`);
}

/** Answers what to give to `leaveLevel`. */
export function enterLevel(): i32 {
  needLevels(1);
  changeDepth(1);
  return lent;
}

export function leaveLevel(level: i32): void {
  changeDepth(-1);
  takeBack(level);
}
