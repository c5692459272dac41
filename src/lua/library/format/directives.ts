/** Compiles the format of `string.format` into directives. */
import { CompileCache } from "../cache.js";

/** Some literal text, and the conversion that follows it. */
export interface Directive {
  readonly text: string;
  readonly kind: Kind;
  /** The conversion's letter; for a mistake, the message. */
  readonly letter: string;
  readonly isLeft: boolean;
  readonly isZeroPadded: boolean;
  readonly isAlternate: boolean;
  /** What stands in front of a number that is not negative. */
  readonly plus: string;
  readonly width: number;
  /** -1 if none is given. */
  readonly precision: number;
}

export enum Kind {
  /** Nothing follows the text. */
  None,
  Character,
  Signed,
  Unsigned,
  Float,
  String,
  Quoted,
  Mistake,
}

/** A long format is compiled a section at a time, which bounds the work done at once. */
export interface Section {
  readonly directives: readonly Directive[];
  /** The bytes of the format that it covers. */
  readonly length: number;
}

const SECTION_LENGTH = 480;

/** A section's last conversion may run on by this much; any longer one is a mistake within that distance. */
const CONVERSION_LENGTH = 16;

const CONVERSIONS: readonly { letters: string; kind: Kind; modifiers: string }[] = [
  { letters: "c", kind: Kind.Character, modifiers: "-" },
  { letters: "di", kind: Kind.Signed, modifiers: "-+ 0." },
  { letters: "u", kind: Kind.Unsigned, modifiers: "-0." },
  { letters: "oxX", kind: Kind.Unsigned, modifiers: "-#0." },
  { letters: "aAeEfgG", kind: Kind.Float, modifiers: "-+ #0." },
  { letters: "s", kind: Kind.String, modifiers: "-." },
  { letters: "q", kind: Kind.Quoted, modifiers: "" },
];

const CONVERSION = /%([-+ #0]*)(\d*)(?:(\.)(\d*))?(.?)/sy;

const cache = new CompileCache(compileSection);

const sourceAt = (format: string, offset: number): string =>
  format.length <= SECTION_LENGTH ? format : format.substr(offset, SECTION_LENGTH + CONVERSION_LENGTH);

/** A section that a call has paid for already. */
export const sectionAt = (format: string, offset: number): Section => cache.get(sourceAt(format, offset));

/** A call does this once for each section, however often it is resumed. */
export function payForSection(format: string, offset: number): Section {
  const source = sourceAt(format, offset);
  return cache.getAndPay(source, source.length >> 1);
}

function compileSection(format: string): Section {
  const directives: Directive[] = [];
  const end = Math.min(format.length, SECTION_LENGTH);
  let text = "";
  let at = 0;
  while (at < end) {
    const percent = format.indexOf("%", at);
    if (percent !== at) {
      const stop = percent < 0 ? end : Math.min(percent, end);
      text += format.slice(at, stop);
      at = stop;
    } else if (format[at + 1] === "%") {
      text += "%";
      at += 2;
    } else {
      CONVERSION.lastIndex = at;
      const parts = CONVERSION.exec(format) as RegExpExecArray;
      directives.push(readConversion(text, parts));
      text = "";
      at += parts[0].length;
    }
  }
  if (text !== "") directives.push(directive(text, Kind.None));
  return { directives, length: at };
}

function readConversion(text: string, [whole, flags, width, point = "", precision, letter]: string[]): Directive {
  // Lua reports a mistake only once the conversions before it have been done.
  const mistake = (message: string) => directive(text, Kind.Mistake, message);
  if (flags.length > 5) return mistake("invalid format (repeated flags)");
  if (width.length > 2 || precision?.length > 2) return mistake("invalid format (width or precision too long)");
  const conversion = letter === "" ? undefined : CONVERSIONS.find(({ letters }) => letters.includes(letter));
  if (conversion === undefined) return mistake(`invalid conversion '${whole}' to 'format'`);
  if (letter === "q" && whole !== "%q") return mistake("specifier '%q' cannot have modifiers");
  if (![...flags, ...point].every((modifier) => conversion.modifiers.includes(modifier)))
    return mistake(`invalid conversion specification: '${whole}'`);
  return directive(text, conversion.kind, letter, flags, Number(width), point === "" ? -1 : Number(precision));
}

function directive(text: string, kind: Kind, letter = "", flags = "", width = 0, precision = -1): Directive {
  const isLeft = flags.includes("-");
  return {
    text,
    kind,
    letter,
    isLeft,
    isZeroPadded: !isLeft && flags.includes("0"),
    isAlternate: flags.includes("#"),
    plus: flags.includes("+") ? "+" : flags.includes(" ") ? " " : "",
    width,
    precision,
  };
}
