/** Turns a function's Lua bytecode into the instructions of `instructions.ts`. */

import { argA, argAx, argB, argBx, argC, opOf } from "../compile/instruction.js";
import { FIRST_CONSTANT, LIST_BATCH, Op } from "../compile/opcodes.js";
import type { Prototype } from "../compile/prototype.js";
import type { Primitive } from "../host/values.js";
import { fitsShape, MAX_SHAPE_SIZE } from "../runtime/shape.js";
import type { Sliced } from "../runtime/sliced.js";
import { Analysis, jumpTarget, Mark, STRETCH } from "./analysis.js";
import { FieldCache, Template } from "./fields.js";
import { canJump, D, Kind, NOTES, OPEN, STRIDE } from "./instructions.js";

export interface Lowered {
  readonly code: Int32Array;
  readonly constants: readonly Primitive[];
  readonly caches: readonly FieldCache[];
  readonly templates: readonly Template[];
  /** How many instructions there are. */
  readonly count: number;
}

export enum Start {
  /** The first instruction of one of Lua's, so hooks fire before it. */
  Hook = 1 << 16,
  /** Nothing but registers is live before it, so translated code may end there. */
  Clean = 1 << 17,
}

export const hasStart = ({ code }: Lowered, ip: number, flag: Start): boolean =>
  (code[ip * STRIDE + NOTES] & flag) !== 0;

/** The constants that every function has, before its own. */
const NIL = ~0;
const FALSE = ~1;
const TRUE = ~2;
const BUILT_IN = [undefined, false, true];

/** A table constructor whose named fields are still being gathered into its template. */
interface Constructor {
  readonly template: Template;
  remaining: number;
}

/** The fewest fields that a constructor can have, given the rounded-up size in its `NEWTABLE`. */
function leastFields(size: number): number {
  const below = size - 1;
  return below < 8 ? size : ((below & 7) + 8) * 2 ** ((below >> 3) - 1) + 1;
}

class Lowering {
  private code: Int32Array;
  private count = 0;
  private readonly caches: FieldCache[] = [];
  private readonly templates: Template[] = [];
  private readonly constructors: (Constructor | undefined)[] = [];
  /** Where each Lua instruction begins: before its new variables are boxed, and after. A loop jumps back to the second. */
  private readonly labels: Int32Array;
  /** The Lua instruction being lowered, and the scratch registers that it has used. */
  private pc = 0;
  private scratch = 0;
  /** The `NOTES` of its instructions. */
  private notes = 0;
  /** How many variables have come into scope. */
  private started = 0;
  /** Where the scope ends of each register's latest captured variable. */
  private readonly boxedUntil: number[];

  constructor(
    private readonly prototype: Prototype,
    private readonly analysis: Analysis,
  ) {
    const { length } = prototype.code;
    this.labels = new Int32Array(2 * length + 2);
    this.boxedUntil = new Array(prototype.registers).fill(0);
    this.code = new Int32Array((length + (length >> 1) + 8) * STRIDE);
  }

  *run(): Sliced<Lowered> {
    const { prototype, labels } = this;
    const { length } = prototype.code;
    for (let start = 0; start < length; start += STRETCH) {
      if (start > 0) yield;
      this.lowerRange(start, Math.min(start + STRETCH, length));
    }
    const code = this.code.slice(0, this.count * STRIDE);
    for (let at = 0; at < code.length; at += STRIDE) if (canJump(code[at])) code[at + D] = labels[code[at + D]];
    const { caches, templates } = this;
    const constants = (BUILT_IN as Primitive[]).concat(prototype.constants);
    return { code, constants, caches, templates, count: this.count };
  }

  private lowerRange(start: number, end: number): void {
    const { labels } = this;
    const { code } = this.prototype;
    const { tolls, marks } = this.analysis;
    let { nextStart } = this;
    for (let pc = start; pc < end; pc++) {
      const label = this.count;
      this.moveTo(pc);
      if (pc === nextStart) {
        this.boxNewVariables();
        ({ nextStart } = this);
      }
      labels[2 * pc] = label;
      labels[2 * pc + 1] = this.count;
      if (tolls[pc] > 0) this.emit(Kind.Toll, tolls[pc]);
      const first = this.count;
      if (this.lower(code[pc]) && this.count > first) this.code[first * STRIDE + NOTES] |= Start.Hook;
      if (this.count > label && !(marks[pc] & Mark.TakesOpenResults)) this.code[label * STRIDE + NOTES] |= Start.Clean;
    }
  }

