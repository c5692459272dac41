/** `find` for plain text. V8's own search does the work, on windows small enough to bound its worst case. */
import { fromLatin1 } from "../../../base/bytes.js";
import type { Result, Returned } from "../../runtime/values.js";
import { spend } from "../../runtime/vm.js";
import { type Advance, defineJob, SHARE, UNFINISHED } from "../jobs.js";
import { tooComplex } from "./compile.js";
import { addRange, emptySet, has } from "./sets.js";

/** V8 may compare the whole needle at every position, so it is given only this much of one. */
const HEAD_LENGTH = 16;

const SPECIALS = emptySet();
for (const special of fromLatin1("^$*+?.([%-")) addRange(SPECIALS, special, special);

/** Whether the bytes of a pattern from `from` up to `to` all stand for themselves. */
export function isPlain(pattern: string, from: number, to: number): boolean {
  for (let at = from; at < to; at++) if (has(SPECIALS, pattern.charCodeAt(at))) return false;
  return true;
}

/** Finds a short needle that starts within one share of `from`; -1 if there is none. */
export function findNearby(subject: string, needle: string, from: number): number {
  const end = from + SHARE + needle.length - 1;
  const found = (subject.length <= end ? subject : subject.slice(0, end)).indexOf(needle, from);
  const distance = (found < 0 ? Math.min(end, subject.length) : found) - from;
  spend(2 + (distance >> (needle.length > 1 ? 2 : 5)));
  return found;
}

interface PlainSearch {
  readonly subject: string;
  readonly needle: string;
  /** How much of the needle is known to be plain text. */
  checked: number;
  from: number;
  /** How much of the needle has been seen at `from`. */
  matched: number;
}

/** Unless `isKnownPlain`, the needle is a pattern too long to compile, which will do only if it is plain text. */
export function findPlain(subject: string, needle: string, from: number, isKnownPlain: boolean): Result {
  if (needle.length <= HEAD_LENGTH) {
    const found = findNearby(subject, needle, from);
    if (found >= 0) return spanOf(found, needle);
    if (subject.length - from < SHARE) return undefined;
  }
  return runSearch({ subject, needle, checked: isKnownPlain ? needle.length : 0, from, matched: 0 });
}

const spanOf = (found: number, needle: string): Returned => [found + 1, found + needle.length];

const runSearch = defineJob("string.find.plain", (job: PlainSearch): Advance => {
  const { subject, needle, checked, from, matched } = job;
  if (checked < needle.length) {
    job.checked = Math.min(needle.length, checked + SHARE);
    spend(SHARE >> 1);
    if (!isPlain(needle, checked, job.checked)) throw tooComplex();
  } else if (from + needle.length > subject.length) {
    return undefined;
  } else if (matched === needle.length) {
    return spanOf(from, needle);
  } else if (matched === 0) {
    const head = needle.slice(0, HEAD_LENGTH);
    const found = findNearby(subject, head, from);
    job.from = found < 0 ? from + SHARE : found;
    job.matched = found < 0 ? 0 : head.length;
  } else {
    const part = needle.slice(matched, matched + SHARE);
    const isSame = subject.slice(from + matched, from + matched + part.length) === part;
    spend(6 + (part.length >> 6));
    job.from = isSame ? from : from + 1;
    job.matched = isSame ? matched + part.length : 0;
  }
  return UNFINISHED;
});
