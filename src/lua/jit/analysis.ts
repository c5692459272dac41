/** What lowering needs to know about a function's bytecode: its scopes, its loops and its live registers. */
import { argA, argB, argBx, argC, argSBx, FIRST_CONSTANT, Op, opOf } from "../compile/opcodes.js";
import type { Prototype } from "../compile/prototype.js";

/** Each `yield` is a chance to let other machines run. A function can be a million instructions long. */
export type Sliced<Result> = Generator<void, Result, void>;

/** True once in a few thousand instructions, which take well under a millisecond. */
export const isBreather = (pc: number): boolean => (pc & 2047) === 2047;

/** No run of instructions longer than this goes without a toll. */
const TOLL_SPACING = 256;

export interface Variable {
  readonly register: number;
  readonly start: number;
  readonly end: number;
  /** Whether a closure captures it. */
  boxed: boolean;
  /** Whether it is a local function that captures itself, and so needs its box before its scope starts. */
  recursive: boolean;
}

export const jumpTarget = (code: Int32Array, pc: number): number => pc + 1 + argSBx(code[pc]);

const isJump = (op: Op): boolean => op === Op.JMP || op === Op.FORLOOP || op === Op.FORPREP || op === Op.TFORLOOP;

/** Whether an instruction uses the open results of the one before it. Nothing may come between the two. */
export function takesOpenResults(instruction: number): boolean {
  const op = opOf(instruction);
  return (op === Op.CALL || op === Op.TAILCALL || op === Op.RETURN || op === Op.SETLIST) && argB(instruction) === 0;
}

const isTest = (op: Op): boolean => op >= Op.EQ && op <= Op.TESTSET;

export class Analysis {
  /** How many locals are in scope at each instruction. */
  readonly active: Uint8Array;
  /** Registers below this hold something needed, before each instruction and while it waits for a result. */
  readonly liveBefore: Uint8Array;
  readonly liveDuring: Uint8Array;
  /** The fuel to pay on reaching each instruction. */
  readonly tolls: Uint16Array;
  readonly isTarget: Uint8Array;
  /** The variables of each register, in order. */
  private readonly variables: Variable[][] = [];

  constructor(private readonly prototype: Prototype) {
    const size = prototype.code.length + 1;
    // A buffer takes V8 a microsecond to make, and another to free.
    const buffer = new ArrayBuffer(6 * size);
    this.tolls = new Uint16Array(buffer, 0, size);
    this.active = new Uint8Array(buffer, 2 * size, size);
    this.liveBefore = new Uint8Array(buffer, 3 * size, size);
    this.liveDuring = new Uint8Array(buffer, 4 * size, size);
    this.isTarget = new Uint8Array(buffer, 5 * size, size);
  }

  *run(): Sliced<void> {
    yield* this.findScopes();
    yield* this.findCaptures();
    yield* this.placeTolls();
    yield* this.findLiveRegisters();
  }

  /** The variable that a register holds at `pc`, if it is not a temporary. */
  variableAt(register: number, pc: number): Variable | undefined {
    if (register >= this.active[pc]) return undefined;
    const candidates = this.variables[register];
    let low = 0;
    for (let high = candidates.length; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (candidates[middle].start <= pc) low = middle;
      else high = middle;
    }
    return candidates[low];
  }

  private *findScopes(): Sliced<void> {
    const { code, locals } = this.prototype;
    const open: Variable[] = [];
    for (let pc = 0, next = 0; pc < code.length; pc++) {
      while (open.length > 0 && open[open.length - 1].end <= pc) open.pop();
      for (; next < locals.length && locals[next].start <= pc; next++) {
        const { start, end } = locals[next];
        if (end <= pc) continue;
        const variable = { register: open.length, start, end, boxed: false, recursive: false };
        this.variables[open.length] ??= [];
        this.variables[open.length].push(variable);
        open.push(variable);
      }
      this.active[pc] = open.length;
      if (isBreather(pc)) yield;
    }
  }

  private *findCaptures(): Sliced<void> {
    const { code } = this.prototype;
    for (let pc = 0, closures = 0; pc < code.length; pc++) {
      if (opOf(code[pc]) !== Op.CLOSURE) continue;
      for (const { inStack, index } of this.prototype.child(argBx(code[pc])).upvalues) {
        const recursive = index >= this.active[pc];
        const variable = inStack ? this.variableAt(index, recursive ? pc + 1 : pc) : undefined;
        if (variable === undefined) continue;
        variable.boxed = true;
        variable.recursive ||= recursive;
      }
      if (++closures % 64 === 0) yield;
    }
  }

