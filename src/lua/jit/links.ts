/**
 * Instructions as the interpreter runs them: objects that hold their operands and point to what follows. V8 reads
 * those with no bounds to check, in half the time that it takes to decode an array.
 */
import type { Primitive } from "../host/values.js";
import { FREE_ARGUMENTS } from "../runtime/calls.js";
import { LONG_STRING } from "../runtime/chains.js";
import { EMPTY_SHAPE } from "../runtime/shape.js";
import { FIRST_LISTED, OWN_BOXES } from "./closure.js";
import { FieldCache } from "./fields.js";
import { A, B, C, canJump, D, fallsThrough, Kind, STRIDE } from "./instructions.js";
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

/** In place of the register that a move reads. */
export const FROM_CONSTANT = REGISTER_MASK;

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

const isCall = (action: Action): boolean => action === Action.Call || action === Action.CallOpen;

/** Where the instruction at `from` leads by going to `to`. A plain jump there takes no link of its own. */
function linkTo(routine: Routine, from: number, to: number): Link {
  const { code } = routine.lowered;
  if (to > from) return code[to * STRIDE] === Kind.Jump ? skipJump(routine, to) : linkAt(routine, to);
  const loop = new Link(to);
  loop.action = Action.Loop;
  loop.next = linkAt(routine, to);
  return loop;
}

function skipJump(routine: Routine, ip: number): Link {
  const target = routine.lowered.code[ip * STRIDE + D];
  return target > ip ? linkAt(routine, target) : linkTo(routine, ip, target);
}

/** The instructions that the interpreter does itself, and which of their operands can be constants. */
const ACTIONS = new Map<Kind, readonly [Action, ...constants: (typeof B | typeof C)[]]>([
  [Kind.Toll, [Action.Toll]],
  [Kind.Move, [Action.Move, B]],
  [Kind.Box, [Action.Box]],
  [Kind.SetBox, [Action.SetBox, B]],
  [Kind.SetUpvalue, [Action.SetUpvalue]],
  [Kind.GetField, [Action.GetField]],
  [Kind.GetMethod, [Action.GetMethod]],
  [Kind.GetIndex, [Action.GetIndex, C]],
  [Kind.SetField, [Action.SetField, C]],
  [Kind.SetIndex, [Action.SetIndex, B, C]],
  [Kind.NewTable, [Action.NewTable]],
  [Kind.InitField, [Action.InitField, C]],
  [Kind.SetList, [Action.SetList]],
  [Kind.Add, [Action.Add, B, C]],
  [Kind.Sub, [Action.Sub, B, C]],
  [Kind.Mul, [Action.Mul, B, C]],
  [Kind.Mod, [Action.Mod, B, C]],
  [Kind.Div, [Action.Div, B, C]],
  [Kind.Not, [Action.Not]],
  [Kind.Length, [Action.Length]],
  [Kind.Concat, [Action.Concat]],
  [Kind.Closure, [Action.Closure]],
  [Kind.Vararg, [Action.Vararg]],
  [Kind.Jump, [Action.Jump]],
  [Kind.Call, [Action.Call]],
  [Kind.TailCall, [Action.Call]],
  [Kind.Return, [Action.Return]],
  [Kind.Equal, [Action.Equal, B, C]],
  [Kind.Less, [Action.Less, B, C]],
  [Kind.LessEqual, [Action.LessEqual, B, C]],
  [Kind.Test, [Action.Test]],
  [Kind.ForPrepare, [Action.ForPrepare]],
  [Kind.ForLoop, [Action.ForLoop]],
  [Kind.Iterate, [Action.Iterate]],
]);

/** Makes a link do its instruction, and those after it that commonly go with that one. */
export function fill(routine: Routine, link: Link): void {
  const { code } = routine.lowered;
  const at = link.ip * STRIDE;
  if (!readsCaptured(code[at])) {
    fillFrom(routine, link, link.ip);
    return;
  }
  if (readsCaptured(code[at + STRIDE]) || code[at + STRIDE] === Kind.Toll) {
    link.action = Action.Jump;
    link.target = linkAt(routine, link.ip + 1);
  } else fillFrom(routine, link, link.ip + 1);
  const captured = code[at] === Kind.Unbox ? FIRST_BOXED + code[at + B] : numberOfUpvalue(routine, code[at + B]);
  link.action |= (code[at + A] << ACTION_BITS) | (captured << CAPTURED_SHIFT);
}

const numberOfUpvalue = ({ upvalueCount }: Routine, index: number): number =>
  upvalueCount > OWN_BOXES && index >= FIRST_LISTED ? FIRST_IN_LIST + index - FIRST_LISTED : 1 + index;

const readsCaptured = (kind: Kind): boolean => kind === Kind.GetUpvalue || kind === Kind.Unbox;

function fillFrom(routine: Routine, link: Link, ip: number): void {
  const { code } = routine.lowered;
  const call = callAfterMoves(code, ip);
  decode(routine, link, Math.max(call, ip));
  for (let move = ip * STRIDE; move < call * STRIDE; move += STRIDE) {
    const shift = REGISTER_BITS * (code[move + A] - link.a - 1);
    link.d = (link.d & ~(REGISTER_MASK << shift)) | (code[move + B] << shift);
  }
}

