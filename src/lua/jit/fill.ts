/** Fills in a link when it is first reached, from its instruction and those that commonly go with that one. */
import type { Primitive } from "../host/values.js";
import { FREE_ARGUMENTS } from "../runtime/calls.js";
import { LONG_STRING } from "../runtime/chains.js";
import { EMPTY_SHAPE } from "../runtime/shape.js";
import { FIRST_LISTED, OWN_BOXES } from "./closure.js";
import { A, B, C, canJump, D, fallsThrough, Kind, STRIDE } from "./instructions.js";
import {
  ACTION_BITS,
  Action,
  After,
  CAPTURED_SHIFT,
  FIRST_BOXED,
  FIRST_IN_LIST,
  FROM_CONSTANT,
  isCall,
  Link,
  linkAt,
  REGISTER_BITS,
  REGISTER_MASK,
  TAIL,
} from "./links.js";
import type { Routine } from "./routine.js";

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