  private moveTo(pc: number): void {
    const { liveBefore, liveDuring } = this.analysis;
    this.pc = pc;
    this.scratch = 0;
    this.notes = liveBefore[pc] | (liveDuring[pc] << 8);
  }

  private emit(kind: Kind, a = 0, b = 0, c = 0, d = 0): void {
    if (this.count * STRIDE === this.code.length) {
      const { code } = this;
      this.code = new Int32Array(2 * code.length);
      this.code.set(code);
    }
    const { code } = this;
    let at = this.count++ * STRIDE;
    code[at++] = kind;
    code[at++] = a;
    code[at++] = b;
    code[at++] = c;
    code[at++] = d;
    code[at++] = this.pc;
    code[at] = this.notes;
  }

  /** Where the next variable starts, or -1. */
  private get nextStart(): number {
    const { variables } = this.analysis;
    return this.started < variables.length ? variables[this.started].start : -1;
  }

  private isBoxed(register: number): boolean {
    return this.pc < this.boxedUntil[register];
  }

  private boxNewVariables(): void {
    const { variables } = this.analysis;
    const first = this.started;
    while (this.nextStart === this.pc) this.started++;
    for (let index = this.started - 1; index >= first; index--) {
      const variable = variables[index];
      if (variable.boxed === false) continue;
      this.boxedUntil[variable.register] = variable.end;
      if (!variable.recursive) this.emit(Kind.Box, variable.register);
    }
  }

  private takeScratch(): number {
    return this.prototype.registers + this.scratch++;
  }

  /** The operand that holds the value of one of Lua's. */
  private read(operand: number): number {
    if (operand >= FIRST_CONSTANT) return this.constant(operand - FIRST_CONSTANT);
    if (!this.isBoxed(operand)) return operand;
    const scratch = this.takeScratch();
    this.emit(Kind.Unbox, scratch, operand);
    return scratch;
  }

  private constant(index: number): number {
    return ~(BUILT_IN.length + index);
  }

  private readUpvalue(index: number): number {
    const scratch = this.takeScratch();
    this.emit(Kind.GetUpvalue, scratch, index);
    return scratch;
  }

  /** Emits an instruction whose result goes to one of Lua's registers. */
  private write(kind: Kind, register: number, b = 0, c = 0, d = 0, boxed = this.isBoxed(register)): void {
    if (!boxed) this.emit(kind, register, b, c, d);
    else if (kind === Kind.Move) this.emit(Kind.SetBox, register, b);
    else {
      this.emit(kind, this.prototype.registers, b, c, d);
      this.emit(Kind.SetBox, register, this.prototype.registers);
    }
  }

  /** The string that an operand stands for, if it is a constant that a shape could hold. */
  private fieldName(operand: number): string | undefined {
    const key = operand < FIRST_CONSTANT ? undefined : this.prototype.constants[operand - FIRST_CONSTANT];
    return fitsShape(key) ? key : undefined;
  }

  private cacheFor(name: string): number {
    return this.caches.push(new FieldCache(name)) - 1;
  }

  private lowerGet(register: number, object: number, key: number): void {
    const name = this.fieldName(key);
    if (name === undefined) this.write(Kind.GetIndex, register, object, this.read(key));
    else this.write(Kind.GetField, register, object, 0, this.cacheFor(name));
  }

  private lowerSet(object: number, key: number, value: number): void {
    const name = this.fieldName(key);
    if (name === undefined) this.emit(Kind.SetIndex, object, this.read(key), this.read(value));
    else this.emit(Kind.SetField, object, 0, this.read(value), this.cacheFor(name));
  }

  /** A constructor's leading named fields are in its table from the start, and are stored without a look-up. */
  private lowerSetTable(register: number, key: number, value: number): void {
    const pending = this.constructors[register];
    const name = this.fieldName(key);
    if (pending === undefined || name === undefined || pending.template.keys.includes(name)) {
      this.constructors[register] = undefined;
      this.lowerSet(this.read(register), key, value);
      return;
    }
    this.emit(Kind.InitField, register, pending.template.keys.push(name) - 1, this.read(value));
    if (--pending.remaining === 0) this.constructors[register] = undefined;
  }

