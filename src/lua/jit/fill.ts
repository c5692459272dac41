/** Fills in a link when it is first reached, from its instruction and those that commonly go with that one. */
import type { Primitive } from "../host/values.js";
import { FREE_ARGUMENTS } from "../runtime/calls.js";
import { LONG_STRING } from "../runtime/chains.js";
import { EMPTY_SHAPE } from "../runtime/shape.js";
import { NOTHING } from "../runtime/values.js";
import { FIRST_LISTED, OWN_BOXES } from "./closure.js";
import { liveRegisters } from "./frame.js";
import { A, B, C, canJump, D, fallsThrough, Kind, OPEN, STRIDE } from "./instructions.js";
import {
  Action,
  After,
  FIRST_BOXED,
  FIRST_IN_LIST,
  FROM_CONSTANT,
  Link,
  linkAt,
  REGISTER_BITS,
  REGISTER_MASK,
  TAIL,
  UNKEPT,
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
  link.fetch = code[at + A] | (captured << REGISTER_BITS);
}

const numberOfUpvalue = ({ upvalueCount }: Routine, index: number): number =>
  upvalueCount > OWN_BOXES && index >= FIRST_LISTED ? FIRST_IN_LIST + index - FIRST_LISTED : 1 + index;

const isCall = (kind: Kind): boolean => kind === Kind.Call || kind === Kind.TailCall;

const readsCaptured = (kind: Kind): boolean => kind === Kind.GetUpvalue || kind === Kind.Unbox;

function fillFrom(routine: Routine, link: Link, ip: number): void {
  const { code } = routine.lowered;
  const call = callAfterMoves(code, ip);
  decode(routine, link, Math.max(call, ip));
  for (let move = ip * STRIDE; move < call * STRIDE; move += STRIDE) {
    const shift = REGISTER_BITS * (code[move + A] - link.b - 1);
    link.d = (link.d & ~(REGISTER_MASK << shift)) | (code[move + B] << shift);
  }
}

/** The call that follows from `ip`, if nothing comes before it but copying variables to its first three arguments. */
function callAfterMoves(code: Int32Array, ip: number): number {
  let call = ip;
  while (call < ip + 3 && code[call * STRIDE] === Kind.Move && code[call * STRIDE + B] >= 0) call++;
  const at = call * STRIDE;
  if (!isCall(code[at])) return -1;
  if (code[at + D] === 1 || code[at + B] > 3) return -1;
  const callee = code[at + A];
  for (let move = ip * STRIDE; move < at; move += STRIDE) {
    const argument = code[move + A] - callee;
    if (argument < 1 || argument > code[at + B] || code[move + B] >= callee) return -1;
  }
  return call;
}

function decode(routine: Routine, link: Link, ip: number): void {
  const { code } = routine.lowered;
  const at = ip * STRIDE;
  const kind: Kind = code[at];
  link.ip = ip;
  link.a = code[at + A];
  link.c = code[at + C];
  link.d = code[at + D];
  if (fallsThrough(kind)) link.next = linkTo(routine, ip, ip + 1);
  if (canJump(kind)) link.target = linkTo(routine, ip, link.d);
  if (kind >= Kind.Equal && kind <= Kind.Test && link.a === 0) {
    const { next } = link;
    link.next = link.target;
    link.target = next;
  }
  link.action = arrange(routine, link, kind, code[at + B]);
  if (link.action === Action.Numeric ? link.count === Kind.Add : GIVE_VALUES.has(link.action))
    takeInNext(routine, link);
}

/** Chooses the action for an instruction, and puts the operands where that wants them. */
function arrange(routine: Routine, link: Link, kind: Kind, b: number): Action {
  const { constants, caches, templates } = routine.lowered;
  const { a, c, d } = link;
  switch (kind) {
    case Kind.Move:
      if (b >= 0) return on(link, b, Action.Move);
      link.constant = constants[~b];
      return Action.Load;
    case Kind.Box:
      return on(link, a, Action.Box);
    case Kind.SetBox:
      return on(withOperand(link, b, constants), a, Action.SetBox);
    case Kind.SetUpvalue:
      return on(link, b, Action.SetUpvalue);
    case Kind.GetField:
    case Kind.GetMethod:
      link.cache = caches[d];
      link.d = -1;
      return on(link, b, kind === Kind.GetField ? Action.GetField : Action.GetMethod);
    case Kind.GetIndex:
      return on(withOperand(link, c, constants), b, Action.GetIndex);
    case Kind.SetField:
      link.cache = caches[d];
      return on(withOperand(link, c, constants), a, Action.SetField);
    case Kind.SetIndex:
      if (b < 0 && c < 0) return Action.Step;
      link.a = b;
      return on(withOperand(withOperand(link, b, constants), c, constants), a, Action.SetIndex);
    case Kind.NewTable:
      link.constant = (d < 0 ? EMPTY_SHAPE : templates[d].shape) as never;
      return Action.NewTable;
    case Kind.InitField:
      link.a = b;
      return on(withOperand(link, c, constants), a, Action.InitField);
    case Kind.Add:
    case Kind.Sub:
    case Kind.Mul:
    case Kind.Mod:
    case Kind.Div:
    case Kind.Equal:
    case Kind.Less:
    case Kind.LessEqual:
      if (b < 0 && c < 0) return Action.Step;
      link.d = b < 0 ? -1 : 1;
      return on(withOperand(link, b < 0 ? b : c, constants), b < 0 ? c : b, binaryAction(link, kind));
    case Kind.Call:
    case Kind.TailCall:
      if (b + d > FREE_ARGUMENTS) return Action.Step;
      if (kind === Kind.TailCall) link.c = TAIL;
      link.count = b;
      if (d === 0) return arrangeCall(routine, link);
      link.target = callWith(routine, link.ip, b);
      return Action.CallOpen;
    case Kind.Return:
      link.count = b;
      if (d === 1) return Action.ReturnOpen;
      if (b > 0) return b === 1 ? on(link, a, Action.Return) : Action.ReturnList;
      link.constant = NOTHING as never;
      return Action.ReturnConstant;
    case Kind.Closure:
      link.constant = routine.child(d) as never;
      return Action.Closure;
    case Kind.Not:
      return on(link, b, Action.Not);
    case Kind.Length:
      return on(link, b, Action.Length);
    case Kind.Concat:
      return on(link, b, Action.Concat);
    case Kind.Test:
      return on(link, b, Action.Test);
    default:
      link.count = b;
      return AS_THEY_ARE.get(kind) ?? Action.Step;
  }
}

