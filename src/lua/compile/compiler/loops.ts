/** Reads loops, each from after its keyword. */
import { Op } from "../opcodes.js";
import { fitValues } from "./assignments.js";
import { Atom, atomOf, numberAtom } from "./atoms.js";
import { BlockKind, block, enterBlock, leaveBlock } from "./blocks.js";
import { expression, expressionList } from "./expressions.js";
import { blame, constantOf, emit, fn, loadConstant, needRegisters, takeRegisters } from "./function-code.js";
import { closeOnJumps, emitJumping, jump, landAt, landHere, markTarget } from "./jumps.js";
import { accept, expect, expectClosing, expectName, failNear, token } from "./lexer.js";
import { borrow, Form } from "./operand.js";
import { proceedIfTrue } from "./operators.js";
import { source } from "./source.js";
import { plainBlock, statements } from "./statements.js";
import { Token } from "./tokens.js";
import { activate, declare } from "./variables.js";

/** A `for` keeps this many values in variables that no name can reach. */
const HIDDEN = 3;

/** Answers the jumps that are taken if it is false. */
function condition(): i32 {
  const value = borrow();
  expression(value);
  if (value.form === Form.Nil) value.form = Form.False;
  return proceedIfTrue(value);
}

export function whileLoop(line: i32): void {
  const top = markTarget();
  const exits = condition();
  enterBlock(BlockKind.Loop);
  expect(Token.Do);
  plainBlock();
  landAt(jump(), top);
  expectClosing(Token.End, Token.While, line);
  leaveBlock();
  landHere(exits);
}

export function repeatLoop(line: i32): void {
  const top = markTarget();
  enterBlock(BlockKind.Loop);
  enterBlock(BlockKind.Plain);
  statements();
  expectClosing(Token.Until, Token.Repeat, line);
  const again = condition();
  if (block.hasCaptures) closeOnJumps(again, block.variables);
  leaveBlock();
  landAt(again, top);
  leaveBlock();
}

export function forLoop(line: i32): void {
  enterBlock(BlockKind.Loop);
  const name = expectName();
  if (token.kind === Token.Assign) numericLoop(name, line);
  else if (token.kind === Token.Comma || token.kind === Token.In) genericLoop(name);
  else failNear("'=' or 'in' expected");
  expectClosing(Token.End, Token.For, line);
  leaveBlock();
}

function declareLoop(first: string, second: string, third: string, name: Atom): void {
  declare(atomOf(first));
  declare(atomOf(second));
  declare(atomOf(third));
  declare(name);
}

function bound(): void {
  const value = borrow();
  expression(value);
  value.toNextRegister();
}

function numericLoop(name: Atom, line: i32): void {
  const base = fn.used;
  declareLoop("(for index)", "(for limit)", "(for step)", name);
  expect(Token.Assign);
  bound();
  expect(Token.Comma);
  bound();
  if (accept(Token.Comma)) bound();
  else loadConstant(takeRegisters(1), constantOf(numberAtom(1)));
  activate(HIDDEN);
  expect(Token.Do);
  const entry = emitJumping(Op.FORPREP, base);
  loopBody(entry);
  landAt(emitJumping(Op.FORLOOP, base), entry + 1);
  blame(line);
}

function genericLoop(name: Atom): void {
  const base = fn.used;
  const last = borrow();
  declareLoop("(for generator)", "(for state)", "(for control)", name);
  while (accept(Token.Comma)) declare(expectName());
  const count = fn.pending - HIDDEN;
  expect(Token.In);
  const line = source.line;
  fitValues(HIDDEN, expressionList(last), last);
  // The iterator is called on a copy of those three.
  needRegisters(HIDDEN);
  activate(HIDDEN);
  expect(Token.Do);
  const entry = jump();
  loopBody(entry);
  emit(Op.TFORCALL, base, 0, count);
  blame(line);
  landAt(emitJumping(Op.TFORLOOP, base + 2), entry + 1);
  blame(line);
}

/** A loop is entered by a jump to its end. */
function loopBody(entry: i32): void {
  const count = fn.pending;
  enterBlock(BlockKind.Plain);
  activate(count);
  takeRegisters(count);
  plainBlock();
  leaveBlock();
  landHere(entry);
}
