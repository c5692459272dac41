/**
 * The backtracking matcher. It does not recurse: its whole state is a few numbers and a stack of choices, so it can
 * stop anywhere, hand that state out as plain data, and go on from it later.
 */
import { LuaError } from "../../errors.js";
import { makeRoom } from "../../runtime/frames.js";
import type { Returned, Value } from "../../runtime/values.js";
import { mustPause, spend, vm } from "../../runtime/vm.js";
import { SHARE } from "../jobs.js";
import { cut } from "../output.js";
import { Capture, MAX_CAPTURES, MAX_PATTERN_LENGTH, type Pattern, Step } from "./compile.js";
import { scan } from "./scan.js";
import { ANY_BYTE, has } from "./sets.js";

/** A search that had to stop. */
export interface Progress {
  readonly start: number;
  readonly at: number;
  readonly index: number;
  readonly count: number;
  readonly choices: readonly number[];
  readonly spans: readonly number[];
}

/** The start and end of each capture of the latest match. Read them before any Lua code can run. */
export const spans = new Int32Array((MAX_CAPTURES + 1) * 2);

/** Places to go back to, at most one for each item: its index, the position to try next, and the lowest to try. */
const choices = new Int32Array(MAX_PATTERN_LENGTH * 2);

/** In place of an item's index: the search is looking for a place where a match could start. */
const SEEKING = -1;

/**
 * Looks for the first match that starts between `from` and `last`, and leaves it in `spans`. Answers whether there
 * is one, or else how far it got before it had to pause; pass that as `progress` to go on.
 */
export function search(
  pattern: Pattern,
  subject: string,
  from: number,
  last: number,
  progress: Progress | undefined,
): boolean | Progress {
  const { items, isAnchored } = pattern;
  const { length } = subject;
  let start = from;
  let at = from;
  let index = isAnchored ? 0 : SEEKING;
  /** How far the present item has got, if it needs more than one share: bytes taken, or brackets open. */
  let count = 0;
  let top = 0;
  let work = 0;
  if (progress !== undefined) {
    ({ start, at, index, count } = progress);
    top = progress.choices.length;
    choices.set(progress.choices);
    spans.set(progress.spans);
  }

  for (;;) {
    if (work >= SHARE) {
      spendOnMatching(work);
      work = 0;
      if (mustPause()) return progressAt(start, at, index, count, top);
    }
    /** Where a scan must stop for now. */
    const stop = length - at > SHARE ? at + SHARE : length;

    if (index === SEEKING) {
      at = scan(subject, at, stop, pattern.first);
      work += at - start;
      start = at;
      if (at > last) break;
      if (at === stop && stop < length) continue;
      index = 0;
    }

    const item = items[index];
    const { set } = item;
    const before = at;
    work += 4;
    // An item that matches, or has more to do, continues the loop. One that fails leaves the switch.
    switch (item.step) {
      case Step.One:
        if (at >= length || !has(set, subject.charCodeAt(at))) break;
        at++;
        index++;
        continue;

      case Step.Greedy:
      case Step.Possessive: {
        if (set === ANY_BYTE) {
          at = length;
        } else {
          at = scan(subject, at, stop, item.until);
          work += at - before;
        }
        count += at - before;
        if (at === stop && stop < length) continue;
        const lowest = at - count + item.argument;
        count = 0;
        if (at < lowest) break;
        if (at > lowest && item.step === Step.Greedy) {
          choices[top++] = index;
          choices[top++] = at - 1;
          choices[top++] = lowest;
        }
        index++;
        continue;
      }

      case Step.Lazy:
        at = scan(subject, at, stop, item.until);
        work += at - before;
        if (at === stop && stop < length) continue;
        if (at < length && has(set, subject.charCodeAt(at))) {
          choices[top++] = index;
          choices[top++] = at + 1;
          choices[top++] = at + 1;
        }
        index++;
        continue;

      case Step.Optional:
        if (at < length && has(set, subject.charCodeAt(at))) {
          choices[top++] = index;
          choices[top++] = at;
          choices[top++] = at++;
        }
        index++;
        continue;

      case Step.Mark:
        spans[item.argument] = at;
        index++;
        continue;

      case Step.Balanced:
        if (count === 0) {
          if (at >= length || !has(set, subject.charCodeAt(at++))) break;
          count = 1;
        }
        while (count > 0 && at < stop) {
          const byte = subject.charCodeAt(at++);
          if (byte === item.argument) count--;
          else if (has(set, byte)) count++;
        }
        work += at - before;
        if (count === 0) index++;
        else if (at === length) break;
        continue;

      case Step.Frontier:
        if (has(set, at > 0 ? subject.charCodeAt(at - 1) : 0)) break;
        if (!has(set, at < length ? subject.charCodeAt(at) : 0)) break;
        index++;
        continue;

      case Step.Reference: {
        const end = spans[item.argument * 2 + 1];
        let original = spans[item.argument * 2] + count;
        if (end - original > length - at) break;
        for (; original < end && at < stop && subject.charCodeAt(at) === subject.charCodeAt(original); at++) original++;
        work += at - before;
        count += at - before;
        if (original === end) {
          count = 0;
          index++;
        } else if (at < stop) break;
        continue;
      }

      case Step.AtEnd:
        if (at < length) break;
        index++;
        continue;

      case Step.Mistake:
        spendOnMatching(work);
        throw new LuaError(pattern.mistake);

      case Step.Accept:
        spans[0] = start;
        spans[1] = at;
        spendOnMatching(work);
        return at - start <= SHARE || hasRoomForCaptures(pattern, length) || progressAt(start, at, index, 0, 0);
    }

    count = 0;
    if (top === 0) {
      if (isAnchored || start >= last) break;
      at = ++start;
      index = SEEKING;
      continue;
    }
    index = choices[top - 3];
    at = choices[top - 2];
    if (at > choices[top - 1]) choices[top - 2] = at - 1;
    else top -= 3;
    // A lazy item goes on scanning from the new position; any other has just given a byte back.
    if (items[index].step !== Step.Lazy) index++;
  }
  spendOnMatching(work);
  return false;
}