  private lowerNewTable(register: number, fields: number): void {
    const template = fields === 0 ? undefined : new Template();
    this.constructors[register] = template && { template, remaining: Math.min(leastFields(fields), MAX_SHAPE_SIZE) };
    this.write(Kind.NewTable, register, 0, 0, template === undefined ? -1 : this.templates.push(template) - 1);
  }

  private lowerMethod(register: number, object: number, key: number): void {
    const name = this.fieldName(key);
    if (name !== undefined) {
      this.emit(Kind.GetMethod, register, object, 0, this.cacheFor(name));
      return;
    }
    // The key may be in either of the registers that are about to be written.
    const saved = this.takeScratch();
    this.emit(Kind.Move, saved, this.read(key));
    this.emit(Kind.Move, register + 1, object);
    this.emit(Kind.Move, register, register + 1);
    this.emit(Kind.GetIndex, register, register, saved);
  }

  private lowerClosure(register: number, child: number): void {
    const variable = this.analysis.variableAt(register, this.pc + 1);
    const recursive = variable?.recursive === true && variable.start === this.pc + 1;
    if (recursive) {
      this.emit(Kind.Move, register, NIL);
      this.emit(Kind.Box, register);
    }
    this.write(Kind.Closure, register, 0, 0, child, recursive || this.isBoxed(register));
  }

  /** The label for the `JMP` at `pc`. */
  private labelOf(pc: number): number {
    const target = jumpTarget(this.prototype.code, pc);
    return 2 * target + (target <= pc ? 1 : 0);
  }

  private lowerJump(): boolean {
    const { analysis, pc, prototype } = this;
    const target = jumpTarget(prototype.code, pc);
    if (pc > 0 && opOf(prototype.code[pc - 1]) >= Op.EQ && opOf(prototype.code[pc - 1]) <= Op.TESTSET) return false;
    if (opOf(prototype.code[target]) === Op.TFORCALL && jumpTarget(prototype.code, target + 1) === pc + 1) {
      // A generic loop tests at its top, so that it has a single way in.
      this.moveTo(target);
      this.emit(Kind.Iterate, argA(prototype.code[target]), 0, argC(prototype.code[target]), 2 * (target + 2));
      return true;
    }
    // A jump to a jump is sent straight on by Lua's compiler, which can take it past the start of a variable.
    for (let register = analysis.active[pc]; target > pc && register < analysis.active[target]; register++) {
      const variable = analysis.variableAt(register, target);
      if (variable?.boxed && variable.start < target) this.emit(Kind.Box, register);
    }
    this.emit(Kind.Jump, 0, 0, 0, this.labelOf(pc));
    return true;
  }

  /** The step of the numeric loop whose `FORPREP` is at `pc`: a constant, if it plainly is one. */
  private stepOf(pc: number): number {
    const { code, constants } = this.prototype;
    const register = argA(code[pc]) + 2;
    const before = code[pc - 1];
    const isConstant =
      opOf(before) === Op.LOADK && argA(before) === register && !(this.analysis.marks[pc] & Mark.IsTarget);
    return isConstant && typeof constants[argBx(before)] === "number" ? this.constant(argBx(before)) : register;
  }

  /** Emits an instruction over `count` registers from `first`, or as far as the open results if `count` is `OPEN`. */
  private lowerList(kind: Kind, a: number, first: number, count: number, c: number): void {
    const fixed = count === OPEN ? argA(this.prototype.code[this.pc - 1]) - first : count;
    this.emit(kind, a, fixed, c, count === OPEN ? 1 : 0);
  }

