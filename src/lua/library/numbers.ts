/** Numbers as text and text as numbers, as CC:Tweaked has them. */
import { spend } from "../runtime/vm.js";
import { decimalValue, HEX_PREFIX, hexadecimalValue } from "./numerals.js";

const TWO_TO_63 = 2 ** 63;

/**
 * Longer text is not a number. A conversion happens inside one instruction and cannot pause, so its work needs a
 * bound; the longest exact decimal form of a double has 1,077 characters.
 */
const MAX_NUMERAL_LENGTH = 2048;

/** Up to this many decimal digits survive a trip through a double. */
const EXACT_DIGITS = 15;

/** This many tell any two doubles apart. */
const DISTINCT_DIGITS = 17;

/** What reading anything but a few digits costs, before a unit for each character. */
const PARSE_FUEL = 12;

/** What writing a number beyond 32 bits costs, and what rounding it to some digits does. */
const WIDE_FUEL = 24;
const ROUNDING_FUEL = 40;

const ZERO = 0x30;

/** Whole numbers below 2^53 are written in full. Others are as `%.15g` has them, or `%.17g` if that loses anything. */
export function numberToString(value: number): string {
  return (value | 0) === value ? `${value}` : wideNumberToString(value);
}

function wideNumberToString(value: number): string {
  const size = Math.abs(value);
  spend(WIDE_FUEL);
  if (Number.isSafeInteger(value)) return `${value}`;
  if (Number.isNaN(value)) return "nan";
  if (size === Infinity) return value > 0 ? "inf" : "-inf";
  const rounded = toShortGeneral(size, EXACT_DIGITS);
  const text = Number(rounded) === size ? rounded : toShortGeneral(size, DISTINCT_DIGITS);
  return value < 0 ? `-${text}` : text;
}

/** Every digit of a whole number of at most 2^63, which itself is written as the largest 64-bit integer. */
export function wholeToString(value: number): string {
  return Number.isSafeInteger(value) ? `${value}` : `${toInt64(value)}`;
}

/** Rounds toward zero and stops at the ends of the 64-bit range. NaN is 0. */
export function toInt64(value: number): bigint {
  if (value >= TWO_TO_63) return 2n ** 63n - 1n;
  return BigInt(Math.trunc(Math.max(value, -TWO_TO_63)) || 0);
}

/** V8 rounds with numbers of as many bits as the exponent says. */
export function spendOnDigits(size: number): void {
  spend(size > 1e30 || (size < 1e-30 && size > 0) ? 12 * ROUNDING_FUEL : ROUNDING_FUEL);
}

/** A finite number that is not negative, as `%e` writes it. */
export function toScientific(size: number, decimals: number): string {
  spendOnDigits(size);
  const text = size.toExponential(decimals);
  // C writes at least two digits of exponent.
  return text[text.length - 3] === "e" ? `${text.slice(0, -1)}0${text.slice(-1)}` : text;
}

/** A finite number that is not negative, as `%g` writes it before trailing zeros are dropped. */
export function toGeneral(size: number, digits: number): string {
  spendOnDigits(size);
  const text = size.toPrecision(digits);
  const isPlain = !text.includes("e") && !text.startsWith("0.0000");
  return isPlain || size === 0 ? text : toScientific(size, digits - 1);
}

/** Whether a number below 1e14 plainly has an exact decimal form of at most 14 digits. */
const hasFewDigits = (size: number): boolean => Number.isInteger(size < 1e6 ? size * 256 : size);

/** A finite number that is not negative, as `%g` writes it. */
export function toShortGeneral(size: number, digits: number): string {
  if ((digits <= EXACT_DIGITS || hasFewDigits(size)) && size >= 1e-4 && size < 1e14) {
    // V8 finds the shortest form much faster than a rounded one, and a short one needs no rounding.
    const shortest = `${size}`;
    if (shortest.length <= (Number.isInteger(size) ? digits : digits + 1)) return shortest;
  }
  return withoutTrailingZeros(toGeneral(size, digits));
}

/** Drops the zeros that end a fraction, and its point if nothing else is left. */
function withoutTrailingZeros(text: string): string {
  const point = text.indexOf(".");
  if (point < 0) return text;
  const exponent = text.indexOf("e", point);
  let end = exponent < 0 ? text.length : exponent;
  while (text.charCodeAt(end - 1) === ZERO) end--;
  if (end === point + 1) end = point;
  return exponent < 0 ? text.slice(0, end) : text.slice(0, end) + text.slice(exponent);
}

/** Reads a decimal or hexadecimal numeral, which may have a sign and white space around it. */
export function stringToNumber(text: string): number | undefined {
  if (text.length === 0 || text.length > EXACT_DIGITS) return parseInBase(text, 10);
  spend(text.length >> 2);
  let value = 0;
  for (let index = 0; index < text.length; index++) {
    const digit = text.charCodeAt(index) - ZERO;
    if (digit < 0 || digit > 9) return parseInBase(text, 10);
    value = value * 10 + digit;
  }
  return value;
}

/** Reads a numeral in a base from 2 to 36. Bases 10 and 16 also take fractions, exponents and `0x`. */
export function parseInBase(text: string, base: number): number | undefined {
  if (text.length > MAX_NUMERAL_LENGTH) return undefined;
  spend(PARSE_FUEL + text.length);
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (start < end && isSpace(text.charCodeAt(end - 1))) end--;
  if (start === end) return undefined;
  const sign = text[start];
  const size = parseUnsigned(text.slice(sign === "-" || sign === "+" ? start + 1 : start, end), base);
  return size !== undefined && sign === "-" ? -size : size;
}

const isSpace = (code: number): boolean => code === 0x20 || (code >= 0x09 && code <= 0x0d);

function parseUnsigned(numeral: string, base: number): number | undefined {
  const decimal = base === 10 ? decimalValue(numeral) : undefined;
  if (decimal !== undefined) return decimal;
  if ((base === 10 || base === 16) && HEX_PREFIX.test(numeral)) return parseHexadecimal(numeral.slice(2));
  return base === 16 ? parseHexadecimal(numeral) : parseDigits(numeral, base);
}

function parseDigits(digits: string, base: number): number | undefined {
  let value = 0;
  for (let index = 0; index < digits.length; index++) {
    const code = digits.charCodeAt(index);
    const letter = (code | 0x20) - 0x61;
    const digit = code >= ZERO && code <= ZERO + 9 ? code - ZERO : letter >= 0 ? letter + 10 : base;
    if (digit >= base) return undefined;
    value = value * base + digit;
  }
  return digits === "" ? undefined : value;
}

function parseHexadecimal(numeral: string): number | undefined {
  const whole = numeral.length <= 13 ? parseDigits(numeral, 16) : undefined;
  if (whole !== undefined) return whole;
  spend(4 * PARSE_FUEL);
  return hexadecimalValue(numeral);
}