/** The instructions whose `b`, if they need it, is a count. */
const AS_THEY_ARE = new Map([
  [Kind.Toll, Action.Toll],
  [Kind.SetList, Action.SetList],
  [Kind.Vararg, Action.Vararg],
  [Kind.Jump, Action.Jump],
  [Kind.ForPrepare, Action.ForPrepare],
  [Kind.ForLoop, Action.ForLoop],
  [Kind.Iterate, Action.Iterate],
]);

function on(link: Link, register: number, action: Action): Action {
  link.b = register;
  return action;
}

function withOperand(link: Link, operand: number, constants: readonly Primitive[]): Link {
  link.c = operand;
  if (operand < 0) link.constant = constants[~operand];
  return link;
}

function binaryAction(link: Link, kind: Kind): Action {
  const { c, d, constant } = link;
  link.count = kind;
  if (kind === Kind.Add || (kind === Kind.Sub && d > 0)) {
    link.count = Kind.Add;
    link.d = kind === Kind.Add ? 1 : -1;
    return Action.Numeric;
  }
  if (kind !== Kind.Equal) return kind < Kind.Equal ? Action.Arithmetic : Action.Numeric;
  if (c >= 0) return Action.Equal;
  if (constant === undefined) return Action.IsNil;
  if (typeof constant === "number") return Action.Numeric;
  if (typeof constant === "boolean") return Action.IsBoolean;
  if (!isShortString(constant)) return Action.Step;
  link.c = constant.length;
  return Action.IsString;
}

function arrangeCall(routine: Routine, link: Link): Action {
  const { a, ip } = link;
  link.d = (a + 1) | ((a + 2) << REGISTER_BITS) | ((a + 3) << (2 * REGISTER_BITS));
  link.b = a;
  if (link.c === 1) takeInNext(routine, link);
  if (link.c !== OPEN) return Action.Call;

  // In `f(g(x))`, `g` nearly always has one result, which is then an argument like any other.
  const { code } = routine.lowered;
  const outer = (ip + 1) * STRIDE;
  const count = code[outer + B] + 1;
  if (isCall(code[outer]) && count <= FREE_ARGUMENTS) link.target = callWith(routine, ip + 1, count);
  return Action.Call;
}

/** A plain call that stands in for one with open results, once those are in registers. */
function callWith(routine: Routine, ip: number, count: number): Link {
  const { code } = routine.lowered;
  const isTail = code[ip * STRIDE] === Kind.TailCall;
  const plain = new Link(ip);
  plain.a = code[ip * STRIDE + A];
  plain.c = isTail ? TAIL : code[ip * STRIDE + C];
  plain.count = count;
  if (!isTail) plain.next = linkTo(routine, ip, ip + 1);
  plain.action = arrangeCall(routine, plain);
  return plain;
}

const GIVE_VALUES = new Set([
  Action.Move,
  Action.Load,
  Action.GetField,
  Action.GetMethod,
  Action.GetIndex,
  Action.NewTable,
  Action.Not,
  Action.Length,
]);

/** Has a link that gives a value do the next instruction too. That keeps its own link, for any other way there. */
function takeInNext(routine: Routine, link: Link): void {
  const { lowered } = routine;
  const { code, constants } = lowered;
  const ip = link.ip + 1;
  const at = ip * STRIDE;
  const kind: Kind = code[at];
  const a = code[at + A];
  const b = code[at + B];
  const c = code[at + C];
  if (kind === Kind.Move && callAfterMoves(code, ip) < 0) {
    link.after = After.Move | a | ((b < 0 ? FROM_CONSTANT : b) << REGISTER_BITS);
    if (b < 0) link.laterConstant = constants[~b];
    link.next = linkTo(routine, ip, ip + 1);
  } else if (link.action === Action.Load || link.action === Action.Move) {
    const returnsIt = kind === Kind.Return && a === link.a && b === 1 && code[at + D] === 0;
    if (returnsIt) link.action = link.action === Action.Load ? Action.ReturnConstant : Action.Return;
  } else if (b === link.a && (kind === Kind.Test || (kind === Kind.Equal && c < 0))) {
    const constant = kind === Kind.Test ? undefined : constants[~c];
    if (constant !== undefined && !isShortString(constant)) return;
    link.after = kind === Kind.Test ? After.Test : constant === undefined ? After.IsNil : ~constant.length;
    link.laterConstant = constant;
    link.target = linkTo(routine, ip, a === 1 ? code[at + D] : ip + 1);
    link.next = linkTo(routine, ip, a === 1 ? ip + 1 : code[at + D]);
    const live = Math.max(liveRegisters(lowered, ip + 1, false), liveRegisters(lowered, code[at + D], false));
    if (b >= live && b < routine.prototype.registers && link.action !== Action.GetMethod) link.a = UNKEPT;
  }
}

const isShortString = (value: Primitive): value is string => typeof value === "string" && value.length <= LONG_STRING;