  /** Answers false if hooks should not see this instruction. */
  private lower(instruction: number): boolean {
    const { pc, prototype } = this;
    const op = opOf(instruction);
    const a = argA(instruction);
    const b = argB(instruction);
    const c = argC(instruction);
    switch (op) {
      case Op.MOVE:
        this.write(Kind.Move, a, this.read(b));
        break;
      case Op.LOADK:
      case Op.LOADKX:
        this.write(Kind.Move, a, this.constant(op === Op.LOADK ? argBx(instruction) : argAx(prototype.code[pc + 1])));
        break;
      case Op.LOADBOOL:
        this.write(Kind.Move, a, b === 0 ? FALSE : TRUE);
        if (c !== 0) this.emit(Kind.Jump, 0, 0, 0, 2 * (pc + 2));
        break;
      case Op.LOADNIL:
        for (let register = a; register <= a + b; register++) this.write(Kind.Move, register, NIL);
        break;
      case Op.GETUPVAL:
        this.write(Kind.GetUpvalue, a, b);
        break;
      case Op.SETUPVAL:
        this.emit(Kind.SetUpvalue, b, this.read(a));
        break;
      case Op.GETTABUP:
        this.lowerGet(a, this.readUpvalue(b), c);
        break;
      case Op.GETTABLE:
        this.lowerGet(a, this.read(b), c);
        break;
      case Op.SETTABUP:
        this.lowerSet(this.readUpvalue(a), b, c);
        break;
      case Op.SETTABLE:
        this.lowerSetTable(a, b, c);
        break;
      case Op.NEWTABLE:
        this.lowerNewTable(a, c);
        break;
      case Op.SELF:
        this.lowerMethod(a, this.read(b), c);
        break;
      case Op.ADD:
      case Op.SUB:
      case Op.MUL:
      case Op.MOD:
      case Op.POW:
      case Op.DIV:
        this.write(Kind.Add + (op - Op.ADD), a, this.read(b), this.read(c));
        break;
      case Op.UNM:
        this.write(Kind.Negate, a, this.read(b));
        break;
      case Op.NOT:
        this.write(Kind.Not, a, this.read(b));
        break;
      case Op.LEN:
        this.write(Kind.Length, a, this.read(b));
        break;
      case Op.CONCAT:
        this.write(Kind.Concat, a, b, c);
        break;
      case Op.JMP:
        return this.lowerJump();
      case Op.EQ:
      case Op.LT:
      case Op.LE:
        this.emit(Kind.Equal + (op - Op.EQ), a, this.read(b), this.read(c), this.labelOf(pc + 1));
        break;
      case Op.TEST:
        this.emit(Kind.Test, c, this.read(a), 0, this.labelOf(pc + 1));
        break;
      case Op.TESTSET: {
        const value = this.read(b);
        this.emit(Kind.Test, 1 - c, value, 0, 2 * (pc + 2));
        this.write(Kind.Move, a, value);
        this.emit(Kind.Jump, 0, 0, 0, this.labelOf(pc + 1));
        break;
      }
      case Op.CALL:
        this.lowerList(Kind.Call, a, a + 1, b - 1, c - 1);
        break;
      case Op.TAILCALL:
        this.lowerList(Kind.TailCall, a, a + 1, b - 1, 0);
        break;
      case Op.RETURN:
        // Only a lone result can be a variable's own register.
        this.lowerList(Kind.Return, b === 2 ? this.read(a) : a, a, b - 1, 0);
        break;
      case Op.SETLIST: {
        const batch = c === 0 ? argAx(prototype.code[pc + 1]) : c;
        this.lowerList(Kind.SetList, a, a + 1, b === 0 ? OPEN : b, (batch - 1) * LIST_BATCH);
        break;
      }
      case Op.FORPREP:
        this.emit(Kind.ForPrepare, a, this.stepOf(pc), 0, 2 * (jumpTarget(prototype.code, pc) + 1));
        break;
      case Op.FORLOOP: {
        const body = jumpTarget(prototype.code, pc);
        this.emit(Kind.ForLoop, a, this.stepOf(body - 1), 0, 2 * body);
        break;
      }
      case Op.TFORCALL:
        this.emit(Kind.Jump, 0, 0, 0, 2 * (jumpTarget(prototype.code, pc + 1) - 1) + 1);
        return false;
      case Op.CLOSURE:
        this.lowerClosure(a, argBx(instruction));
        break;
      case Op.VARARG:
        if (b === 2) this.write(Kind.Vararg, a, 1);
        else this.emit(Kind.Vararg, a, b - 1);
        break;
    }
    return true;
  }
}

export function* lower(prototype: Prototype): Sliced<Lowered> {
  const analysis = new Analysis(prototype);
  yield* analysis.run();
  return yield* new Lowering(prototype, analysis).run();
}
