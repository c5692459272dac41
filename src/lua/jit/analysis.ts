/**
 * What lowering needs to know about a function's bytecode: its scopes, its loops and its live registers.
 *
 * Most of a program is read before V8 has optimised this code, so it makes few calls for each instruction.
 */

import { argA, argB, argBx, argC, argSBx, opOf } from "../compile/instruction.js";
import { FIRST_CONSTANT, Op } from "../compile/opcodes.js";
import type { Prototype } from "../compile/prototype.js";
import type { Sliced } from "../runtime/sliced.js";

/** A function can be a million instructions long, so others may run after this many: well under a millisecond. */
export const STRETCH = 2048;

/** A closure counts as this many, since its function has to be decoded. */
const CLOSURE_WORK = 32;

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

/** Which operands of an instruction are registers that it reads, and what else its opcode tells. */
enum Trait {
  ReadsA = 1,
  ReadsB = 2,
  ReadsC = 4,
  /** Its B counts registers from A, or is 0 for the open results of the instruction before. */
  ReadsList = 8,
  /** It writes no register, so what is live after it was live before. */
  Stores = 16,
  /** No temporary outlives it. */
  EndsStatement = 32,
  Jumps = 64,
  /** It may pass over the next instruction. */
  Tests = 128,
}

const OPS_WITH: readonly (readonly [Trait, readonly Op[]])[] = [
  [Trait.ReadsA, [Op.SETUPVAL, Op.TEST, Op.SETTABLE]],
  [Trait.ReadsB, [Op.MOVE, Op.UNM, Op.NOT, Op.LEN, Op.TESTSET]],
  [Trait.ReadsC, [Op.GETTABUP]],
  [Trait.ReadsB | Trait.ReadsC, [Op.GETTABLE, Op.SETTABUP, Op.SETTABLE, Op.SELF, Op.CONCAT, Op.EQ, Op.LT, Op.LE]],
  [Trait.ReadsB | Trait.ReadsC, [Op.ADD, Op.SUB, Op.MUL, Op.MOD, Op.POW, Op.DIV]],
  [Trait.ReadsList, [Op.CALL, Op.TAILCALL, Op.RETURN, Op.SETLIST]],
  [
    Trait.Stores,
    [Op.SETTABUP, Op.SETUPVAL, Op.SETTABLE, Op.SETLIST, Op.JMP, Op.EQ, Op.LT, Op.LE, Op.TEST, Op.EXTRAARG],
  ],
  [Trait.EndsStatement, [Op.RETURN, Op.FORPREP, Op.FORLOOP, Op.TFORCALL, Op.TFORLOOP]],
  [Trait.Jumps, [Op.JMP, Op.FORLOOP, Op.FORPREP, Op.TFORLOOP]],
  [Trait.Tests, [Op.EQ, Op.LT, Op.LE, Op.TEST, Op.TESTSET]],
];

const TRAITS = new Array<number>(Op.EXTRAARG + 1).fill(0);
for (const [trait, ops] of OPS_WITH) for (const op of ops) TRAITS[op] |= trait;

/** In `Analysis.marks`. */
export enum Mark {
  IsTarget = 1,
  /** It uses the open results of the instruction before. Nothing may come between the two. */
  TakesOpenResults = 2,
  /** Lowering joins it to the instruction before, or it continues that one's work. */
  Continues = 4,
}

export class Analysis {
  /** How many locals are in scope at each instruction. */
  readonly active: Uint8Array;
  /** Registers below this hold something needed, before each instruction and while it waits for a result. */
  readonly liveBefore: Uint8Array;
  readonly liveDuring: Uint8Array;
  /** The fuel to pay on reaching each instruction. */
  readonly tolls: Uint16Array;
  readonly marks: Uint8Array;
  /** In the order that they start, and the same for each register. */
  readonly variables: Variable[] = [];
  private readonly byRegister: Variable[][] = [];
  /** The last instruction of each loop, by its first. */
  private readonly loopEnds = new Map<number, number>();

  constructor(private readonly prototype: Prototype) {
    const size = prototype.code.length + 1;
    // A buffer takes V8 a microsecond to make, and another to free.
    const buffer = new ArrayBuffer(6 * size);
    this.tolls = new Uint16Array(buffer, 0, size);
    this.active = new Uint8Array(buffer, 2 * size, size);
    this.liveBefore = new Uint8Array(buffer, 3 * size, size);
    this.liveDuring = new Uint8Array(buffer, 4 * size, size);
    this.marks = new Uint8Array(buffer, 5 * size, size);
  }

  *run(): Sliced {
    const { length } = this.prototype.code;
    yield* this.findScopes();
    for (let end = this.readBackward(length); end > 0; end = this.readBackward(end)) yield;
    if (this.loopEnds.size === 0 && length <= TOLL_SPACING) this.tolls[0] = length;
    else yield* this.placeTolls();
  }

  /** The variable that a register holds at `pc`, if it is not a temporary. */
  variableAt(register: number, pc: number): Variable | undefined {
    if (register >= this.active[pc]) return undefined;
    const candidates = this.byRegister[register];
    let low = 0;
    for (let high = candidates.length; high - low > 1; ) {
      const middle = (low + high) >> 1;
      if (candidates[middle].start <= pc) low = middle;
      else high = middle;
    }
    return candidates[low];
  }

