/** What each conversion of `string.format` writes. As in CC:Tweaked, a decimal tie rounds away from zero. */

import { powerOfTwo } from "../../math/precision.js";
import { spendOnDigits, toGeneral, toScientific, toShortGeneral, wholeToString } from "../numbers.js";
import type { Directive } from "./directives.js";

/** A width or precision has at most two digits. */
const runsOf = (filler: string): string[] => Array.from({ length: 100 }, (_, length) => filler.repeat(length));
const SPACES = runsOf(" ");
const ZEROS = runsOf("0");

const HEX_BYTES = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, "0"));

export function pad(text: string, { width, isLeft }: Directive): string {
  if (text.length >= width) return text;
  return isLeft ? text + SPACES[width - text.length] : SPACES[width - text.length] + text;
}

const withZeros = (digits: string, length: number): string =>
  digits.length >= length ? digits : ZEROS[length - digits.length] + digits;

/** Zeros that fill the width go between the sign, or other prefix, and the digits. */
function padNumber(prefix: string, digits: string, directive: Directive): string {
  if (directive.isZeroPadded) return prefix + withZeros(digits, directive.width - prefix.length);
  return pad(prefix + digits, directive);
}

function padInteger(prefix: string, digits: string, directive: Directive): string {
  if (directive.precision < 0) return padNumber(prefix, digits, directive);
  return pad(prefix + withZeros(digits, directive.precision), directive);
}

/** `%d` and `%i`, for a whole number within 64 bits. */
export function formatSigned(value: number, directive: Directive): string {
  if (value < 0) return padInteger("-", wholeToString(value).slice(1), directive);
  return padInteger(directive.plus, value === 0 && directive.precision === 0 ? "" : wholeToString(value), directive);
}

/** `%u`, `%o`, `%x` and `%X`. A negative number is written as its 64-bit two's complement. */
export function formatUnsigned(value: number, directive: Directive): string {
  const { letter, isAlternate } = directive;
  const base = letter === "u" ? 10 : letter === "o" ? 8 : 16;
  let digits = value === 0 && directive.precision === 0 ? "" : unsignedDigits(value, base);
  if (isAlternate && base === 8 && !digits.startsWith("0")) digits = `0${digits}`;
  const text = padInteger(isAlternate && base === 16 && value !== 0 ? "0x" : "", digits, directive);
  return letter === "X" ? text.toUpperCase() : text;
}

function unsignedDigits(value: number, base: number): string {
  if (value >>> 0 !== value) return BigInt.asUintN(64, BigInt(value)).toString(base);
  if (base !== 16) return value.toString(base);
  // Hashes and colours are written a great deal, and V8 leaves JavaScript for any base but ten.
  let digits = "";
  let rest = value;
  for (; rest > 15; rest >>>= 8) digits = HEX_BYTES[rest & 255] + digits;
  return rest === 0 && digits !== "" ? digits : HEX_BYTES[rest][1] + digits;
}

/** `%a`, `%e`, `%f`, `%g` and their capitals. */
export function formatFloat(value: number, directive: Directive): string {
  const sign = value < 0 ? "-" : directive.plus;
  const size = Math.abs(value);
  const { letter } = directive;
  let text: string;
  if (!Number.isFinite(size)) text = pad(sign + (size === Infinity ? "inf" : "nan"), directive);
  else if (letter === "a" || letter === "A")
    text = padNumber(`${sign}0x`, hexadecimalDigits(size, directive), directive);
  else text = padNumber(sign, decimalDigits(size, directive), directive);
  return letter < "a" ? text.toUpperCase() : text;
}

function decimalDigits(size: number, { letter, precision, isAlternate }: Directive): string {
  const digits = precision < 0 ? 6 : precision;
  let text: string;
  if (letter === "f") text = toFixed(size, digits);
  else if (letter === "e" || letter === "E") text = toScientific(size, digits);
  else if (isAlternate) text = toGeneral(size, digits || 1);
  else text = toShortGeneral(size, digits || 1);
  return isAlternate && !text.includes(".") ? text.replace(/e|$/, ".$&") : text;
}

