/** Reads expressions. Each function leaves what it has read in the operand that it is given. */
import { LIST_BATCH, Op } from "../opcodes.js";
import { Atom } from "./atoms.js";
import { blame, emit, fn, setB, setC, storeItems, takeRegisters } from "./function-code.js";
import { environment, functionBody } from "./functions.js";
import { enterLevel, leaveLevel } from "./levels.js";
import { accept, advance, expect, expectClosing, expectName, failNear, peek, token } from "./lexer.js";
import { ALL, borrow, Form, lent, Operand, takeBack } from "./operand.js";
import { applyBinary, applyUnary, precedenceOf, prepareBinary, UNARY_PRECEDENCE } from "./operators.js";
import { source } from "./source.js";
import { Token } from "./tokens.js";
import { reach, Variable } from "./variables.js";

/** Reads as far as an operator that binds no tighter than `weakest`. */
export function expression(value: Operand, weakest: i32 = 0): void {
  const level = enterLevel();
  const first = token.kind;
  if (first === Token.Not || first === Token.Minus || first === Token.Hash) {
    const line = source.line;
    advance();
    expression(value, UNARY_PRECEDENCE);
    applyUnary(first, value, line);
  } else term(value);

  const right = borrow();
  for (let operator = token.kind; precedenceOf(operator) > weakest; operator = token.kind) {
    const line = source.line;
    const groupsRight = operator === Token.Concat || operator === Token.Caret;
    advance();
    prepareBinary(operator, value);
    expression(right, precedenceOf(operator) - (groupsRight ? 1 : 0));
    applyBinary(operator, value, right, line);
  }
  leaveLevel(level);
}

/** Puts all but the last in registers, and answers how many there are. */
export function expressionList(last: Operand): i32 {
  let count = 1;
  for (expression(last); accept(Token.Comma); count++) {
    last.toNextRegister();
    expression(last);
  }
  return count;
}

/** Puts the last of a list in registers from `first`. Answers how many values the list then has, or `ALL`. */
export function finishList(last: Operand, first: i32): i32 {
  if (last.isOpen) {
    last.spread(ALL);
    return ALL;
  }
  if (last.form !== Form.Absent) last.toNextRegister();
  return fn.used - first;
}

function term(value: Operand): void {
  const kind = token.kind;
  if (kind === Token.Number) {
    value.start(Form.Number);
    value.number = token.number;
  } else if (kind === Token.String) value.startString(token.atom);
  else if (kind === Token.Nil) value.start(Form.Nil);
  else if (kind === Token.True) value.start(Form.True);
  else if (kind === Token.False) value.start(Form.False);
  else if (kind === Token.Dots) {
    if (!fn.isVararg) failNear("cannot use '...' outside a vararg function");
    value.start(Form.Varargs, emit(Op.VARARG, 0, 1));
  } else {
    if (kind === Token.OpenBrace) table(value);
    else if (accept(Token.Function)) functionBody(value, false, source.line);
    else chain(value);
    return;
  }
  advance();
}

/** A name or an expression in brackets, with any fields and calls that follow. */
export function chain(value: Operand): void {
  const line = source.line;
  if (token.kind === Token.Name) named(value, expectName());
  else if (accept(Token.OpenParenthesis)) {
    expression(value);
    expectClosing(Token.CloseParenthesis, Token.OpenParenthesis, line);
    value.read();
  } else failNear("unexpected symbol");

  for (let kind = token.kind; ; kind = token.kind) {
    if (kind === Token.Dot) namedField(value);
    else if (kind === Token.OpenBracket) computedField(value);
    else if (kind === Token.Colon) method(value);
    else if (startsArguments(kind)) call(value, value.toNextRegister());
    else return;
  }
}

/** A variable, or else that field of `_ENV`. */
export function named(value: Operand, name: Atom): void {
  const variable = (name.variable ? name.variable : environment.variable) as Variable;
  reach(variable);
  value.start(variable.owner === fn ? Form.Local : Form.Upvalue, variable.index);
  if (!name.variable) selectName(value, name);
}

function selectName(value: Operand, name: Atom): void {
  const key = borrow();
  key.startString(name);
  value.select(key);
  takeBack(lent - 1);
}

/** From the dot or the colon. */
export function namedField(value: Operand): void {
  value.toTable();
  advance();
  selectName(value, expectName());
}

function computedField(value: Operand): void {
  const key = borrow();
  value.toTable();
  bracketedKey(key);
  value.select(key);
  takeBack(lent - 1);
}

function bracketedKey(key: Operand): void {
  advance();
  expression(key);
  key.settle();
  expect(Token.CloseBracket);
}

function method(value: Operand): void {
  const key = borrow();
  advance();
  key.startString(expectName());
  const object = value.toAnyRegister();
  value.free();
  const callee = takeRegisters(2);
  emit(Op.SELF, callee, object, key.toOperand());
  key.free();
  takeBack(lent - 1);
  if (!startsArguments(token.kind)) failNear("function arguments expected");
  call(value, callee);
}

function startsArguments(kind: Token): boolean {
  return kind === Token.OpenParenthesis || kind === Token.String || kind === Token.OpenBrace;
}

/** As in the game, a call is on the line where its arguments begin, which matters in a chain of methods. */
function call(value: Operand, callee: i32): void {
  const line = source.line;
  if (accept(Token.OpenParenthesis)) {
    if (token.kind === Token.CloseParenthesis) value.start(Form.Absent);
    else expressionList(value);
    expectClosing(Token.CloseParenthesis, Token.OpenParenthesis, line);
  } else term(value);
  value.start(Form.Call, emit(Op.CALL, callee, finishList(value, callee + 1) + 1, 2));
  blame(line);
  fn.used = callee + 1;
}

function table(value: Operand): void {
  const line = source.line;
  const making = emit(Op.NEWTABLE, 0);
  value.start(Form.Unplaced, making);
  const register = value.toNextRegister();
  // The latest item waits here, since the last of all may give several values.
  const item = value;
  let items = 0;
  let stored = 0;
  let fields = 0;
  item.start(Form.Absent);
  advance();
  while (token.kind !== Token.CloseBrace) {
    if (item.form !== Form.Absent) item.toNextRegister();
    if (items === stored + LIST_BATCH) {
      storeItems(register, LIST_BATCH, items / LIST_BATCH);
      stored = items;
    }
    if (token.kind === Token.OpenBracket || (token.kind === Token.Name && peek() === Token.Assign)) {
      keyedField(register, item);
      item.start(Form.Absent);
      fields++;
    } else {
      expression(item);
      items++;
    }
    if (!accept(Token.Comma) && !accept(Token.Semicolon)) break;
  }
  expectClosing(Token.CloseBrace, Token.OpenBrace, line);
  setB(making, roundedSize(item.isOpen ? items - 1 : items));
  setC(making, roundedSize(fields));
  if (items > stored) storeItems(register, max(finishList(item, register + 1), 0), stored / LIST_BATCH + 1);
  value.start(Form.Register, register);
}

function keyedField(table: i32, scratch: Operand): void {
  const used = fn.used;
  if (token.kind === Token.Name) scratch.startString(expectName());
  else bracketedKey(scratch);
  expect(Token.Assign);
  const key = scratch.toOperand();
  expression(scratch);
  emit(Op.SETTABLE, table, key, scratch.toOperand());
  fn.used = used;
}

/** A size, rounded up to a float with three bits after its leading one. */
function roundedSize(size: i32): i32 {
  let exponent = 0;
  let rest = size;
  for (; rest >= 16; exponent++) rest = (rest + 1) >> 1;
  return 8 * exponent + rest;
}
