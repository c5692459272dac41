/**
 * Instructions as the interpreter runs them: objects that hold their operands and point to what follows. V8 reads
 * those with no bounds to check, in half the time that it takes to decode an array.
 */
import type { Primitive } from "../host/values.js";
import { FieldCache } from "./fields.js";
import type { Routine } from "./routine.js";

/** What the interpreter does at a link. Where the name is a `Kind`'s, so are the operands. */
export enum Action {
  Toll,
  Move,
  /** R[a] = the link's constant */
  Load,
  Box,
  SetBox,
  SetUpvalue,
  /** The constant is a shape that has the key in slot `c`, or lacks it if that is negative. */
  GetField,
  /** `GetField`, once its cache has stopped learning. `c` is the number of the key. */
  GetVaried,
  GetMethod,
  GetIndex,
  SetField,
  SetIndex,
  /** The constant is its shape. */
  NewTable,
  InitField,
  SetList,
  Add,
  Sub,
  Mul,
  Mod,
  Div,
  Not,
  Length,
  Concat,
  Closure,
  Vararg,
  /**
   * `d` numbers the registers of the first three arguments, in `REGISTER_BITS` each. A tail call's `c` is `TAIL`. The
   * constant says whether the last callee was a Lua function with no translation.
   */
  Call,
  /** Puts the open results after the other arguments, then as `Call` */
  CallOpen,
  /** Of R[a], of the constant, of `b` registers from R[a], and of those and the open results. */
  Return,
  ReturnConstant,
  ReturnList,
  ReturnOpen,
  Jump,
  /** Every test goes to the link's `target` if it holds, and to `next` if not. These compare R[b] with the constant. */
  IsNil,
  IsNumber,
  IsString,
  Equal,
  Less,
  LessEqual,
  Test,
  ForPrepare,
  ForLoop,
  Iterate,
  /** Not an instruction: counts a jump back to `next`. */
  Loop,
  /** Leaves the instruction to `step`. */
  Step,
  /** The same, for one that has never run, and whose link is then filled in. */
  Fill,
}

/** In place of the number of results that a call wants. */
export const TAIL = -2;

/** What a link does once it has given R[a] a value. Any other number is a move: see `Link.after`. */
export enum After {
  Nothing = -1,
  /** These test the value, as the actions of the same names do. */
  Test = -2,
  IsString = -3,
  IsNil = -4,
}

export const REGISTER_BITS = 9;
export const REGISTER_MASK = 511;

/** In place of the register that a move reads. No function has so many. */
export const FROM_CONSTANT = 500;

export const ACTION_BITS = 6;
export const ACTION_MASK = 63;
export const CAPTURED_SHIFT = ACTION_BITS + REGISTER_BITS;

/** Boxes are numbered: a closure's own from 1, then those in its list, then those in registers. */
export const FIRST_IN_LIST = 8;
export const FIRST_BOXED = 512;

const NO_CACHE = new FieldCache("");

export class Link {
  /** Above the action's own bits, a register and the number of a captured variable, if it first has to fetch one. */
  action = Action.Fill;
  a = 0;
  b = 0;
  c = 0;
  /** One of `After`, or else two registers: where to move a value, and above that where from. */
  after: number = After.Nothing;
  next: Link = this;
  /** The value of whichever operand is negative, unless the action says otherwise. */
  constant: Primitive = undefined;
  target: Link = this;
  /** The constant of what it does after. */
  laterConstant: Primitive = undefined;
  d = 0;
  cache = NO_CACHE;
  /** Of several instructions that it does, the one that can suspend. */
  ip: number;

  constructor(ip: number) {
    this.ip = ip;
  }
}

/** What a link and its place in the list weigh. */
export const LINK_BYTES = 128;

export function linkAt(routine: Routine, ip: number): Link {
  const links = routine.links as Link[];
  links[ip] ??= new Link(ip);
  return links[ip];
}

/** The link at which a call starts once it has paid the routine's `toll`. */
export const bodyOf = (routine: Routine): Link => linkAt(routine, routine.toll > 0 ? 1 : 0);

/** The calls whose last callee had no translation. */
export function untranslatedCalls({ links = [] }: Routine): number[] {
  return links.flatMap((link) => (link?.constant === true && isCall(link.action & ACTION_MASK) ? link.ip : []));
}

export const isCall = (action: Action): boolean => action === Action.Call || action === Action.CallOpen;
