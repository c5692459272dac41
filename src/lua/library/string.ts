/** The `string` library. Patterns, `format` and `pack` have folders of their own. */
import { toLatin1 } from "../../base/bytes.js";
import { fixed, type Library } from "../runtime/native.js";
import { Table } from "../runtime/table.js";
import { NOTHING, type Result, type Value } from "../runtime/values.js";
import { reserve, reserveString, spend, substring, vm } from "../runtime/vm.js";
import { argumentError, checkInteger, checkString, optInteger, optString } from "./check.js";
import { format } from "./format/format.js";
import { type Advance, defineJob, SHARE, UNFINISHED } from "./jobs.js";
import { dump } from "./load.js";
import { append, checkLength, finish, newOutput, type Output, paidFor } from "./output.js";
import { pack, packsize, unpack } from "./pack/pack.js";
import { find, gmatch, match } from "./patterns/find.js";
import { gsub } from "./patterns/gsub.js";
import { fromStart, reserveResults } from "./positions.js";

/** Returns the number of bytes. */
const len = fixed("len", (text) => checkString(text).length);

/** Returns the bytes from one position to another, both included. A negative position counts from the end. */
const sub = fixed("sub", (text, first, last) => {
  const subject = checkString(text);
  const { length } = subject;
  const from = Math.max(fromStart(checkInteger(first), length), 1);
  const to = Math.min(fromStart(optInteger(last, -1), length), length);
  if (from === to) return subject[from - 1];
  return from > to ? "" : substring(subject, from - 1, to);
});

/** Returns the codes of the bytes from one position to another; by default, of the first byte alone. */
const byte = fixed("byte", (text, first, last) => {
  const subject = checkString(text);
  const { length } = subject;
  const from = fromStart(optInteger(first, 1), length);
  if (last === undefined) return from >= 1 && from <= length ? subject.charCodeAt(from - 1) : NOTHING;
  return codesOf(subject, Math.max(from, 1) - 1, Math.min(fromStart(checkInteger(last), length), length));
});

function codesOf(subject: string, from: number, to: number): Result {
  if (to - from === 1) return subject.charCodeAt(from);
  if (to <= from) return NOTHING;
  reserveResults(to - from);
  const job = { subject, from, done: 0, codes: new Array<Value>(to - from) };
  return to - from <= SHARE ? (addCodes(job) as Value[]) : runCodes(job);
}

function addCodes(job: { readonly subject: string; readonly from: number; done: number; codes: Value[] }): Advance {
  const { subject, from, done, codes } = job;
  const stop = Math.min(done + SHARE, codes.length);
  spend(stop - done);
  for (let at = done; at < stop; at++) codes[at] = subject.charCodeAt(from + at);
  job.done = stop;
  return stop < codes.length ? UNFINISHED : codes;
}

const runCodes = defineJob("string.byte", addCodes);

function checkByte(value: Value, position: number): number {
  const code = checkInteger(value);
  if (code < 0 || code > 255) throw argumentError(position, "invalid value");
  return code;
}

/** Returns the string whose bytes have these codes. */
const char = fixed(
  "char",
  (a, b, c, d, count) => {
    if (count === 1) return String.fromCharCode(checkByte(a, 1));
    if (count === 2) return paidFor(String.fromCharCode(checkByte(a, 1), checkByte(b, 2)));
    if (count === 3) return paidFor(String.fromCharCode(checkByte(a, 1), checkByte(b, 2), checkByte(c, 3)));
    if (count === 0) return "";
    return paidFor(String.fromCharCode(checkByte(a, 1), checkByte(b, 2), checkByte(c, 3), checkByte(d, 4)));
  },
  (args) =>
    args.length <= CODES_AT_ONCE ? paidFor(fromCodes(args, 0)) : runChar({ args, at: 0, output: newOutput() }),
);

/** Few enough to pass as arguments, however full the JavaScript stack is. */
const CODES_AT_ONCE = 256;