const POWERS_OF_TEN = [1, 10, 100, 1000, 10_000, 100_000, 1_000_000];

function toFixed(size: number, decimals: number): string {
  if (decimals < POWERS_OF_TEN.length) {
    const unit = POWERS_OF_TEN[decimals];
    const scaled = size * unit;
    const rounded = Math.round(scaled);
    // The product is off by less than a millionth here, so away from a tie it rounds as the exact one does.
    if (scaled < 2 ** 31 - 1 && Math.abs(scaled - rounded) < 0.499) {
      const whole = (rounded / unit) | 0;
      return decimals === 0 ? `${whole}` : `${whole}.${withZeros(`${(rounded - whole * unit) | 0}`, decimals)}`;
    }
  }
  // JavaScript turns to an exponent from here on, where every double is whole.
  spendOnDigits(size);
  if (size >= 1e21) return decimals === 0 ? `${BigInt(size)}` : `${BigInt(size)}.${ZEROS[decimals]}`;
  return size.toFixed(decimals);
}

const FRACTION_DIGITS = 13;
const bits = new DataView(new ArrayBuffer(8));

/** What `%a` writes after `0x`. */
function hexadecimalDigits(size: number, options: Pick<Directive, "precision" | "isAlternate">): string {
  const { precision } = options;
  bits.setFloat64(0, size);
  const biased = bits.getUint16(0) >> 4;
  const exponent = size === 0 ? 0 : Math.max(biased, 1) - 1023;
  const kept = precision < 0 ? FRACTION_DIGITS : Math.min(precision, FRACTION_DIGITS);
  const scaled = (size / powerOfTwo(exponent)) * powerOfTwo(4 * kept);
  const below = Math.floor(scaled);
  const rounded = scaled - below > 0.5 || (scaled - below === 0.5 && below % 2 === 1) ? below + 1 : below;
  const digits = withZeros(BigInt(rounded).toString(16), kept + 1);
  const fraction = precision < 0 ? digits.slice(1).replace(/0+$/, "") : digits.slice(1).padEnd(precision, "0");
  const point = fraction !== "" || options.isAlternate ? "." : "";
  return `${digits[0]}${point}${fraction}p${exponent < 0 ? "" : "+"}${exponent}`;
}

/** Text of this length or more, with no precision, is written whole: zero bytes and all. */
const LONG_TEXT = 100;

/** `%s`. */
export function formatText(text: string, directive: Directive): string {
  const { precision } = directive;
  if (precision < 0 && text.length >= LONG_TEXT) return text;
  const kept = precision >= 0 && text.length > precision ? text.slice(0, precision) : text;
  const zero = kept.indexOf("\0");
  return pad(zero < 0 ? kept : kept.slice(0, zero), directive);
}

/** `%q` for a number: source text that reads back as exactly the same one. */
export function quoteNumber(value: number): string {
  const size = Math.abs(value);
  if (Number.isNaN(value)) return "(0/0)";
  if (Number.isInteger(value) && size <= 2 ** 63) return wholeToString(value);
  const text = size === Infinity ? "1e9999" : `0x${hexadecimalDigits(size, { precision: -1, isAlternate: false })}`;
  return value < 0 ? `-${text}` : text;
}

const ESCAPES = Array.from({ length: 256 }, () => "");
for (const [byte, escaped] of Object.entries({ '"': '\\"', "\\": "\\\\", "\n": "\\\n", "\r": "\\r", "\0": "\\000" }))
  ESCAPES[byte.charCodeAt(0)] = escaped;

/** `%q` for part of a string, without the quotes. */
export function escapeText(text: string, from: number, to: number): string {
  let result = "";
  let copied = from;
  for (let at = from; at < to; at++) {
    const escaped = ESCAPES[text.charCodeAt(at)];
    if (escaped === "") continue;
    result += text.slice(copied, at) + escaped;
    copied = at + 1;
  }
  return result + text.slice(copied, to);
}
