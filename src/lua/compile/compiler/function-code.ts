/** The function that is being compiled: its instructions, its constants and its registers. */
import { FIRST_CONSTANT, MOST_BX, Op } from "../opcodes.js";
import { Atom } from "./atoms.js";
import { allocate } from "./budget.js";
import { landWaiting, NO_JUMPS } from "./jumps.js";
import { failNear, passedLine } from "./lexer.js";
import { source } from "./source.js";
import { Upvalue, Variable } from "./variables.js";

/** What each of these counts as, besides its text. */
const FUNCTION_BYTES = 600;
const INSTRUCTION_BYTES = 64;
const CONSTANT_BYTES = 128;

/** Every register is below this. In a test, it stands for none. */
export const NO_REGISTER = 255;

const MOST_C = 511;

export class FunctionCode {
  readonly code: i32[] = [];
  readonly lines: i32[] = [];
  readonly constants: Atom[] = [];
  /** For each constant, the `user` and the `constant` that its atom had before. */
  readonly earlierUsers: (FunctionCode | null)[] = [];
  readonly earlierConstants: i32[] = [];
  readonly upvalues: Upvalue[] = [];
  /** All that it has declared, and those of them that are in scope or about to be. */
  readonly locals: Variable[] = [];
  readonly visible: Variable[] = [];
  /** The length of each child's image in words, and the weight of them all. */
  readonly children: i32[] = [];
  childrenWeight: i32 = 0;
  /** How many functions started before it. */
  serial: i32 = 0;
  firstLine: i32 = 0;
  lastLine: i32 = 0;
  params: i32 = 0;
  isVararg: boolean = false;
  /** How many registers hold variables, how many are in use, and how many have ever been. */
  active: i32 = 0;
  used: i32 = 0;
  registers: i32 = 0;
  /** The last instruction that a jump may lead to, and the jumps that lead to the next. */
  lastTarget: i32 = 0;
  waiting: i32 = NO_JUMPS;
  /** Nothing is freed until the end, so each level of nesting uses one of these again and again. */
  inner: FunctionCode | null = null;

  constructor(readonly outer: FunctionCode | null) {}

  get here(): i32 {
    return this.code.length;
  }

  /** How many variables have been declared and are not in scope yet. */
  get pending(): i32 {
    return this.visible.length - this.active;
  }

  failOver(limit: i32, what: string): void {
    const where = this.firstLine === 0 ? "main function" : `function at line ${this.firstLine}`;
    source.fail(`${where} has more than ${limit} ${what}`, "");
  }
}

export let fn = changetype<FunctionCode>(0);

/** Makes a function to stand outside the main one, and own `_ENV`. */
export function startFunctions(): void {
  fn = new FunctionCode(null);
}

export function enterFunction(line: i32): void {
  allocate(FUNCTION_BYTES);
  if (!fn.inner) fn.inner = new FunctionCode(fn);
  fn = fn.inner as FunctionCode;
  fn.code.length = fn.lines.length = fn.locals.length = fn.children.length = 0;
  fn.childrenWeight = fn.lastLine = fn.params = fn.used = fn.lastTarget = 0;
  fn.isVararg = false;
  fn.firstLine = line;
  fn.registers = 2;
}

export function leaveFunction(): void {
  while (fn.constants.length > 0) {
    const atom = fn.constants.pop();
    atom.user = fn.earlierUsers.pop();
    atom.constant = fn.earlierConstants.pop();
  }
  fn = fn.outer as FunctionCode;
}

export function constantOf(atom: Atom): i32 {
  if (atom.user !== fn) {
    allocate(CONSTANT_BYTES + max(atom.tag, 0));
    fn.earlierUsers.push(atom.user);
    fn.earlierConstants.push(atom.constant);
    atom.user = fn;
    atom.constant = fn.constants.push(atom) - 1;
  }
  return atom.constant;
}

/** Answers where the instruction is. `a` alone holds an operand of the kind Ax, and `c` one of the kind Bx. */
export function emit(op: Op, a: i32, b: i32 = 0, c: i32 = 0): i32 {
  allocate(INSTRUCTION_BYTES);
  if (fn.waiting !== NO_JUMPS) landWaiting();
  fn.lines.push(passedLine);
  return fn.code.push(encode(op, a, b, c)) - 1;
}

export function encode(op: Op, a: i32, b: i32, c: i32): i32 {
  return op | (a << 6) | (c << 14) | (b << 23);
}

export function takeBackLast(): void {
  fn.code.pop();
  fn.lines.pop();
}

/** Puts the last instruction on a line. */
export function blame(line: i32): void {
  fn.lines[fn.here - 1] = line;
}

export function opAt(pc: i32): Op {
  return fn.code[pc] & 0x3f;
}

export function aAt(pc: i32): i32 {
  return (fn.code[pc] >>> 6) & 0xff;
}

export function bAt(pc: i32): i32 {
  return fn.code[pc] >>> 23;
}

export function cAt(pc: i32): i32 {
  return (fn.code[pc] >>> 14) & MOST_C;
}

export function setA(pc: i32, a: i32): void {
  fn.code[pc] ^= (aAt(pc) ^ a) << 6;
}

export function setB(pc: i32, b: i32): void {
  fn.code[pc] ^= (bAt(pc) ^ b) << 23;
}

export function setC(pc: i32, c: i32): void {
  fn.code[pc] ^= (cAt(pc) ^ c) << 14;
}

export function loadConstant(register: i32, constant: i32): void {
  if (constant <= MOST_BX) emit(Op.LOADK, register, 0, constant);
  else {
    emit(Op.LOADKX, register);
    emit(Op.EXTRAARG, constant);
  }
}

/** Widens the last instruction instead, if that clears registers next to these and nothing jumps between the two. */
export function loadNils(first: i32, count: i32): void {
  const last = fn.here - 1;
  if (last >= fn.lastTarget && opAt(last) === Op.LOADNIL) {
    const start = aAt(last);
    const end = start + bAt(last) + 1;
    if (first <= end && start <= first + count) {
      const joined = min(start, first);
      fn.code[last] = encode(Op.LOADNIL, joined, max(end, first + count) - joined - 1, 0);
      return;
    }
  }
  emit(Op.LOADNIL, first, count - 1);
}

/** Stores a constructor's `batch`th group of items, which are `count` registers or, if that is 0, all that follow. */
export function storeItems(table: i32, count: i32, batch: i32): void {
  emit(Op.SETLIST, table, count, batch <= MOST_C ? batch : 0);
  if (batch > MOST_C) emit(Op.EXTRAARG, batch);
  fn.used = table + 1;
}

/** Makes sure that there are `count` more registers, without taking them. */
export function needRegisters(count: i32): void {
  fn.registers = max(fn.registers, fn.used + count);
  if (fn.registers >= NO_REGISTER) failNear("function or expression too complex");
}

/** Answers the first of them. */
export function takeRegisters(count: i32): i32 {
  needRegisters(count);
  fn.used += count;
  return fn.used - count;
}

/** Gives back an operand's register if it is a temporary. Those form a stack. */
export function freeOperand(operand: i32): void {
  if (operand >= fn.active && operand < FIRST_CONSTANT) fn.used--;
}
