/** The bytes of the source, and the lexer's place in them. A zero byte follows the last. */
import { fail } from "./host.js";

export enum Char {
  Tab = 9,
  LineFeed = 10,
  Return = 13,
  Space = 32,
  DoubleQuote = 34,
  Quote = 39,
  Zero = 48,
  Backslash = 92,
  Underscore = 95,
  A = 97,
  E = 101,
  P = 112,
  U = 117,
  X = 120,
  Z = 122,
}

const LOWER_CASE = 32;

export class Source {
  readonly start: usize;
  readonly end: usize;
  at: usize;
  line: i32 = 1;

  constructor(length: i32) {
    const start = heap.alloc(length + 1);
    store<u8>(start + length, 0);
    this.start = start;
    this.at = start;
    this.end = start + length;
  }

  get char(): i32 {
    return load<u8>(this.at);
  }

  get isOver(): boolean {
    return this.at >= this.end;
  }

  /** Passes a character if it is the next. */
  take(char: i32): boolean {
    if (this.char !== char) return false;
    this.at++;
    return true;
  }

  /** Passes a line break, which is either character or one of each. */
  passBreak(): void {
    this.take(Char.LineFeed + Char.Return - load<u8>(this.at++));
    this.line++;
  }

  fail(problem: string, near: string): void {
    fail(problem, this.line, near, (this.at - this.start) as i32);
  }
}

export let source = changetype<Source>(0);

export function startSource(length: i32): void {
  source = new Source(length);
}

export function lowerCase(char: i32): i32 {
  return char | LOWER_CASE;
}

export function isBreak(char: i32): boolean {
  return char === Char.LineFeed || char === Char.Return;
}

export function isSpace(char: i32): boolean {
  return char === Char.Space || (char >= Char.Tab && char <= Char.Return);
}

export function isDigit(char: i32): boolean {
  return ((char - Char.Zero) as u32) < 10;
}

export function startsName(char: i32): boolean {
  return ((lowerCase(char) - Char.A) as u32) < 26 || char === Char.Underscore;
}

/** The value of a hexadecimal digit, or -1. */
export function hexValue(char: i32): i32 {
  if (isDigit(char)) return char - Char.Zero;
  const letter = lowerCase(char) - Char.A;
  return letter >= 0 && letter < 6 ? letter + 10 : -1;
}
