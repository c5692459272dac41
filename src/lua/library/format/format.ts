/** `string.format`. It can stop between conversions, within a long `%q`, and in a `__tostring` under `%s`. */
import { LuaError } from "../../errors.js";
import { continueIn, pause, type Step, step } from "../../runtime/frames.js";
import { variadic } from "../../runtime/native.js";
import { toText } from "../../runtime/operations.js";
import { first, type Result, SUSPEND, type Value } from "../../runtime/values.js";
import { mustPause, payToRead, spend } from "../../runtime/vm.js";
import { argumentError, checkInteger, checkNumber, checkString } from "../check.js";
import { SHARE } from "../jobs.js";
import { append, finish, newOutput, type Output } from "../output.js";
import { escapeText, formatFloat, formatSigned, formatText, formatUnsigned, pad, quoteNumber } from "./conversions.js";
import { type Directive, Kind, payForSection, type Section, sectionAt } from "./directives.js";

/** A long string is quoted in parts that stay short, and so are copied, even if every byte grows fourfold. */
const QUOTED_SHARE = SHARE / 4 - 1;

interface Formatting {
  readonly format: string;
  readonly args: readonly Value[];
  readonly output: Output;
  /** Where the present section of the format starts, and which of its directives is next. */
  offset: number;
  directive: number;
  /** The index in `args` of the next value. */
  argument: number;
  /** How much of that value has been written, if it is a string under `%q`. */
  quoted: number;
}

/** Writes its arguments as the format's conversions say, much as C's `printf` does. */
export const format = variadic("format", (args) => {
  const format = checkString(args[0]);
  const job = { format, args, output: newOutput(), offset: 0, directive: 0, argument: 1, quoted: 0 };
  return write(job, payForSection(format, 0));
});

function write(job: Formatting, present: Section): Result {
  const { output } = job;
  let section = present;
  while (job.offset < job.format.length) {
    const { directives, length } = section;
    while (job.directive < directives.length) {
      const directive = directives[job.directive];
      if (job.quoted === 0 && directive.text !== "") append(output, directive.text);
      const text = convert(job, directive);
      if (text === SUSPEND) return continueIn(afterToString, job);
      append(output, text);
      if (job.quoted === 0) advance(job, directive);
      if (mustPause()) return pause(resume, job);
    }
    spend(4 + (length >> 1));
    job.offset += length;
    job.directive = 0;
    if (job.offset < job.format.length) section = payForSection(job.format, job.offset);
  }
  return finish(output);
}

function advance(job: Formatting, directive: Directive): void {
  job.directive++;
  if (directive.kind !== Kind.None) job.argument++;
}

const resume: Step<Formatting> = step("string.format", (job) => write(job, sectionAt(job.format, job.offset)));

const afterToString: Step<Formatting> = step("string.format.tostring", (job, result) => {
  const section = sectionAt(job.format, job.offset);
  const directive = section.directives[job.directive];
  append(job.output, formatText(checkText(first(result)), directive));
  advance(job, directive);
  return write(job, section);
});

function convert(job: Formatting, directive: Directive): string | typeof SUSPEND {
  const value = job.args[job.argument];
  spend(10);
  switch (directive.kind) {
    case Kind.None:
      return "";
    case Kind.Character:
      return pad(String.fromCharCode(checkInteger(value) & 255), directive);
    case Kind.Signed:
      return formatSigned(checkWhole(value, job.argument + 1, 2 ** 63), directive);
    case Kind.Unsigned:
      return formatUnsigned(checkWhole(value, job.argument + 1, 2 ** 64), directive);
    case Kind.Float:
      spend(20 + 4 * directive.precision);
      return formatFloat(checkNumber(value), directive);
    case Kind.String: {
      if (typeof value === "object") spend(32);
      const result = toText(value);
      return result === SUSPEND ? SUSPEND : formatText(checkText(first(result)), directive);
    }
    case Kind.Quoted:
      return quote(job, value);
    case Kind.Mistake:
      throw new LuaError(directive.letter);
  }
}

function checkWhole(value: Value, position: number, largest: number): number {
  const number = checkNumber(value);
  if ((number | 0) === number) return number | 0;
  if (number >= -(2 ** 63) && number <= largest) return Math.trunc(number) + 0;
  throw argumentError(position, "not a number in proper range");
}

function checkText(value: Value): string {
  if (typeof value === "string" || typeof value === "number") return checkString(value);
  throw new LuaError("'__tostring' must return a string");
}

/** A value as source text, or the next part of a long string's. */
function quote(job: Formatting, value: Value): string {
  if (typeof value === "object") throw argumentError(job.argument + 1, "value has no literal form");
  if (typeof value === "number") {
    spend(100);
    return quoteNumber(value);
  }
  if (typeof value !== "string") return `${value ?? "nil"}`;
  payToRead(value);
  const from = job.quoted;
  const to = Math.min(from + QUOTED_SHARE, value.length);
  spend(to - from);
  job.quoted = to < value.length ? to : 0;
  return (from === 0 ? '"' : "") + escapeText(value, from, to) + (to === value.length ? '"' : "");
}