  private *findScopes(): Sliced {
    const { code, locals } = this.prototype;
    const open: Variable[] = [];
    for (let pc = 0, next = 0, changes = 1; pc < code.length; changes++) {
      while (open.length > 0 && open[open.length - 1].end <= pc) open.pop();
      for (; next < locals.length && locals[next].start <= pc; next++) {
        const { start, end } = locals[next];
        if (end <= pc) continue;
        const variable = { register: open.length, start, end, boxed: false, recursive: false };
        this.byRegister[open.length] ??= [];
        this.byRegister[open.length].push(variable);
        this.variables.push(variable);
        open.push(variable);
      }
      const change = Math.min(
        next < locals.length ? locals[next].start : code.length,
        open.length > 0 ? open[open.length - 1].end : code.length,
      );
      this.active.fill(open.length, pc, change);
      pc = change;
      if (changes % STRETCH === 0) yield;
    }
  }

  /**
   * Temporaries form a stack and are never live round a loop, so one pass backward with one number is enough. This
   * reads one stretch of it, and answers where that starts.
   */
  private readBackward(end: number): number {
    const { code } = this.prototype;
    const { active, liveBefore, liveDuring, marks } = this;
    let pc = end;
    for (let work = 0; pc > 0 && work < STRETCH; work++) {
      pc--;
      const instruction = code[pc];
      const op = opOf(instruction);
      const a = argA(instruction);
      const b = argB(instruction);
      const c = argC(instruction);
      const traits = TRAITS[op];
      const locals = active[pc];

      let live = liveBefore[pc + 1];
      if (traits & Trait.Jumps) {
        const target = this.noteJump(pc);
        if (op === Op.JMP) live = Math.max(liveBefore[target], active[target]);
      } else if (traits & Trait.Tests || (op === Op.LOADBOOL && c !== 0)) {
        live = Math.max(live, liveBefore[pc + 2]);
        if (traits & Trait.Tests) marks[pc + 1] |= Mark.Continues;
      } else if (op === Op.CLOSURE) {
        this.noteCaptures(pc);
        work += CLOSURE_WORK;
      }
      if (op === Op.EXTRAARG || op === Op.TFORLOOP) marks[pc] |= Mark.Continues;

      // Writing a temporary pushes it, so nothing from there up was live.
      if (op === Op.CALL || op === Op.TAILCALL) live = a;
      else if (traits & Trait.EndsStatement) live = 0;
      else if (!(traits & Trait.Stores) && a >= locals && a < live) live = a;
      if (live < locals) live = locals;
      liveDuring[pc] = op === Op.SELF ? a + 2 : live;

      if (traits & Trait.ReadsA && a >= live) live = a + 1;
      if (traits & Trait.ReadsB && b >= live && b < FIRST_CONSTANT) live = b + 1;
      if (traits & Trait.ReadsC && c >= live && c < FIRST_CONSTANT) live = c + 1;
      if (traits & Trait.ReadsList) {
        if (b === 0) {
          marks[pc] |= Mark.TakesOpenResults | Mark.Continues;
          live = argA(code[pc - 1]);
        } else if (op !== Op.RETURN) live = Math.max(live, op === Op.SETLIST ? a + b + 1 : a + b);
        else if (b > 1) live = Math.max(live, a + b - 1);
      }
      liveBefore[pc] = live;
    }
    return pc;
  }

  private noteJump(pc: number): number {
    const target = jumpTarget(this.prototype.code, pc);
    this.marks[target] |= Mark.IsTarget;
    if (target <= pc && !this.loopEnds.has(target)) this.loopEnds.set(target, pc);
    return target;
  }

  private noteCaptures(pc: number): void {
    const { prototype } = this;
    for (const { inStack, index } of prototype.child(argBx(prototype.code[pc])).upvalues) {
      const recursive = index >= this.active[pc];
      const variable = inStack ? this.variableAt(index, recursive ? pc + 1 : pc) : undefined;
      if (variable === undefined) continue;
      variable.boxed = true;
      variable.recursive ||= recursive;
    }
  }

  /** The start of the function and of each loop pays for its own instructions, but not for those of inner loops. */
  private *placeTolls(): Sliced {
    const { length } = this.prototype.code;
    const { marks, tolls, loopEnds } = this;
    const outer: { toll: number; end: number }[] = [];
    let toll = 0;
    let end = length;
    for (let pc = 0; pc < length; pc++) {
      while (end < pc) ({ toll, end } = outer.pop() as (typeof outer)[0]);
      if (marks[pc] & Mark.IsTarget && loopEnds.has(pc)) {
        outer.push({ toll, end });
        toll = pc;
        end = loopEnds.get(pc) as number;
      }
      if (tolls[toll] >= TOLL_SPACING && !(marks[pc] & Mark.Continues)) toll = pc;
      tolls[toll]++;
      if (pc % STRETCH === STRETCH - 1) yield;
    }
  }
}
