/** Reads the statements that give values to variables, and calls, which start like those. */
import { Op } from "../opcodes.js";
import { chain, expressionList, named, namedField } from "./expressions.js";
import { blame, emit, fn, loadNils, setC, takeRegisters } from "./function-code.js";
import { functionBody } from "./functions.js";
import { needLevels } from "./levels.js";
import { accept, expect, expectName, failNear, token } from "./lexer.js";
import { borrow, borrowed, Form, lent, Operand } from "./operand.js";
import { source } from "./source.js";
import { Token } from "./tokens.js";
import { activate, declare } from "./variables.js";

/** Leaves exactly `wanted` values in registers, of a list of `given` whose last is still in an operand. */
export function fitValues(wanted: i32, given: i32, last: Operand): void {
  const missing = wanted - given;
  if (last.isOpen) last.spread(max(missing + 1, 0));
  else if (given > 0) last.toNextRegister();
  const first = takeRegisters(missing);
  if (missing > 0 && !last.isOpen) loadNils(first, missing);
}

/** After `local`. */
export function localStatement(): void {
  const value = borrow();
  if (accept(Token.Function)) {
    const variable = declare(expectName());
    activate(1);
    functionBody(value, false, source.line);
    // A debugger sees it only once it has its value.
    variable.start = fn.here;
    return;
  }
  do declare(expectName());
  while (accept(Token.Comma));
  const count = fn.pending;
  value.start(Form.Absent);
  fitValues(count, accept(Token.Assign) ? expressionList(value) : 0, value);
  activate(count);
}

/** After `function`. */
export function functionStatement(line: i32): void {
  const target = borrow();
  const closure = borrow();
  named(target, expectName());
  while (token.kind === Token.Dot) namedField(target);
  const isMethod = token.kind === Token.Colon;
  if (isMethod) namedField(target);
  functionBody(closure, isMethod, line);
  target.assign(closure);
  blame(line);
}

export function callOrAssignment(): void {
  const first = borrow();
  chain(first);
  if (token.kind === Token.Assign || token.kind === Token.Comma) assignment(lent - 1);
  else if (first.form === Form.Call) setC(first.index, 1);
  else failNear("syntax error");
}

/** The targets are the operands that have been borrowed from position `first`. They are assigned from the last. */
function assignment(first: i32): void {
  for (let target = borrowed(first); ; needLevels(lent - first - 1)) {
    if (target.form < Form.Local || target.form > Form.UpvalueField) failNear("syntax error");
    if (!accept(Token.Comma)) break;
    target = borrow();
    chain(target);
    if (target.form === Form.Local || target.form === Form.Upvalue) shieldFields(first, target);
  }
  let left = lent - first;
  const value = borrow();
  expect(Token.Assign);
  const given = expressionList(value);
  if (given === left) borrowed(first + --left).assign(value);
  else fitValues(left, given, value);
  while (left > 0) {
    value.start(Form.Register, fn.used - 1);
    borrowed(first + --left).assign(value);
  }
}

/** In `t[i], i = …` the variable is assigned first, so the fields before it are given a copy of its old value. */
function shieldFields(first: i32, variable: Operand): void {
  const isLocal = variable.form === Form.Local;
  let isCopied = false;
  for (let position = first; position < lent - 1; position++) {
    const field = borrowed(position);
    if (field.form < Form.Field) continue;
    const usesAsTable = field.index === variable.index && isLocal === (field.form === Form.Field);
    const usesAsKey = field.key === variable.index && isLocal;
    if (usesAsTable) field.become(Form.Field, fn.used);
    if (usesAsKey) field.key = fn.used;
    isCopied = isCopied || usesAsTable || usesAsKey;
  }
  if (isCopied) emit(isLocal ? Op.MOVE : Op.GETUPVAL, takeRegisters(1), variable.index);
}
