/** The instructions of Lua 5.3. The compiler imports this file too, so it has to be AssemblyScript as well as TypeScript. */

export enum Op {
  MOVE,
  LOADK,
  LOADKX,
  LOADBOOL,
  LOADNIL,
  GETUPVAL,
  GETTABUP,
  GETTABLE,
  SETTABUP,
  SETUPVAL,
  SETTABLE,
  NEWTABLE,
  SELF,
  ADD,
  SUB,
  MUL,
  MOD,
  POW,
  DIV,
  IDIV,
  BAND,
  BOR,
  BXOR,
  SHL,
  SHR,
  UNM,
  BNOT,
  NOT,
  LEN,
  CONCAT,
  JMP,
  EQ,
  LT,
  LE,
  TEST,
  TESTSET,
  CALL,
  TAILCALL,
  RETURN,
  FORLOOP,
  FORPREP,
  TFORCALL,
  TFORLOOP,
  SETLIST,
  CLOSURE,
  VARARG,
  EXTRAARG,
}

/** A B or C operand of this value or more is the constant at its excess, and otherwise a register. */
export const FIRST_CONSTANT = 256;

/** The largest Bx operand, and what is added to an sBx one to store it. */
export const MOST_BX = 262_143;
export const SBX_BIAS = MOST_BX >> 1;

/** How many list items one `SETLIST` stores. */
export const LIST_BATCH = 50;
