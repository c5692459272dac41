/** The kinds of token. One of a single character is that character's code. */
export enum Token {
  Hash = 35,
  Percent = 37,
  OpenParenthesis = 40,
  CloseParenthesis = 41,
  Star = 42,
  Plus = 43,
  Comma = 44,
  Minus = 45,
  Dot = 46,
  Slash = 47,
  Colon = 58,
  Semicolon = 59,
  Less = 60,
  Assign = 61,
  Greater = 62,
  OpenBracket = 91,
  CloseBracket = 93,
  Caret = 94,
  OpenBrace = 123,
  CloseBrace = 125,
  Tilde = 126,

  And = 256,
  Break,
  Do,
  Else,
  ElseIf,
  End,
  False,
  For,
  Function,
  If,
  In,
  Local,
  Nil,
  Not,
  Or,
  Repeat,
  Return,
  Then,
  True,
  Until,
  While,

  /** The parser makes this of a name, where another follows it. */
  Goto,
  Concat,
  Dots,
  Equal,
  NotEqual,
  AtMost,
  AtLeast,
  Label,
  /** These three are Lua 5.3's, and are read only so that a message can say so. */
  FloorDivide,
  ShiftLeft,
  ShiftRight,

  EndOfSource,
  Name,
  Number,
  String,
}

// biome-ignore format: one row for each group of `Token`
const SPELLINGS: StaticArray<string> = [
  "and", "break", "do", "else", "elseif", "end", "false", "for", "function", "if", "in", "local", "nil", "not", "or",
  "repeat", "return", "then", "true", "until", "while",
  "goto", "..", "...", "==", "~=", "<=", ">=", "::", "//", "<<", ">>",
  "<eof>", "<name>",
];

export function spellingOf(token: Token): string {
  return SPELLINGS[token - Token.And];
}

/** A kind of token as a message names it. */
export function describe(token: Token): string {
  if (token >= Token.And) return token < Token.EndOfSource ? `'${spellingOf(token)}'` : spellingOf(token);
  return token >= 32 && token < 127 ? `'${String.fromCharCode(token)}'` : `'<\\${token}>'`;
}
