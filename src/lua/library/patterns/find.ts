/** `string.find`, `string.match` and `string.gmatch`. */
import { pause, type Step, step } from "../../runtime/frames.js";
import { fixed, Native, stateful } from "../../runtime/native.js";
import { isTruthy, type Result, type Value } from "../../runtime/values.js";
import { spend } from "../../runtime/vm.js";
import { checkString, optInteger } from "../check.js";
import { compilePattern, MAX_PATTERN_LENGTH, type Pattern, recallPattern } from "./compile.js";
import { capturesOf, type Progress, search, spanAndCapturesOf, spans } from "./matcher.js";
import { findPlain, isPlain } from "./plain.js";

/** The offset at which a search begins. As in Lua 5.1, a position past the end means the end. */
function startOf(init: Value, length: number): number {
  const position = optInteger(init, 1);
  return position >= 0 ? Math.min(Math.max(position - 1, 0), length) : Math.max(length + position, 0);
}

/** Returns where the first match starts and ends, then its captures; or nil. */
export const find = fixed("find", (text, sought, init, plain) => {
  const subject = checkString(text);
  const source = checkString(sought);
  const from = startOf(init, subject.length);
  if (isTruthy(plain)) return findPlain(subject, source, from, true);
  if (source.length > MAX_PATTERN_LENGTH) return findPlain(subject, source, from, false);
  spend(16 + (source.length >> 1));
  if (isPlain(source, 0, source.length)) return findPlain(subject, source, from, true);
  return matchOnce(subject, compilePattern(source), from, true, undefined);
});

/** Returns the captures of the first match, or the whole of it if the pattern has none; or nil. */
export const match = fixed("match", (text, sought, init) => {
  const subject = checkString(text);
  const source = checkString(sought);
  const from = startOf(init, subject.length);
  return matchOnce(subject, compilePattern(source), from, false, undefined);
});

interface PausedMatch {
  readonly subject: string;
  readonly source: string;
  readonly from: number;
  readonly withSpan: boolean;
  readonly progress: Progress;
}

function matchOnce(subject: string, pattern: Pattern, from: number, withSpan: boolean, progress?: Progress): Result {
  const found = search(pattern, subject, from, subject.length, progress);
  if (found === false) return undefined;
  if (found !== true) return pause(resumeMatch, { subject, source: pattern.source, from, withSpan, progress: found });
  return withSpan ? spanAndCapturesOf(pattern, subject) : capturesOf(pattern, subject);
}

const resumeMatch: Step<PausedMatch> = step("string.match", ({ subject, source, from, withSpan, progress }) =>
  matchOnce(subject, recallPattern(source), from, withSpan, progress),
);

/** Returns an iterator over every match. As in CC:Tweaked, it reports no empty match at the very end. */
export const gmatch = fixed("gmatch", (text, sought) => {
  const subject = checkString(text);
  const source = checkString(sought);
  spend(8);
  // An anchor would end the iteration, so here `^` is an ordinary character.
  return new Native(nextMatch, { subject, source: source.startsWith("^") ? `%${source}` : source, from: 0 });
});

interface Iteration {
  readonly subject: string;
  readonly source: string;
  from: number;
}

const isOver = ({ subject, from }: Iteration): boolean => from >= subject.length;

const nextMatch = stateful("gmatch_next", (iteration: Iteration) =>
  isOver(iteration) ? undefined : matchNext(iteration, compilePattern(iteration.source), undefined),
);

function matchNext(iteration: Iteration, pattern: Pattern, progress: Progress | undefined): Result {
  const { subject, from } = iteration;
  const found = search(pattern, subject, from, subject.length - 1, progress);
  if (found === false) {
    iteration.from = subject.length;
    return undefined;
  }
  if (found !== true) return pause(resumeIteration, { iteration, progress: found });
  const captures = capturesOf(pattern, subject);
  iteration.from = Math.max(spans[1], spans[0] + 1);
  return captures;
}

const resumeIteration: Step<{ iteration: Iteration; progress: Progress }> = step("string.gmatch", (paused) =>
  matchNext(paused.iteration, recallPattern(paused.iteration.source), paused.progress),
);
