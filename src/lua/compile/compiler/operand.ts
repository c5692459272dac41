/**
 * The value of an expression that has been read. Its last instruction is put off, or left without a destination, until
 * it is known where the value is wanted.
 */
import { Tag } from "../image-layout.js";
import { FIRST_CONSTANT, Op } from "../opcodes.js";
import { Atom, numberAtom, plainAtom } from "./atoms.js";
import {
  aAt,
  constantOf,
  emit,
  fn,
  freeOperand,
  loadConstant,
  loadNils,
  setA,
  setB,
  setC,
  takeRegisters,
} from "./function-code.js";
import { allCarryValues, joinJumps, jump, landHere, landWithValues, markTarget, NO_JUMPS } from "./jumps.js";

/** What an operand is, and so what its `index` means. */
export enum Form {
  Nil,
  False,
  /** These three are true. */
  True,
  Number,
  /** Of a constant. */
  Constant,
  /** These four can be assigned to. Of a variable's register, or of an upvalue. */
  Local,
  Upvalue,
  /** Of the register or the upvalue that holds the table. */
  Field,
  UpvalueField,
  /** Of the register that holds the value. */
  Register,
  /** Of the instruction that makes the value, and has yet to be told where to put it. */
  Unplaced,
  /** Of the jump that is taken if it holds. */
  Comparison,
  /** These two give any number of values. Of their instructions. */
  Call,
  Varargs,
  /** An empty list. */
  Absent,
}

/** In place of a number of values. */
export const ALL = -1;

export class Operand {
  form: Form = Form.Absent;
  index: i32 = 0;
  /** Of a field: a register or a constant. */
  key: i32 = 0;
  /** The jumps by which `and` and `or` have left it early. */
  whenTrue: i32 = NO_JUMPS;
  whenFalse: i32 = NO_JUMPS;
  number: f64 = 0;

  get hasJumps(): boolean {
    return this.whenTrue !== this.whenFalse;
  }

  get isNumeral(): boolean {
    return this.form === Form.Number && !this.hasJumps;
  }

  get isOpen(): boolean {
    return this.form === Form.Call || this.form === Form.Varargs;
  }

  /** Makes it a new value. */
  start(form: Form, index: i32 = 0): void {
    this.become(form, index);
    this.whenTrue = this.whenFalse = NO_JUMPS;
  }

  startString(text: Atom): void {
    this.start(Form.Constant, constantOf(text));
  }

  /** Keeps its jumps. */
  become(form: Form, index: i32): void {
    this.form = form;
    this.index = index;
  }

  copy(other: Operand): void {
    this.become(other.form, other.index);
    this.number = other.number;
    this.whenTrue = other.whenTrue;
    this.whenFalse = other.whenFalse;
  }

  /** Gives back its register, if that is a temporary. */
  free(): void {
    if (this.form === Form.Register) freeOperand(this.index);
  }

  /** For a table that has been through `toTable`. */
  select(key: Operand): void {
    this.key = key.toOperand();
    this.form = this.form === Form.Upvalue ? Form.UpvalueField : Form.Field;
  }

  /** For an open one: asks for `count` values, or `ALL`. The first has a register afterwards. */
  spread(count: i32): void {
    if (this.form === Form.Call) setC(this.index, count + 1);
    else {
      setB(this.index, count + 1);
      setA(this.index, takeRegisters(1));
    }
  }

  /** Turns a variable or an open operand into one value. */
  read(): void {
    const index = this.index;
    switch (this.form) {
      case Form.Local:
        this.form = Form.Register;
        break;
      case Form.Upvalue:
        this.become(Form.Unplaced, emit(Op.GETUPVAL, 0, index));
        break;
      case Form.Field:
        freeOperand(this.key);
        freeOperand(index);
        this.become(Form.Unplaced, emit(Op.GETTABLE, 0, index, this.key));
        break;
      case Form.UpvalueField:
        freeOperand(this.key);
        this.become(Form.Unplaced, emit(Op.GETTABUP, 0, index, this.key));
        break;
      case Form.Call:
        this.become(Form.Register, aAt(index));
        break;
      case Form.Varargs:
        setB(index, 2);
        this.form = Form.Unplaced;
        break;
    }
  }

