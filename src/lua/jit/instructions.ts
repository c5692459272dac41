/**
 * The instructions that the interpreter runs and the translator reads.
 *
 * They are Lua's, made explicit: a variable that closures capture lives in a box that instructions of their own read
 * and write, a test and its jump are one instruction, and fuel is paid at tolls. Both tiers therefore agree, to the
 * unit, on what a program costs and on where it can stop.
 *
 * In the comments, `R[x]` is a register, and `[x]` is a register or, if `x` is negative, the constant `~x`.
 * A count of `OPEN` means "and all the results of the instruction before".
 */
export enum Kind {
  /** Pays `a` units of fuel, or pauses. */
  Toll,
  /** R[a] = [b] */
  Move,
  /** R[a] = a new box holding R[a] */
  Box,
  /** R[a] = what the box in R[b] holds */
  Unbox,
  /** Stores [b] in the box in R[a]. */
  SetBox,
  /** R[a] = upvalue b */
  GetUpvalue,
  /** upvalue a = [b] */
  SetUpvalue,
  /** R[a] = R[b][key of cache d] */
  GetField,
  /** R[a + 1] = R[b], then as `GetField` */
  GetMethod,
  /** R[a] = R[b][[c]] */
  GetIndex,
  /** R[a][key of cache d] = [c] */
  SetField,
  /** R[a][[b]] = [c] */
  SetIndex,
  /** R[a] = a table with the keys of template d, or an empty one if d is negative */
  NewTable,
  /** Slot b of the new table in R[a] = [c] */
  InitField,
  /** Stores b registers after R[a] in it, from position c + 1, and the open results if d is 1. */
  SetList,
  /** R[a] = [b] op [c], in the order of `Op` */
  Add,
  Sub,
  Mul,
  Mod,
  Pow,
  Div,
  /** R[a] = op R[b] */
  Negate,
  Not,
  Length,
  /** R[a] = R[b] .. … .. R[c] */
  Concat,
  /** R[a] = a closure of function d */
  Closure,
  /** Puts b of the extra arguments in registers from R[a]. */
  Vararg,
  /** Calls R[a] with the b registers after it, and the open results if d is 1. Puts c results from R[a]. */
  Call,
  /** As `Call`, and returns the results. */
  TailCall,
  /** Returns b registers from R[a], and the open results if d is 1. */
  Return,
  /** Every instruction from here on may jump to d. */
  Jump,
  /** Jumps if ([b] op [c]) is a, which is 0 or 1. */
  Equal,
  Less,
  LessEqual,
  /** Jumps if the truth of R[b] is a. */
  Test,
  /** Starts the numeric loop in R[a], whose step is [b]. Jumps if it is empty. */
  ForPrepare,
  /** Steps that loop, and jumps unless it is over. */
  ForLoop,
  /** Calls the iterator in R[a] for c variables, and jumps if it is finished. */
  Iterate,
}

export const OPEN = -1;

/** An instruction is this many numbers: its kind, a, b, c, d, the Lua instruction that it came from, and some notes. */
export const STRIDE = 7;
export const A = 1;
export const B = 2;
export const C = 3;
export const D = 4;
export const PC = 5;

/** A byte each: the registers that are live before it and while it waits (see `Analysis`), and its `Start` flags. */
export const NOTES = 6;

/** Registers past a function's own, for values on their way in or out of a box. None is live when a frame is saved. */
export const SCRATCH_REGISTERS = 3;

export const canJump = (kind: Kind): boolean => kind >= Kind.Jump;

const KEEP_REGISTERS = new Set([Kind.Toll, Kind.SetBox, Kind.SetUpvalue, Kind.SetField, Kind.SetIndex, Kind.InitField]);

/** Whether an instruction may write R[a] or those after it. None writes an earlier one. */
export const writesRegisters = (kind: Kind): boolean =>
  !KEEP_REGISTERS.has(kind) && (kind < Kind.Return || kind > Kind.Test);

export const fallsThrough = (kind: Kind): boolean =>
  kind !== Kind.Jump && kind !== Kind.Return && kind !== Kind.TailCall;
