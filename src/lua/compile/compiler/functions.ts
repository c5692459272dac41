/** Reads whole functions. */
import { MOST_BX, Op } from "../opcodes.js";
import { Atom, atomOf } from "./atoms.js";
import { BlockKind, enterBlock, leaveBlock } from "./blocks.js";
import { emit, enterFunction, fn, leaveFunction, takeRegisters } from "./function-code.js";
import { claimSection, writeSection } from "./image-writer.js";
import { accept, advance, expect, expectClosing, expectName, failNear, token } from "./lexer.js";
import { Form, Operand } from "./operand.js";
import { source } from "./source.js";
import { statements } from "./statements.js";
import { Token } from "./tokens.js";
import { activate, declare, reach, releaseUpvalues } from "./variables.js";

export let environment = changetype<Atom>(0);
let self = changetype<Atom>(0);

export function mainFunction(): void {
  environment = atomOf("_ENV");
  self = atomOf("self");
  const globals = declare(environment);
  activate(1);
  open(0);
  fn.isVararg = true;
  reach(globals);
  advance();
  statements();
  if (token.kind !== Token.EndOfSource) expect(Token.EndOfSource);
  close();
}

/** Reads from the parameters to the `end`, and leaves a closure in the next register. */
export function functionBody(closure: Operand, isMethod: boolean, line: i32): void {
  const child = fn.children.length;
  if (child === MOST_BX) fn.failOver(MOST_BX, "functions");
  open(line);
  expect(Token.OpenParenthesis);
  if (isMethod) declare(self);
  if (token.kind !== Token.CloseParenthesis) parameters();
  fn.params = fn.visible.length;
  activate(fn.params);
  takeRegisters(fn.params);
  expect(Token.CloseParenthesis);
  statements();
  fn.lastLine = source.line;
  expectClosing(Token.End, Token.Function, line);
  close();
  closure.start(Form.Unplaced, emit(Op.CLOSURE, 0, 0, child));
  closure.toNextRegister();
}

function parameters(): void {
  do {
    if (token.kind === Token.Name) declare(expectName());
    else if (accept(Token.Dots)) fn.isVararg = true;
    else failNear("<name> or '...' expected");
  } while (!fn.isVararg && accept(Token.Comma));
}

function open(line: i32): void {
  enterFunction(line);
  claimSection();
  enterBlock(BlockKind.Function);
}

function close(): void {
  emit(Op.RETURN, 0, 1);
  leaveBlock();
  writeSection();
  releaseUpvalues();
  leaveFunction();
}
