/** The `utf8` library. As in Lua 5.3, code points go up to 10FFFF, surrogates included. */
import { LuaError } from "../errors.js";
import { fixed, type Library, Native, variadic } from "../runtime/native.js";
import { NOTHING, type Result, type Value } from "../runtime/values.js";
import { spend } from "../runtime/vm.js";
import { argumentError, checkInteger, checkString, optInteger } from "./check.js";
import { type Advance, defineJob, SHARE, UNFINISHED } from "./jobs.js";
import { append, finish, newOutput, type Output } from "./output.js";
import { fromStart, reserveResults } from "./positions.js";

const MAX_CODE_POINT = 0x10ffff;
const INVALID = -1;

const sizeOf = (code: number): number => (code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4);

const isContinuation = (text: string, at: number): boolean => at < text.length && (text.charCodeAt(at) & 0xc0) === 0x80;

const invalidCode = (): LuaError => new LuaError("invalid UTF-8 code");
const startsInside = (): LuaError => new LuaError("initial position is a continuation byte");

function encode(code: number): string {
  if (code < 0x80) return String.fromCharCode(code);
  const last = 0x80 | (code & 63);
  if (code < 0x800) return String.fromCharCode(0xc0 | (code >> 6), last);
  const middle = 0x80 | ((code >> 6) & 63);
  if (code < 0x10000) return String.fromCharCode(0xe0 | (code >> 12), middle, last);
  return String.fromCharCode(0xf0 | (code >> 18), 0x80 | ((code >> 12) & 63), middle, last);
}

/** The code point that starts at an offset, or `INVALID`. Only its shortest form counts, so `sizeOf` is its length. */
function decode(text: string, at: number): number {
  const lead = text.charCodeAt(at);
  if (lead < 0x80) return lead;
  const size = Math.clz32(~lead << 24);
  if (size < 2 || size > 4) return INVALID;
  let code = lead & (0x7f >> size);
  for (let next = at + 1; next < at + size; next++) {
    if (!isContinuation(text, next)) return INVALID;
    code = (code << 6) | (text.charCodeAt(next) & 63);
  }
  return code <= MAX_CODE_POINT && sizeOf(code) === size ? code : INVALID;
}

/** Returns the UTF-8 form of these code points. */
const char = variadic("char", (args) => runChar({ args, at: 0, output: newOutput() }));

const runChar = defineJob("utf8.char", (job: { args: readonly Value[]; at: number; output: Output }): Advance => {
  const { args, output } = job;
  const stop = Math.min(job.at + SHARE, args.length);
  spend(3 * (stop - job.at));
  while (job.at < stop) {
    const code = checkInteger(args[job.at++]);
    if (code < 0 || code > MAX_CODE_POINT) throw argumentError(job.at, "value out of range");
    append(output, encode(code));
  }
  return stop < args.length ? UNFINISHED : finish(output);
});

/** A walk over the characters that start before the offset `to`. It counts them, and collects them if it has a list. */
interface Walk {
  readonly text: string;
  readonly to: number;
  readonly codes: Value[] | undefined;
  at: number;
  count: number;
}

const runWalk = defineJob("utf8.walk", (walk: Walk): Advance => {
  const { text, codes } = walk;
  const stop = Math.min(walk.at + SHARE, walk.to);
  let { at, count } = walk;
  for (; at < stop; count++) {
    const code = decode(text, at);
    if (code === INVALID) break;
    codes?.push(code);
    at += sizeOf(code);
  }
  spend(2 + ((at - walk.at) >> 1));
  if (at < stop && codes !== undefined) throw invalidCode();
  if (at < stop) return [undefined, at + 1];
  walk.at = at;
  walk.count = count;
  if (at < walk.to) return UNFINISHED;
  return codes === undefined ? count : count === 1 ? codes[0] : codes;
});

