/**
 * Instructions as the interpreter runs them: objects that hold their operands and point to what follows. V8 reads
 * those with no bounds to check, in half the time that it takes to decode an array.
 */
import type { Primitive } from "../host/values.js";
import { FREE_ARGUMENTS } from "../runtime/calls.js";
import { LONG_STRING } from "../runtime/chains.js";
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
  Unbox,
  SetBox,
  GetUpvalue,
  SetUpvalue,
  /** R[b] = upvalue d, then as `GetField` */
  GetUpvalueField,
  GetField,
  GetMethod,
  GetIndex,
  SetField,
  SetIndex,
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
  /** R[a] = the upvalue that the constant numbers, then as `Call` */
  CallUpvalue,
  /** `d` numbers the registers of the first three arguments, in `SOURCE_BITS` each. A tail call's `c` is `TAIL`. */
  Call,
  /** Puts the open results after the other arguments, then as `Call` */
  CallOpen,
  /** Of nothing if `b` is 0, or else of R[a]. */
  Return,
  ReturnList,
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

export const SOURCE_BITS = 10;
export const SOURCE_MASK = 1023;

const NO_CACHE = new FieldCache("");

export class Link {
  action = Action.Fill;
  a = 0;
  b = 0;
  next: Link = this;
  /**
   * The value of whichever operand is negative. For reading a field, a shape that has it in slot `c`, or else its key
   * and, complemented, its hash: one more object to read is often one more wait for memory.
   */
  constant: Primitive = undefined;
  target: Link = this;
  cache = NO_CACHE;
  c = 0;
  d = 0;
  /** Of several instructions that it does, the one that can suspend. */
  ip: number;

  constructor(ip: number) {
    this.ip = ip;
  }
}

/** What a link and its place in the list weigh. */
export const LINK_BYTES = 112;

export function linkAt(routine: Routine, ip: number): Link {
  const links = routine.links as Link[];
  links[ip] ??= new Link(ip);
  return links[ip];
}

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
  [Kind.Unbox, [Action.Unbox]],
  [Kind.SetBox, [Action.SetBox, B]],
  [Kind.GetUpvalue, [Action.GetUpvalue]],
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
  const { ip } = link;
  const at = ip * STRIDE;
  const isUpvalue = code[at] === Kind.GetUpvalue;
  const call = callAfterMoves(code, isUpvalue ? ip + 1 : ip);
  if (call >= 0 && (!isUpvalue || code[call * STRIDE + A] === code[at + A])) {
    decode(routine, link, call);
    for (let move = (isUpvalue ? ip + 1 : ip) * STRIDE; move < call * STRIDE; move += STRIDE) {
      const shift = SOURCE_BITS * (code[move + A] - link.a - 1);
      link.d = (link.d & ~(SOURCE_MASK << shift)) | (code[move + B] << shift);
    }
    if (isUpvalue) {
      link.action = Action.CallUpvalue;
      link.constant = code[at + B];
    }
  } else if (isUpvalue && code[at + STRIDE] === Kind.GetField && code[at + STRIDE + B] === code[at + A]) {
    decode(routine, link, ip + 1);
    link.action = Action.GetUpvalueField;
    link.d = code[at + B];
  } else decode(routine, link, ip);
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
  const { code, constants, caches } = routine.lowered;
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
  if (TAKE_MOVES.includes(link.action)) takeInMove(routine, link);
  else if (TAKE_TESTS.includes(link.action) || (kind === Kind.Call && link.c === 1)) takeInTest(routine, link);
}

/** These also do the commonest instructions that follow them. Those keep their own links, for any other way there. */
const TAKE_MOVES = [Action.Move, Action.Unbox, Action.GetUpvalue];
const TAKE_TESTS = [Action.GetField, Action.GetIndex];

/** Then R[c] = R[d], unless `c` is negative. */
function takeInMove(routine: Routine, link: Link): void {
  const { code } = routine.lowered;
  const ip = link.ip + 1;
  const at = ip * STRIDE;
  link.c = -1;
  if (code[at] !== Kind.Move || code[at + B] < 0 || callAfterMoves(code, ip) >= 0) return;
  link.c = code[at + A];
  link.d = code[at + B];
  link.next = linkTo(routine, ip, ip + 1);
}

/** Then to `target` if R[a] is true, unless `target` is the link itself. */
function takeInTest(routine: Routine, link: Link): void {
  const { code } = routine.lowered;
  const ip = link.ip + 1;
  const at = ip * STRIDE;
  if (code[at] !== Kind.Test || code[at + B] !== link.a) return;
  const jumpsIfTrue = code[at + A] === 1;
  link.target = linkTo(routine, ip, jumpsIfTrue ? code[at + D] : ip + 1);
  link.next = linkTo(routine, ip, jumpsIfTrue ? ip + 1 : code[at + D]);
}

function specialise(action: Action, link: Link): Action {
  const { a, b, c, d, constant } = link;
  switch (action) {
    case Action.Move:
      return b < 0 ? Action.Load : action;
    case Action.Return:
      return d === 0 && b < 2 ? action : Action.ReturnList;
    case Action.Call:
      if (b + d > FREE_ARGUMENTS) return Action.Step;
      link.d = (a + 1) | ((a + 2) << SOURCE_BITS) | ((a + 3) << (2 * SOURCE_BITS));
      return d === 1 ? Action.CallOpen : action;
    case Action.Equal:
      if (b >= 0 && c >= 0) return action;
      link.b = Math.max(b, c);
      if (constant === undefined) return Action.IsNil;
      if (typeof constant === "number") return Action.IsNumber;
      return typeof constant === "string" && constant.length <= LONG_STRING ? Action.IsString : Action.Step;
    default:
      return action;
  }
}