  /** The start of the function and of each loop pays for its own instructions, but not for those of inner loops. */
  private *placeTolls(): Sliced<void> {
    const { code } = this.prototype;
    const loopEnds = new Map<number, number>();
    for (let pc = 0; pc < code.length; pc++) {
      if (isBreather(pc)) yield;
      if (!isJump(opOf(code[pc]))) continue;
      const target = jumpTarget(code, pc);
      this.isTarget[target] = 1;
      if (target <= pc) loopEnds.set(target, pc);
    }
    const payers = [{ toll: 0, end: code.length }];
    for (let pc = 0; pc < code.length; pc++) {
      while (payers[payers.length - 1].end < pc) payers.pop();
      const end = loopEnds.get(pc);
      if (end !== undefined) payers.push({ toll: pc, end });
      const payer = payers[payers.length - 1];
      if (this.tolls[payer.toll] >= TOLL_SPACING && this.canStopBefore(pc)) payer.toll = pc;
      this.tolls[payer.toll]++;
      if (isBreather(pc)) yield;
    }
  }

  /** False for an instruction that lowering joins to the one before it, or that continues its work. */
  private canStopBefore(pc: number): boolean {
    const { code } = this.prototype;
    const op = opOf(code[pc]);
    return !(takesOpenResults(code[pc]) || isTest(opOf(code[pc - 1])) || op === Op.EXTRAARG || op === Op.TFORLOOP);
  }

  /** Temporaries form a stack and are never live round a loop, so one pass backward with one number is enough. */
  private *findLiveRegisters(): Sliced<void> {
    const { code } = this.prototype;
    const { active, liveBefore, liveDuring } = this;
    for (let pc = code.length - 1; pc >= 0; pc--) {
      const instruction = code[pc];
      const op = opOf(instruction);
      let after = op === Op.JMP || op === Op.RETURN ? 0 : liveBefore[pc + 1];
      if (op === Op.JMP) after = Math.max(liveBefore[jumpTarget(code, pc)], active[jumpTarget(code, pc)]);
      if (isTest(op) || (op === Op.LOADBOOL && argC(instruction) !== 0)) after = Math.max(after, liveBefore[pc + 2]);
      const during = Math.max(active[pc], liveAcross(instruction, after, active[pc]));
      liveDuring[pc] = op === Op.SELF ? argA(instruction) + 2 : during;
      liveBefore[pc] = Math.max(during, registersRead(instruction));
      if (takesOpenResults(instruction)) liveBefore[pc] = argA(code[pc - 1]);
      if (isBreather(pc)) yield;
    }
  }
}

/** How many registers stay live across an instruction, given how many are live after it. */
function liveAcross(instruction: number, after: number, active: number): number {
  const a = argA(instruction);
  switch (opOf(instruction)) {
    case Op.CALL:
    case Op.TAILCALL:
      return a;
    case Op.RETURN:
    case Op.FORPREP:
    case Op.FORLOOP:
    case Op.TFORCALL:
    case Op.TFORLOOP:
      return active;
    case Op.SETTABUP:
    case Op.SETUPVAL:
    case Op.SETTABLE:
    case Op.SETLIST:
    case Op.JMP:
    case Op.EQ:
    case Op.LT:
    case Op.LE:
    case Op.TEST:
    case Op.EXTRAARG:
      return after;
    default:
      // Writing a temporary pushes it, so nothing from there up was live.
      return a >= active ? Math.min(a, after) : after;
  }
}

/** One more than the highest register that an instruction reads. */
function registersRead(instruction: number): number {
  const a = argA(instruction);
  const b = argB(instruction);
  const c = argC(instruction);
  const readB = b < FIRST_CONSTANT ? b + 1 : 0;
  const readC = c < FIRST_CONSTANT ? c + 1 : 0;
  const op = opOf(instruction);
  switch (op) {
    case Op.MOVE:
    case Op.UNM:
    case Op.NOT:
    case Op.LEN:
    case Op.TESTSET:
      return readB;
    case Op.GETTABUP:
      return readC;
    case Op.SETUPVAL:
    case Op.TEST:
      return a + 1;
    case Op.SETTABLE:
      return Math.max(a + 1, readB, readC);
    case Op.CALL:
    case Op.TAILCALL:
      return a + b;
    case Op.RETURN:
      return b > 1 ? a + b - 1 : 0;
    case Op.SETLIST:
      return a + b + 1;
    default: {
      const binary = op === Op.GETTABLE || op === Op.SETTABUP || (op >= Op.SELF && op <= Op.DIV) || op === Op.CONCAT;
      return binary || isTest(op) ? Math.max(readB, readC) : 0;
    }
  }
}
