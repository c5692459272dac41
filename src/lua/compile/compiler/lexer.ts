/** The token that the parser stands at, and the ways to pass it. */
import { Atom, atomAt, atomOf } from "./atoms.js";
import { equalSignsAt, longBracket, quoted, readLong, readNumeral, readShort } from "./literals.js";
import { mayPause } from "./pauses.js";
import { Char, isBreak, isDigit, isSpace, source, startsName } from "./source.js";
import { describe, spellingOf, Token } from "./tokens.js";

const NO_TOKEN = -1 as Token;

class Lexeme {
  kind: Token = Token.EndOfSource;
  /** Of a name or a string. */
  atom: Atom = changetype<Atom>(0);
  /** Its text, if it is one of those or a number. */
  start: usize = 0;
  end: usize = 0;
  number: f64 = 0;
}

export let token = changetype<Lexeme>(0);
let following = changetype<Lexeme>(0);
let hasFollowing = false;

/** The line of the last token that was passed, which is the one that instructions are given. */
export let passedLine = 1;

export function startLexer(): void {
  token = new Lexeme();
  following = new Lexeme();
  hasFollowing = false;
  for (let kind = Token.And; kind <= Token.While; kind++) atomOf(spellingOf(kind)).token = kind;
}

export function advance(): void {
  passedLine = source.line;
  if (hasFollowing) {
    const passed = token;
    token = following;
    following = passed;
    hasFollowing = false;
  } else token.kind = scan(token);
}

/** The kind of the token after the present one. */
export function peek(): Token {
  if (!hasFollowing) following.kind = scan(following);
  hasFollowing = true;
  return following.kind;
}

/** Passes the token if it is of this kind. */
export function accept(kind: Token): boolean {
  if (token.kind !== kind) return false;
  advance();
  return true;
}

export function expect(kind: Token): void {
  if (token.kind !== kind) failNear(`${describe(kind)} expected`);
  advance();
}

export function expectName(): Atom {
  const name = token.atom;
  expect(Token.Name);
  return name;
}

/** Expects the end of what `opener` began on `line`. */
export function expectClosing(kind: Token, opener: Token, line: i32): void {
  if (token.kind !== kind && line !== source.line) {
    failNear(`${describe(kind)} expected (to close ${describe(opener)} at line ${line})`);
  }
  expect(kind);
}

export function failNear(problem: string): void {
  source.fail(problem, token.kind > Token.EndOfSource ? quoted(token.start, token.end) : describe(token.kind));
}

function scan(into: Lexeme): Token {
  let kind = NO_TOKEN;
  while (kind === NO_TOKEN) {
    mayPause();
    kind = scanOne(into);
  }
  return kind;
}

/** Answers `NO_TOKEN` if it has passed only a line break or a comment. */
function scanOne(into: Lexeme): Token {
  let at = source.at;
  let char = load<u8>(at) as i32;
  while (isSpace(char) && !isBreak(char)) char = load<u8>(++at);
  into.start = source.at = at;
  if (startsName(char)) {
    while (startsName(char) || isDigit(char)) char = load<u8>(++at);
    into.end = source.at = at;
    into.atom = atomAt(into.start, (at - into.start) as i32);
    return into.atom.token;
  }
  if (isBreak(char)) {
    source.passBreak();
    return NO_TOKEN;
  }
  if (source.isOver) return Token.EndOfSource;
  if (isDigit(char) || (char === Token.Dot && isDigit(load<u8>(at + 1)))) {
    into.number = readNumeral();
    into.end = source.at;
    return Token.Number;
  }
  if (char === Char.Quote || char === Char.DoubleQuote) return asString(into, 1, readShort());
  if (char === Token.OpenBracket) {
    const bracket = longBracket(char);
    if (bracket > 0) return asString(into, bracket, readLong(bracket, "string"));
    const signs = equalSignsAt(at + 1);
    if (signs > 0) source.fail("invalid long string delimiter", quoted(at, at + 1 + signs));
  }
  source.at++;
  if (char !== Token.Minus || !source.take(char)) return punctuation(char);
  passComment();
  return NO_TOKEN;
}

function asString(into: Lexeme, delimiter: i32, end: usize): Token {
  into.end = end;
  into.atom = atomAt(into.start + delimiter, ((end - into.start) as i32) - 2 * delimiter);
  return Token.String;
}

function passComment(): void {
  const bracket = longBracket(Token.OpenBracket);
  if (bracket > 0) readLong(bracket, "comment");
  else while (!isBreak(source.char) && !source.isOver) source.at++;
}

/** The longest token that starts with a character that has just been passed. */
function punctuation(first: Token): Token {
  switch (first) {
    case Token.Assign:
      return source.take(first) ? Token.Equal : first;
    case Token.Tilde:
      return source.take(Token.Assign) ? Token.NotEqual : first;
    case Token.Less:
      return source.take(Token.Assign) ? Token.AtMost : source.take(first) ? Token.ShiftLeft : first;
    case Token.Greater:
      return source.take(Token.Assign) ? Token.AtLeast : source.take(first) ? Token.ShiftRight : first;
    case Token.Slash:
      return source.take(first) ? Token.FloorDivide : first;
    case Token.Colon:
      return source.take(first) ? Token.Label : first;
    case Token.Dot:
      return !source.take(first) ? first : source.take(first) ? Token.Dots : Token.Concat;
    default:
      return first;
  }
}
