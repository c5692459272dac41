/**
 * Instructions as the interpreter runs them: objects that hold their operands and point to what follows. V8 reads
 * those with no bounds to check, in half the time that it takes to decode an array.
 */
import type { Primitive } from "../host/values.js";
import { FieldCache } from "./fields.js";
import type { Routine } from "./routine.js";

/**
 * What the interpreter does at a link. It reads R[b] first whatever the action, so that is each one's main operand.
 * `[c]` is a register or, if `c` is negative, the link's constant. Otherwise the operands are those of the `Kind`.
 */
export enum Action {
  Toll,
  Move,
  /** R[a] = the constant */
  Load,
  Box,
  /** Stores [c] in the box in R[b]. */
  SetBox,
  SetUpvalue,
  /**
   * The constant is a shape that has the key in slot `c`, or lacks it if that is negative. `d` is the number of the key
   * once its cache has stopped learning, and until then -1.
   */
  GetField,
  GetMethod,
  GetIndex,
  /** R[b][key of the cache] = [c] */
  SetField,
  /** R[b][[a]] = [c] */
  SetIndex,
  /** The constant is its shape. */
  NewTable,
  /** Slot `a` of the new table in R[b] = [c] */
  InitField,
  /**
   * Adds or compares R[b] and [c], by the `Kind` in `count`. `d` is -1 to subtract, or to compare them the other way
   * round, and is otherwise 1.
   */
  Numeric,
  Not,
  Length,
  /**
   * Calls R[b] with `count` arguments. `d` numbers the registers of the first three, in `REGISTER_BITS` each, and `c`
   * is the number of results or `TAIL`. Where that is `OPEN`, `target` may be what follows if there is just one. The
   * constant is nil until a callee is a Lua function with no translation, and then says whether the last was one.
   */
  Call,
  /** `Call`, while it has only been of `type` with one argument and one result. No function is called more. */
  Type,
  Return,
  ReturnConstant,
  Jump,
  /** Every test goes to the link's `target` if it holds, and to `next` if not. These compare R[b] with the constant. */
  IsNil,
  IsBoolean,
  IsString,
  Equal,
  Test,
  ForLoop,
  /** Not an instruction: counts a jump back to `next`. */
  Loop,
  /** Returns `count` registers from R[a], and with `ReturnOpen` the open results. */
  ReturnList,
  ReturnOpen,
  /** Puts the open results after `count` other arguments, and goes to `target`, which makes the call. */
  CallOpen,
  /** R[a] = R[b] op [c], for the `Kind` in `count`. `d` is -1 if the operands have changed places. */
  Arithmetic,
  SetList,
  Concat,
  /** The constant is its routine. */
  Closure,
  Vararg,
  ForPrepare,
  Iterate,
  /** Leaves the instruction to `step`. */
  Step,
  /** The same, for one that has never run, and whose link is then filled in. */
  Fill,
}

/** In place of the number of results that a call wants. */
export const TAIL = -2;

/** In place of the register for a value that is only tested. */
export const UNKEPT = -1;

/** What a link does with the value that it has given R[a]. */
export enum After {
  /** Below this, it compares the value with `laterConstant`, which is a string of the complement of this length. */
  Nothing = 0,
  /** These test the value, as the actions of the same names do. */
  Test = 1,
  IsNil = 2,
  /** From here on it makes a move. Two registers are added to this: where to, and above that where from. */
  Move = 2 ** 20,
}

export const REGISTER_BITS = 9;
export const REGISTER_MASK = 511;

/** In place of the register that a move reads. No function has so many. */
export const FROM_CONSTANT = 500;

/** Boxes are numbered: a closure's own from 1, then those in its list, then those in registers. */
export const FIRST_IN_LIST = 8;
export const FIRST_BOXED = 512;

const NO_CACHE = new FieldCache("");

/** What every action reads comes first, so that it lies together in memory. */
export class Link {
  /** A register, and above that the number of a captured variable to put there first. Or else 0. */
  fetch = 0;
  b = 0;
  action = Action.Fill;
  a = 0;
  after: number = After.Nothing;
  next: Link = this;
  c = 0;
  constant: Primitive = undefined;
  target: Link = this;
  /** The constant of what it does after. */
  laterConstant: Primitive = undefined;
  d = 0;
  count = 0;
  cache = NO_CACHE;
  /** Of several instructions that it does, the one that can suspend. */
  ip: number;

  constructor(ip: number) {
    this.ip = ip;
  }
}

/** What a link and its place in the list weigh. */
export const LINK_BYTES = 144;

export function linkAt(routine: Routine, ip: number): Link {
  const links = routine.links as Link[];
  links[ip] ??= new Link(ip);
  return links[ip];
}

/** The link at which a call starts once it has paid the routine's `toll`. */
export const bodyOf = (routine: Routine): Link => linkAt(routine, routine.toll > 0 ? 1 : 0);

/** The calls whose last callee had no translation. */
export function untranslatedCalls({ links = [] }: Routine): number[] {
  return links.flatMap((link) => (link?.action === Action.Call && link.constant === true ? link.ip : []));
}