/** Returns the code points of the characters that start between two positions; by default, of the first alone. */
const codepoint = fixed("codepoint", (subject, first, last) => {
  const text = checkString(subject);
  const from = fromStart(optInteger(first, 1), text.length);
  const to = fromStart(optInteger(last, from), text.length);
  if (from < 1) throw argumentError(2, "out of bounds");
  if (to > text.length) throw argumentError(3, "out of bounds");
  if (from > to) return NOTHING;
  reserveResults(to - from + 1);
  return runWalk({ text, to, codes: [], at: from - 1, count: 0 });
});

/** Returns how many characters start between two positions; or nil, and the position of the first invalid one. */
const len = fixed("len", (subject, first, last) => {
  const text = checkString(subject);
  const at = fromStart(optInteger(first, 1), text.length) - 1;
  const to = fromStart(optInteger(last, -1), text.length);
  if (at < 0 || at > text.length) throw argumentError(2, "initial position out of string");
  if (to > text.length) throw argumentError(3, "final position out of string");
  return runWalk({ text, to, codes: undefined, at, count: 0 });
});

/** A move over `remaining` starts of characters. Both ends of the string count as such starts. */
interface Move {
  readonly text: string;
  readonly direction: 1 | -1;
  at: number;
  remaining: number;
}

/** Does one share of a move, and answers whether it is over. */
function advanceMove(move: Move): boolean {
  const { text, direction } = move;
  const end = direction > 0 ? text.length : 0;
  let steps = 0;
  for (; steps < SHARE && move.remaining > 0 && move.at !== end; steps++) {
    move.at += direction;
    if (move.at === end || !isContinuation(text, move.at)) move.remaining--;
  }
  spend(8 + (steps >> 1));
  return steps < SHARE;
}

/**
 * Returns the positions of the first and last bytes of the `n`th character from a position, or of the one it is in if
 * `n` is 0; or nil.
 */
const offset = fixed("offset", (subject, nth, init) => {
  const text = checkString(subject);
  const n = checkInteger(nth);
  const at = fromStart(optInteger(init, n >= 0 ? 1 : text.length + 1), text.length) - 1;
  if (at < 0 || at > text.length) throw argumentError(3, "position out of bounds");
  const isInside = isContinuation(text, at);
  if (n === 0) return runOffset({ text, direction: -1, at, remaining: isInside && at > 0 ? 1 : 0 });
  if (isInside) throw startsInside();
  return runOffset({ text, direction: n > 0 ? 1 : -1, at, remaining: n > 0 ? n - 1 : -n });
});

const runOffset = defineJob("utf8.offset", (move: Move): Advance => {
  if (!advanceMove(move)) return UNFINISHED;
  const { text, at } = move;
  if (move.remaining > 0) return undefined;
  if (isContinuation(text, at)) throw startsInside();
  if (!(text.charCodeAt(at) >= 0x80)) return [at + 1, at + 1];
  return runToEnd({ text, direction: 1, at, remaining: 1, start: at });
});

const runToEnd = defineJob("utf8.offset.end", (move: Move & { start: number }) =>
  advanceMove(move) ? [move.start + 1, move.at] : UNFINISHED,
);

/** Returns an iterator over the position and code point of each character. */
const codes = fixed("codes", (subject) => {
  spend(8);
  return [new Native(nextCode), checkString(subject), 0];
});

const nextCode = fixed("codes_next", (subject, previous) => {
  const text = checkString(subject);
  const at = checkInteger(previous) - 1;
  if (at < 0 || at >= text.length) return codeAt(text, Math.max(at, 0));
  return runNextCode({ text, direction: 1, at, remaining: 1 });
});

const runNextCode = defineJob("utf8.codes", (move: Move) =>
  advanceMove(move) ? codeAt(move.text, move.at) : UNFINISHED,
);

function codeAt(text: string, at: number): Result {
  if (at >= text.length) return NOTHING;
  const code = decode(text, at);
  if (code === INVALID || isContinuation(text, at + sizeOf(code))) throw invalidCode();
  return [at + 1, code];
}

export const utf8Library: Library = {
  name: "utf8",
  functions: [char, codepoint, codes, len, offset],
  open(library) {
    library.setConstant("charpattern", "[\0-\x7f\xc2-\xf4][\x80-\xbf]*");
  },
};