  /** Puts what it is when none of its jumps is taken in some register, which is free again at once. Answers that. */
  toTested(): i32 {
    if (this.form !== Form.Register) this.load(takeRegisters(1));
    this.free();
    return this.index;
  }

  toNextRegister(): i32 {
    this.read();
    this.free();
    this.toRegister(takeRegisters(1));
    return this.index;
  }

  toAnyRegister(): i32 {
    this.read();
    if (this.form !== Form.Register || (this.hasJumps && this.index < fn.active)) return this.toNextRegister();
    this.toRegister(this.index);
    return this.index;
  }

  /** Readies it to be indexed, which an upvalue can be where it is. */
  toTable(): void {
    if (this.form !== Form.Upvalue) this.toAnyRegister();
  }

  /** Leaves it one value with no jumps. */
  settle(): void {
    if (this.hasJumps) this.toAnyRegister();
    else this.read();
  }

  /** Answers a constant if an instruction can name it, and otherwise a register. */
  toOperand(): i32 {
    this.settle();
    if (this.form < Form.Constant) this.become(Form.Constant, constantOf(this.atom));
    return this.form === Form.Constant && this.index < FIRST_CONSTANT
      ? FIRST_CONSTANT + this.index
      : this.toAnyRegister();
  }

  /** For a variable. */
  assign(value: Operand): void {
    if (this.form === Form.Local) {
      value.read();
      value.free();
      value.toRegister(this.index);
      return;
    }
    if (this.form === Form.Upvalue) emit(Op.SETUPVAL, value.toAnyRegister(), this.index);
    else emit(this.form === Form.Field ? Op.SETTABLE : Op.SETTABUP, this.index, this.key, value.toOperand());
    value.free();
  }

  private get atom(): Atom {
    if (this.form === Form.Number) return numberAtom(this.number);
    return plainAtom(this.form === Form.Nil ? Tag.Nil : this.form === Form.True ? Tag.True : Tag.False);
  }

  /** These two are for one that has been read. This leaves its jumps as they are. */
  private load(register: i32): void {
    const form = this.form;
    if (form === Form.Unplaced) setA(this.index, register);
    else if (form === Form.Register) {
      if (this.index !== register) emit(Op.MOVE, register, this.index);
    } else if (form === Form.Nil) loadNils(register, 1);
    else if (form <= Form.True) emit(Op.LOADBOOL, register, form === Form.True ? 1 : 0);
    else loadConstant(register, form === Form.Constant ? this.index : constantOf(this.atom));
    this.become(Form.Register, register);
  }

  private toRegister(register: i32): void {
    const isComparison = this.form === Form.Comparison;
    if (isComparison) this.whenTrue = joinJumps(this.whenTrue, this.index);
    else this.load(register);
    if (this.hasJumps) this.landJumps(register, isComparison);
    this.start(Form.Register, register);
  }

  /** A jump that brings no value goes by way of an instruction that loads false, or the next, which loads true. */
  private landJumps(register: i32, isComparison: boolean): void {
    let loadsFalse = 0;
    if (!allCarryValues(this.whenTrue) || !allCarryValues(this.whenFalse)) {
      const past = isComparison ? NO_JUMPS : jump();
      loadsFalse = emit(Op.LOADBOOL, register, 0, 1);
      emit(Op.LOADBOOL, register, 1);
      landHere(past);
    }
    const end = markTarget();
    landWithValues(this.whenFalse, register, end, loadsFalse);
    landWithValues(this.whenTrue, register, end, loadsFalse + 1);
  }
}

/** Nothing is freed until the end, so operands are lent from a stack. */
let pool = changetype<Operand[]>(0);
export let lent = 0;

export function startOperands(): void {
  pool = [] as Operand[];
  lent = 0;
}

export function borrow(): Operand {
  if (lent === pool.length) pool.push(new Operand());
  return pool[lent++];
}

/** The one that was lent when `position` others were. */
export function borrowed(position: i32): Operand {
  return pool[position];
}

/** Takes back all that were lent after the first `count`. */
export function takeBack(count: i32): void {
  lent = count;
}