function progressAt(start: number, at: number, index: number, count: number, top: number): Progress {
  return { start, at, index, count, choices: Array.from(choices.subarray(0, top)), spans: Array.from(spans) };
}

/** Captures can overlap, and so be many times the size of the subject. Asks for a census if they might not fit. */
function hasRoomForCaptures({ captures }: Pattern, subjectLength: number): boolean {
  let bytes = 0;
  for (let capture = 1; capture < captures.length; capture++) {
    const length = spans[capture * 2 + 1] - spans[capture * 2];
    if (captures[capture] === Capture.Text && length < subjectLength) bytes += length;
  }
  if (bytes <= SHARE || bytes <= vm.headroom) return true;
  makeRoom(bytes);
  return false;
}

/** Looking at a byte takes about half as long as an instruction. */
function spendOnMatching(work: number): void {
  spend(1 + (work >> 1));
}

/** One capture of the latest match. Capture 0 is the whole of it, and so is capture 1 of a pattern that has none. */
export function captureOf(pattern: Pattern, subject: string, capture: number): string | number {
  const { captures } = pattern;
  if (capture >= captures.length) {
    if (capture > 1) throw new LuaError("invalid capture index");
    return cut(subject, spans[0], spans[1]);
  }
  const kind = captures[capture];
  if (kind === Capture.Text) return cut(subject, spans[capture * 2], spans[capture * 2 + 1]);
  if (kind === Capture.Position) return spans[capture * 2] + 1;
  throw new LuaError("unfinished capture");
}

/** Adds each capture of the latest match to `values`. */
function addCaptures(values: Value[], pattern: Pattern, subject: string): Value[] {
  for (let capture = 1; capture < pattern.captures.length; capture++) values.push(captureOf(pattern, subject, capture));
  return values;
}

/** What `find` returns for the latest match. A list that V8 has to grow is given room for 16 more. */
export function spanAndCapturesOf(pattern: Pattern, subject: string): Returned {
  const count = pattern.captures.length - 1;
  const start = spans[0] + 1;
  const end = spans[1];
  if (count === 1) return [start, end, captureOf(pattern, subject, 1)];
  if (count === 2) return [start, end, captureOf(pattern, subject, 1), captureOf(pattern, subject, 2)];
  return addCaptures([start, end], pattern, subject);
}

/** What `match` returns for the latest match. */
export function capturesOf(pattern: Pattern, subject: string): Returned {
  const count = pattern.captures.length - 1;
  if (count <= 1) return captureOf(pattern, subject, 1);
  if (count === 2) return [captureOf(pattern, subject, 1), captureOf(pattern, subject, 2)];
  return addCaptures([], pattern, subject);
}