/** The call that follows from `ip`, if nothing comes before it but copying variables to its first three arguments. */
function callAfterMoves(code: Int32Array, ip: number): number {
  let call = ip;
  while (call < ip + 3 && code[call * STRIDE] === Kind.Move && code[call * STRIDE + B] >= 0) call++;
  const at = call * STRIDE;
  if (code[at] !== Kind.Call && code[at] !== Kind.TailCall) return -1;
  if (code[at + D] === 1 || code[at + B] > 3) return -1;
  const callee = code[at + A];
  for (let move = ip * STRIDE; move < at; move += STRIDE) {
    const argument = code[move + A] - callee;
    if (argument < 1 || argument > code[at + B] || code[move + B] >= callee) return -1;
  }
  return call;
}

function decode(routine: Routine, link: Link, ip: number): void {
  const { code, constants, caches, templates } = routine.lowered;
  link.ip = ip;
  const at = ip * STRIDE;
  const kind: Kind = code[at];
  link.a = code[at + A];
  link.b = code[at + B];
  link.c = code[at + C];
  link.d = code[at + D];
  if (fallsThrough(kind)) link.next = linkTo(routine, ip, ip + 1);
  if (canJump(kind)) link.target = linkTo(routine, ip, link.d);
  if (kind >= Kind.Equal && kind <= Kind.Test && link.a === 0) {
    const { next } = link;
    link.next = link.target;
    link.target = next;
  }
  if (kind === Kind.GetField || kind === Kind.GetMethod || kind === Kind.SetField) link.cache = caches[link.d];
  if (kind === Kind.TailCall) link.c = TAIL;

  const known = ACTIONS.get(kind);
  const isB = known?.includes(B, 1) === true && link.b < 0;
  const isC = known?.includes(C, 1) === true && link.c < 0;
  if (isB || isC) link.constant = constants[~(isB ? link.b : link.c)];
  link.action = known === undefined || (isB && isC) ? Action.Step : specialise(known[0], link);
  if (kind === Kind.NewTable) link.constant = (link.d < 0 ? EMPTY_SHAPE : templates[link.d].shape) as never;
  if (isCall(link.action) ? link.c === 1 : GIVE_VALUES.has(link.action)) {
    takeInNext(routine, link);
  }
}

const GIVE_VALUES = new Set([
  Action.Move,
  Action.Load,
  Action.Box,
  Action.GetField,
  Action.GetMethod,
  Action.GetIndex,
  Action.NewTable,
  Action.Add,
  Action.Sub,
  Action.Mul,
  Action.Not,
  Action.Length,
]);

/** Has a link that gives a value do the next instruction too. That keeps its own link, for any other way there. */
function takeInNext(routine: Routine, link: Link): void {
  const { code, constants } = routine.lowered;
  const ip = link.ip + 1;
  const at = ip * STRIDE;
  const kind: Kind = code[at];
  const a = code[at + A];
  const b = code[at + B];
  const c = code[at + C];
  if (kind === Kind.Move && callAfterMoves(code, ip) < 0) {
    link.after = a | ((b < 0 ? FROM_CONSTANT : b) << REGISTER_BITS);
    if (b < 0) link.laterConstant = constants[~b];
    link.next = linkTo(routine, ip, ip + 1);
  } else if (kind === Kind.Return && link.action === Action.Load && a === link.a && b === 1 && code[at + D] === 0) {
    link.action = Action.ReturnConstant;
  } else if (b === link.a && (kind === Kind.Test || (kind === Kind.Equal && c < 0))) {
    const constant = kind === Kind.Test ? undefined : constants[~c];
    if (constant !== undefined && !isShortString(constant)) return;
    link.after = kind === Kind.Test ? After.Test : constant === undefined ? After.IsNil : After.IsString;
    link.laterConstant = constant;
    link.target = linkTo(routine, ip, a === 1 ? code[at + D] : ip + 1);
    link.next = linkTo(routine, ip, a === 1 ? ip + 1 : code[at + D]);
  }
}

const isShortString = (value: Primitive): boolean => typeof value === "string" && value.length <= LONG_STRING;

function specialise(action: Action, link: Link): Action {
  const { a, b, c, d, constant } = link;
  switch (action) {
    case Action.Move:
      return b < 0 ? Action.Load : action;
    case Action.Return:
      return d === 1 ? Action.ReturnOpen : b === 1 ? action : Action.ReturnList;
    case Action.Call:
      if (b + d > FREE_ARGUMENTS) return Action.Step;
      link.d = (a + 1) | ((a + 2) << REGISTER_BITS) | ((a + 3) << (2 * REGISTER_BITS));
      return d === 1 ? Action.CallOpen : action;
    case Action.Equal:
      if (b >= 0 && c >= 0) return action;
      link.b = Math.max(b, c);
      if (constant === undefined) return Action.IsNil;
      if (typeof constant === "number") return Action.IsNumber;
      return isShortString(constant) ? Action.IsString : Action.Step;
    default:
      return action;
  }
}
