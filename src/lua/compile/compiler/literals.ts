/**
 * Reads numerals, strings and long comments. A string is never longer than the text that spells it, so it is decoded
 * over that text, between its delimiters.
 */
import { textBetween } from "./atoms.js";
import { spend } from "./budget.js";
import { numeral } from "./host.js";
import { mayPause } from "./pauses.js";
import { Char, hexValue, isBreak, isDigit, isSpace, lowerCase, source } from "./source.js";
import { describe, Token } from "./tokens.js";

/** A double holds any number of this many digits, and any such power of ten, so their quotient is rounded once. */
const EXACT_DIGITS = 15;

/** What the host's reading of any other numeral counts as. The product has to fit in 31 bits. */
const STEPS_PER_DIGIT = 64;
const MOST_CHARGED_DIGITS = 1 << 24;

/** The escapes for a run of control characters. */
const CONTROL_LETTERS = "abtnvfr";
const FIRST_CONTROL = 7;

const LAST_CODE_POINT = 0x10ffff;

/** Where the string that is being read starts, with its delimiter, and where its next byte goes. */
let opening: usize = 0;
let written: usize = 0;

export function quoted(start: usize, end: usize): string {
  return `'${textBetween(start, end)}'`;
}

export function readNumeral(): f64 {
  const start = source.at;
  const isHex = source.take(Char.Zero) && lowerCase(source.char) === Char.X;
  if (isHex) source.at++;
  let whole: f64 = 0;
  let scale: f64 = 0;
  let isPlain = !isHex;
  for (let char = source.char; ; char = source.char) {
    if (isDigit(char)) {
      whole = 10 * whole + (char - Char.Zero);
      scale *= 10;
    } else if (char === Token.Dot && scale === 0) scale = 1;
    else if (lowerCase(char) === (isHex ? Char.P : Char.E)) {
      isPlain = false;
      const sign = load<u8>(source.at + 1) as i32;
      if (sign === Token.Plus || sign === Token.Minus) source.at++;
    } else if (char === Token.Dot || hexValue(char) >= 0) isPlain = false;
    else break;
    source.at++;
  }
  if (isPlain && ((source.at - start) as i32) <= EXACT_DIGITS) return whole / max(scale, 1);
  spend(min((source.at - start) as i32, MOST_CHARGED_DIGITS) * STEPS_PER_DIGIT);
  const value = numeral((start - source.start) as i32, (source.at - source.start) as i32);
  if (Number.isNaN(value)) source.fail("malformed number", quoted(start, source.at));
  return value;
}

/** How many `=` there are from `start`. */
export function equalSignsAt(start: usize): i32 {
  let count = 0;
  while (load<u8>(start + count) === Token.Assign) count++;
  return count;
}

/** The length of the long bracket that opens or closes here with `bracket`, or 0 if there is none. */
export function longBracket(bracket: Token): i32 {
  if (source.char !== bracket) return 0;
  const level = equalSignsAt(source.at + 1);
  return load<u8>(source.at + 1 + level) === bracket ? level + 2 : 0;
}

/** Reads from a long bracket of this length to its partner. Answers where the decoded text ends, with that. */
export function readLong(bracket: i32, what: string): usize {
  const firstLine = source.line;
  source.at += bracket;
  written = source.at;
  if (isBreak(source.char)) source.passBreak();
  while (longBracket(Token.CloseBracket) !== bracket) {
    mayPause();
    if (source.isOver) {
      source.fail(`unfinished long ${what} (started at line ${firstLine})`, describe(Token.EndOfSource));
    } else if (isBreak(source.char)) keepBreak();
    else keep();
  }
  for (let index = 0; index < bracket; index++) keep();
  return written;
}

/** As `readLong`, from a quote. */
export function readShort(): usize {
  const quote = source.char;
  opening = written = source.at;
  keep();
  for (let char = source.char; char !== quote; char = source.char) {
    mayPause();
    if (source.isOver) source.fail("unfinished string", describe(Token.EndOfSource));
    else if (isBreak(char)) source.fail("unfinished string", quoted(opening, written));
    else if (char === Char.Backslash) readEscape(source.at++);
    else keep();
  }
  keep();
  return written;
}

function write(byte: i32): void {
  store<u8>(written++, byte);
}

function keep(): void {
  write(load<u8>(source.at++));
}

function keepBreak(): void {
  source.passBreak();
  write(Char.LineFeed);
}

function readEscape(start: usize): void {
  const char = source.char;
  if (isBreak(char)) keepBreak();
  else if (isDigit(char)) {
    let value = 0;
    for (; source.at <= start + 3 && isDigit(source.char); source.at++) value = 10 * value + source.char - Char.Zero;
    if (value > 255) failEscape("escape sequence too large", start);
    write(value);
  } else if (source.take(Char.X)) write(16 * hexDigit(start) + hexDigit(start));
  else if (source.take(Char.U)) writeUtf8(readCodePoint(start));
  else if (source.take(Char.Z)) {
    while (isSpace(source.char)) {
      if (isBreak(source.char)) source.passBreak();
      else source.at++;
    }
  } else if (!source.isOver) write(escaped(load<u8>(source.at++)));
}

/** As in the game, an unknown escape is its letter. */
function escaped(letter: i32): i32 {
  for (let index = 0; index < CONTROL_LETTERS.length; index++) {
    if (CONTROL_LETTERS.charCodeAt(index) === letter) return FIRST_CONTROL + index;
  }
  return letter;
}

function hexDigit(escapeStart: usize): i32 {
  const value = hexValue(source.char);
  if (value < 0) failEscape("hexadecimal digit expected", escapeStart);
  source.at++;
  return value;
}

function readCodePoint(escapeStart: usize): i32 {
  if (!source.take(Token.OpenBrace)) failEscape("missing '{'", escapeStart);
  let value = hexDigit(escapeStart);
  for (; hexValue(source.char) >= 0; source.at++) {
    value = 16 * value + hexValue(source.char);
    if (value > LAST_CODE_POINT) failEscape("UTF-8 value too large", escapeStart);
  }
  if (!source.take(Token.CloseBrace)) failEscape("missing '}'", escapeStart);
  return value;
}

function writeUtf8(point: i32): void {
  const following = point < 0x80 ? 0 : point < 0x800 ? 1 : point < 0x10000 ? 2 : 3;
  write(following === 0 ? point : (0xff80 >> following) | (point >> (6 * following)));
  for (let shift = 6 * (following - 1); shift >= 0; shift -= 6) write(0x80 | ((point >> shift) & 0x3f));
}

/** The message shows the string so far, and the escape up to the character at fault. */
function failEscape(problem: string, start: usize): void {
  const end = min(source.at + 1, source.end);
  for (source.at = start; source.at < end; ) keep();
  source.fail(problem, quoted(opening, written));
}