function fromCodes(args: readonly Value[], from: number): string {
  const codes = new Array<number>(Math.min(CODES_AT_ONCE, args.length - from));
  spend(codes.length);
  for (let at = 0; at < codes.length; at++) codes[at] = checkByte(args[from + at], from + at + 1);
  return String.fromCharCode.apply(undefined, codes);
}

const runChar = defineJob("string.char", (job: { args: readonly Value[]; at: number; output: Output }): Advance => {
  const { args, output } = job;
  append(output, fromCodes(args, job.at));
  job.at += CODES_AT_ONCE;
  return job.at < args.length ? UNFINISHED : finish(output);
});

/** Returns `count` copies of a string, with a separator between them if one is given. */
const rep = fixed("rep", (text, times, between) => {
  const unit = checkString(text);
  const count = checkInteger(times);
  const separator = optString(between, "");
  const length = (unit.length + separator.length) * count - separator.length;
  if (count <= 0 || length === 0) return "";
  if (count === 1) return unit;
  checkLength(length);
  reserveString(length);
  // V8 builds the result by doubling, in a few dozen links, and copies it out only when it is read.
  return separator === "" ? unit.repeat(count) : (unit + separator).repeat(count - 1) + unit;
});

const NOT_ASCII = /[\x80-\xff]/;
const scratch = new Uint8Array(SHARE);

const CAPITAL_A = 0x41;
const SMALL_A = 0x61;

const flipCase = (code: number, from: number): number => (code >= from && code < from + 26 ? code ^ 32 : code);

/** Changes the case of the 26 letters that begin at `from`. */
function changeCase(text: string, from: number): string {
  if (text.length === 1) return String.fromCharCode(flipCase(text.charCodeAt(0), from));
  // JavaScript would change the case of accented letters too, which here are only bytes.
  if (!NOT_ASCII.test(text)) return from === SMALL_A ? text.toUpperCase() : text.toLowerCase();
  for (let at = 0; at < text.length; at++) scratch[at] = flipCase(text.charCodeAt(at), from);
  return toLatin1(scratch, 0, text.length);
}

function reverseBytes(text: string): string {
  const { length } = text;
  for (let at = 0; at < length; at++) scratch[at] = text.charCodeAt(length - 1 - at);
  return toLatin1(scratch, 0, length);
}

/** A call that rewrites a string byte for byte. */
interface Rewriting {
  readonly name: "upper" | "lower" | "reverse";
  readonly subject: string;
  result: string;
}

function rewrite(name: Rewriting["name"], subject: string): Result {
  if (subject.length <= SHARE) return rewritePart(name, subject);
  reserve(subject.length);
  return runRewrite({ name, subject, result: "" });
}

function rewritePart(name: Rewriting["name"], part: string): string {
  spend(16 + part.length);
  return paidFor(name === "reverse" ? reverseBytes(part) : changeCase(part, name === "upper" ? SMALL_A : CAPITAL_A));
}

const runRewrite = defineJob("string.rewrite", (job: Rewriting): Advance => {
  const { name, subject, result } = job;
  const part = rewritePart(name, subject.substr(result.length, SHARE));
  job.result = name === "reverse" ? part + result : result + part;
  return job.result.length < subject.length ? UNFINISHED : job.result;
});

/** Returns the string with `a` to `z` as capitals. */
const upper = fixed("upper", (text) => rewrite("upper", checkString(text)));

/** Returns the string with `A` to `Z` as small letters. */
const lower = fixed("lower", (text) => rewrite("lower", checkString(text)));

/** Returns the bytes in the opposite order. */
const reverse = fixed("reverse", (text) => rewrite("reverse", checkString(text)));

export const stringLibrary: Library = {
  name: "string",
  functions: [
    byte,
    char,
    dump,
    find,
    format,
    gmatch,
    gsub,
    len,
    lower,
    match,
    pack,
    packsize,
    rep,
    reverse,
    sub,
    unpack,
    upper,
  ],
  open(library) {
    library.setConstant("gfind", library.get("gmatch"));
    const metatable = new Table();
    metatable.setConstant("__index", library);
    vm.universe.metatables.string = metatable;
  },
};
