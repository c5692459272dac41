/** Compiles a regular expression with re2js, and copies its program out as plain data that a machine can own. */

import type * as Re2 from "re2js";
import { loadRe2 } from "#assets";
import { LuaError } from "../../errors.js";
import { decodeUtf8, encodeUtf8 } from "../../host/values.js";
import { charge, spend, vm } from "../../runtime/vm.js";
import { translate } from "./translate.js";

/** The instructions of RE2, as re2js numbers them. Those after `Nothing` each take one character. */
export enum Instruction {
  Either = 1,
  EitherOrMatch,
  Capture,
  Assert,
  Fail,
  Match,
  Nothing,
}

export interface Program {
  readonly start: number;
  /** Two for the whole match and two for each group. */
  readonly positions: number;
  readonly strictEnd: boolean;
  readonly instructions: Instruction[];
  readonly next: number[];
  /** The other branch, the position to note, the conditions to assert, or the index of a set. */
  readonly operands: number[];
  /** The first and last character of each range, in order. */
  readonly sets: number[][];
}

interface Compiled {
  readonly start: number;
  readonly inst: readonly { op: number; out: number; arg: number; runes: ArrayLike<number> }[];
}

const FOLD_CASE = 1;
const COMPILE_FUEL = 2000;
const SIZE_FUEL = 500;

let re2: typeof Re2 | undefined;

function compileWithRe2(source: string): Re2.RE2JS {
  re2 ??= loadRe2();
  try {
    // For a pattern that starts with an anchor, re2js prepares a fast path that is not used here, in cubic time. An empty
    // group in front prevents that, and stands for the whole match. It must not give a stray quantifier an operand.
    return re2.RE2JS.compile(/^([*+?]|\{\d)/.test(source) ? source : `()${source}`);
  } catch (thrown) {
    if (!(thrown instanceof re2.RE2JSSyntaxException)) throw thrown;
    throw new LuaError(encodeUtf8(`invalid regular expression: ${thrown.getDescription()}`), 0);
  }
}

function rangesOf({ runes, arg }: Compiled["inst"][number]): number[] {
  if (runes.length !== 1) return Array.from(runes);
  const character = String.fromCodePoint(runes[0]);
  const cases = arg & FOLD_CASE ? [character, character.toLowerCase(), character.toUpperCase()] : [character];
  const codes = cases.filter((each) => each.length === character.length).map((each) => each.codePointAt(0) as number);
  return codes.sort((a, b) => a - b).flatMap((code) => [code, code]);
}

function checkSize(size: number): void {
  const { regexSize } = vm.universe.limits;
  if (size > regexSize) throw new LuaError(`regular expression is too large (limit: regexSize = ${regexSize})`, 0);
}

export function compile(pattern: string): Program {
  checkSize(pattern.length);
  spend(COMPILE_FUEL + 20 * pattern.length);
  const { source, size, strictEnd } = translate(decodeUtf8(pattern));
  checkSize(size);
  spend(SIZE_FUEL * size);
  const regex = compileWithRe2(source);
  const { start, inst } = regex.re2().prog as unknown as Compiled;
  const sets: number[][] = [];
  const operands = inst.map((each) => {
    if (each.op > Instruction.Nothing) return sets.push(rangesOf(each)) - 1;
    return each.op === Instruction.Capture ? each.arg - 2 : each.arg;
  });
  charge(8 * sets.reduce((count, set) => count + set.length, 8 * inst.length));
  const [instructions, next] = [inst.map(({ op }) => op), inst.map(({ out }) => out)];
  return { start, positions: 2 * regex.groupCount(), strictEnd, instructions, next, operands, sets };
}
