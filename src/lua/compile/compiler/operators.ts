/** The code for each operator, and for branching on a value. */
import { FIRST_CONSTANT, Op } from "../opcodes.js";
import { aAt, bAt, blame, emit, NO_REGISTER, opAt, setA, setB, takeBackLast } from "./function-code.js";
import { remainder } from "./host.js";
import { dropValues, joinJumps, landHere, NO_JUMPS, testAndJump } from "./jumps.js";
import { Form, Operand } from "./operand.js";
import { Token } from "./tokens.js";

export const UNARY_PRECEDENCE = 7;

/** How tightly a token binds as a binary operator, or 0 if it is not one. */
export function precedenceOf(operator: Token): i32 {
  if (operator === Token.Or) return 1;
  if (operator === Token.And) return 2;
  if (operator === Token.Less || operator === Token.Greater) return 3;
  if (operator >= Token.Equal && operator <= Token.AtLeast) return 3;
  if (operator === Token.Concat) return 4;
  if (operator === Token.Plus || operator === Token.Minus) return 5;
  if (operator === Token.Star || operator === Token.Slash || operator === Token.Percent) return 6;
  return operator === Token.Caret ? 8 : 0;
}

function isArithmetic(operator: Token): boolean {
  return precedenceOf(operator) > precedenceOf(Token.Concat);
}

function reverse(comparison: Operand): void {
  setA(comparison.index - 1, aAt(comparison.index - 1) ^ 1);
}

/** The jump that is taken if the truth of a value that has been read is `truth`. */
function jumpWhen(truth: boolean, value: Operand): i32 {
  const form = value.form;
  if (form === Form.Comparison) {
    if (!truth) reverse(value);
    return value.index;
  }
  if (form <= Form.Constant && form >= Form.True !== truth) return NO_JUMPS;
  if (form !== Form.Unplaced || opAt(value.index) !== Op.NOT) {
    return testAndJump(Op.TESTSET, NO_REGISTER, value.toTested(), truth ? 1 : 0);
  }
  const negated = bAt(value.index);
  takeBackLast();
  return testAndJump(Op.TEST, negated, 0, truth ? 0 : 1);
}

/** Goes on to the next instruction only if the value is true. Answers the jumps that are taken otherwise. */
export function proceedIfTrue(value: Operand): i32 {
  value.read();
  value.whenFalse = joinJumps(value.whenFalse, jumpWhen(false, value));
  landHere(value.whenTrue);
  value.whenTrue = NO_JUMPS;
  return value.whenFalse;
}

export function proceedIfFalse(value: Operand): i32 {
  value.read();
  value.whenTrue = joinJumps(value.whenTrue, jumpWhen(true, value));
  landHere(value.whenFalse);
  value.whenFalse = NO_JUMPS;
  return value.whenTrue;
}

export function applyUnary(operator: Token, value: Operand, line: i32): void {
  if (operator === Token.Not) negate(value);
  else if (operator === Token.Minus && value.isNumeral && value.number !== 0) value.number = -value.number;
  else {
    const register = value.toAnyRegister();
    value.free();
    value.become(Form.Unplaced, emit(operator === Token.Minus ? Op.UNM : Op.LEN, 0, register));
    blame(line);
  }
}

function negate(value: Operand): void {
  value.read();
  if (value.form <= Form.Constant) value.form = value.form < Form.True ? Form.True : Form.False;
  else if (value.form === Form.Comparison) reverse(value);
  else value.become(Form.Unplaced, emit(Op.NOT, 0, value.toTested()));
  const whenTrue = value.whenFalse;
  value.whenFalse = value.whenTrue;
  value.whenTrue = whenTrue;
  dropValues(value.whenFalse);
  dropValues(whenTrue);
}

/** What has to be done with the left operand before the right one is read. */
export function prepareBinary(operator: Token, left: Operand): void {
  if (operator === Token.And) proceedIfTrue(left);
  else if (operator === Token.Or) proceedIfFalse(left);
  else if (operator === Token.Concat) left.toNextRegister();
  else if (!left.isNumeral || !isArithmetic(operator)) left.toOperand();
}

/** Leaves the result in `left`. */
export function applyBinary(operator: Token, left: Operand, right: Operand, line: i32): void {
  if (operator === Token.And || operator === Token.Or) {
    right.read();
    right.whenFalse = joinJumps(right.whenFalse, left.whenFalse);
    right.whenTrue = joinJumps(right.whenTrue, left.whenTrue);
    left.copy(right);
  } else if (operator === Token.Concat) concatenate(left, right, line);
  else if (!isArithmetic(operator)) compare(operator, left, right);
  else if (!fold(operator, left, right)) combine(arithmeticOp(operator), left, right, line);
}

function arithmeticOp(operator: Token): Op {
  if (operator === Token.Plus) return Op.ADD;
  if (operator === Token.Minus) return Op.SUB;
  if (operator === Token.Star) return Op.MUL;
  if (operator === Token.Slash) return Op.DIV;
  return operator === Token.Percent ? Op.MOD : Op.POW;
}

function combine(op: Op, left: Operand, right: Operand, line: i32): void {
  const c = right.toOperand();
  const b = left.toOperand();
  left.free();
  right.free();
  left.become(Form.Unplaced, emit(op, 0, b, c));
  blame(line);
}

/** One instruction joins a whole run of registers. */
function concatenate(left: Operand, right: Operand, line: i32): void {
  right.settle();
  if (right.form === Form.Unplaced && opAt(right.index) === Op.CONCAT) {
    left.free();
    setB(right.index, left.index);
    left.become(Form.Unplaced, right.index);
  } else {
    right.toNextRegister();
    combine(Op.CONCAT, left, right, line);
  }
}

function compare(operator: Token, left: Operand, right: Operand): void {
  const b = left.form === Form.Constant ? FIRST_CONSTANT + left.index : left.index;
  const c = right.toOperand();
  left.free();
  right.free();
  const isStrict = operator === Token.Less || operator === Token.Greater;
  const op = isStrict ? Op.LT : operator <= Token.NotEqual ? Op.EQ : Op.LE;
  const swaps = operator === Token.Greater || operator === Token.AtLeast;
  left.become(Form.Comparison, testAndJump(op, operator === Token.NotEqual ? 0 : 1, swaps ? c : b, swaps ? b : c));
}

/** Works out arithmetic on two numerals, unless that gives NaN or a zero, whose sign no constant could keep. */
function fold(operator: Token, left: Operand, right: Operand): boolean {
  if (!left.isNumeral || !right.isNumeral) return false;
  const result = calculate(operator, left.number, right.number);
  if (result === 0 || Number.isNaN(result)) return false;
  left.number = result;
  return true;
}

/** Answers 0 for what is left until the program runs. */
function calculate(operator: Token, a: f64, b: f64): f64 {
  if (operator === Token.Plus) return a + b;
  if (operator === Token.Minus) return a - b;
  if (operator === Token.Star) return a * b;
  if (operator === Token.Slash) return b === 0 ? 0 : a / b;
  if (operator === Token.Percent) {
    const rest = remainder(a, b);
    return rest !== 0 && rest < 0 !== b < 0 ? rest + b : rest;
  }
  // Of powers, only the exact ones of two.
  if (a !== 2 || b < 0 || b > 63 || floor(b) !== b) return 0;
  let power: f64 = 1;
  for (let left = b; left > 0; left--) power *= 2;
  return power;
}
