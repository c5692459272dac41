/** `string.gsub`. It can stop during a search, between matches, within a long replacement, and in a callback. */
import { LuaError } from "../../errors.js";
import { apply, call1 } from "../../runtime/calls.js";
import { continueIn, pause, type Step, step } from "../../runtime/frames.js";
import { fixed } from "../../runtime/native.js";
import { index } from "../../runtime/operations.js";
import { Table } from "../../runtime/table.js";
import { Callable, first, isList, isTruthy, type Result, SUSPEND, type Value } from "../../runtime/values.js";
import { mustPause, spend } from "../../runtime/vm.js";
import { checkString, optInteger } from "../check.js";
import { SHARE } from "../jobs.js";
import { numberToString } from "../numbers.js";
import { append, cut, finish, newOutput, type Output } from "../output.js";
import { compilePattern, type Pattern, recallPattern } from "./compile.js";
import { captureOf, capturesOf, type Progress, search, spans } from "./matcher.js";

const PERCENT = 0x25;

interface Substitution {
  readonly subject: string;
  readonly source: string;
  readonly replacement: Value;
  /** Whether the replacement is a string that may refer to captures. */
  readonly isTemplate: boolean;
  readonly output: Output;
  /** Matches so far, and the most that are wanted. */
  count: number;
  readonly limit: number;
  /** Where the latest match starts and ends. */
  start: number;
  end: number;
  /** How much of the subject is in the output or has been replaced. */
  copied: number;
}

/** Returns the string with its matches, or the first `limit` of them, replaced; and how many there were. */
export const gsub = fixed("gsub", (text, sought, given, limit) => {
  const subject = checkString(text);
  const source = checkString(sought);
  const replacement = typeof given === "number" ? numberToString(given) : given;
  const most = optInteger(limit, subject.length + 1);
  const pattern = compilePattern(source);
  const found = most > 0 && search(pattern, subject, 0, subject.length, undefined);
  if (found === false) return [subject, 0];
  const job: Substitution = {
    subject,
    source,
    replacement,
    isTemplate: typeof replacement === "string" && (replacement.length > SHARE || replacement.includes("%")),
    output: newOutput(),
    count: 0,
    limit: most,
    start: -1,
    end: 0,
    copied: 0,
  };
  return substitute(job, pattern, found);
});

function searchOn(job: Substitution, pattern: Pattern, progress: Progress | undefined): boolean | Progress {
  const { subject, count } = job;
  // After an empty match, the search moves on by one byte.
  const from = Math.max(job.end, job.start + 1);
  if (count >= job.limit || (pattern.isAnchored && count > 0) || from > subject.length) return false;
  return search(pattern, subject, from, subject.length, progress);
}

function resume(job: Substitution, progress?: Progress): Result {
  const pattern = recallPattern(job.source);
  return substitute(job, pattern, searchOn(job, pattern, progress));
}

/** Goes on from what the latest search has answered. */
function substitute(job: Substitution, pattern: Pattern, answer: boolean | Progress): Result {
  const { subject, replacement } = job;
  for (let found = answer; found !== false; found = searchOn(job, pattern, undefined)) {
    if (found !== true) return pause(resumeSearch, { job, progress: found });
    job.count++;
    job.start = spans[0];
    job.end = spans[1];
    spend(4);

    if (typeof replacement !== "string") {
      const result = lookUp(replacement, pattern, subject);
      if (result === SUSPEND) return continueIn(afterLookUp, job);
      useResult(job, first(result));
    } else if (job.isTemplate) {
      dropMatch(job);
      if (expand(job, pattern, 0) === SUSPEND) return SUSPEND;
    } else {
      dropMatch(job);
      append(job.output, replacement);
    }
    if (mustPause()) return pause(resumeSearch, { job, progress: undefined });
  }
  if (job.copied === 0 && job.output.settled === "" && job.output.recent === "") return [subject, job.count];
  copyUpTo(job, subject.length);
  return [finish(job.output), job.count];
}

const resumeSearch: Step<{ job: Substitution; progress: Progress | undefined }> = step("string.gsub", (paused) =>
  resume(paused.job, paused.progress),
);

function copyUpTo(job: Substitution, end: number): void {
  const { subject, copied } = job;
  if (end === copied) return;
  // The output copies short pieces itself, but would let a long slice keep the whole subject alive.
  append(job.output, end - copied > SHARE ? cut(subject, copied, end) : subject.slice(copied, end));
}

/** Brings the output up to the latest match, and leaves the match out. */
function dropMatch(job: Substitution): void {
  copyUpTo(job, job.start);
  job.copied = job.end;
}

function lookUp(replacement: Value, pattern: Pattern, subject: string): Result {
  if (replacement instanceof Table) return index(replacement, captureOf(pattern, subject, 1));
  if (!(replacement instanceof Callable)) throw new LuaError("bad argument: string/function/table expected");
  const captures = capturesOf(pattern, subject);
  return isList(captures) ? apply(replacement, captures) : call1(replacement, captures);
}

const afterLookUp: Step<Substitution> = step("string.gsub.callback", (job, result) => {
  useResult(job, first(result));
  return resume(job);
});

/** Puts what a function or table gave in place of the latest match. Nil and false keep the match. */
function useResult(job: Substitution, value: Value): void {
  if (!isTruthy(value)) return;
  if (typeof value !== "string" && typeof value !== "number")
    throw new LuaError(`invalid replacement value (a ${typeof value === "object" ? value.type : "boolean"})`);
  dropMatch(job);
  append(job.output, checkString(value));
}

/** Writes the replacement string from `from` on, with captures in place of `%0` to `%9`. */
function expand(job: Substitution, pattern: Pattern, from: number): typeof SUSPEND | undefined {
  const template = job.replacement as string;
  for (let at = from; at < template.length; ) {
    if (at > from && mustPause()) return pause(resumeTemplate, { job, at, spans: [...spans] });
    const start = at;
    const stop = Math.min(at + SHARE, template.length);
    while (at < stop && template.charCodeAt(at) !== PERCENT) at++;
    spend(4 + ((at - start) >> 2));
    if (at > start) append(job.output, template.slice(start, at));
    if (at === stop) continue;
    const escaped = at + 1 < template.length ? template[at + 1] : "\0";
    const capture = escaped.charCodeAt(0) - 0x30;
    append(job.output, capture >= 0 && capture <= 9 ? checkString(captureOf(pattern, job.subject, capture)) : escaped);
    at += 2;
  }
  return undefined;
}

const resumeTemplate: Step<{ job: Substitution; at: number; spans: number[] }> = step("string.gsub.text", (paused) => {
  const { job, at } = paused;
  spans.set(paused.spans);
  return expand(job, recallPattern(job.source), at) === SUSPEND ? SUSPEND : resume(job);
});
