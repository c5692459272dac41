/** Reads blocks of statements, with their branches, labels and returns. */
import { Op } from "../opcodes.js";
import { callOrAssignment, functionStatement, localStatement } from "./assignments.js";
import { Atom, atomOf } from "./atoms.js";
import { BlockKind, block, enterBlock, leaveBlock } from "./blocks.js";
import { expression, expressionList, finishList } from "./expressions.js";
import { aAt, bAt, emit, encode, fn } from "./function-code.js";
import { joinJumps, jump, landHere, NO_JUMPS } from "./jumps.js";
import { addGoto, addLabel, landForward } from "./labels.js";
import { enterLevel, leaveLevel } from "./levels.js";
import { accept, advance, expect, expectClosing, expectName, peek, token } from "./lexer.js";
import { forLoop, repeatLoop, whileLoop } from "./loops.js";
import { ALL, borrow, Form, Operand } from "./operand.js";
import { proceedIfFalse, proceedIfTrue } from "./operators.js";
import { source } from "./source.js";
import { Token } from "./tokens.js";

let gotoName = changetype<Atom>(0);

export function startStatements(): void {
  gotoName = atomOf("goto");
}

/** Not at `until`, whose condition still sees the block's variables. */
function isScopeOver(): boolean {
  const kind = token.kind;
  return kind === Token.End || kind === Token.Else || kind === Token.ElseIf || kind === Token.EndOfSource;
}

function isBlockOver(): boolean {
  return isScopeOver() || token.kind === Token.Until;
}

export function statements(): void {
  for (let hasReturned = false; !hasReturned && !isBlockOver(); statement()) hasReturned = token.kind === Token.Return;
}

export function plainBlock(): void {
  enterBlock(BlockKind.Plain);
  statements();
  leaveBlock();
}

/** As in the game, `goto` is a keyword only before a name. */
function isAtJump(): boolean {
  if (token.kind === Token.Name && token.atom === gotoName && peek() === Token.Name) token.kind = Token.Goto;
  return token.kind === Token.Goto || token.kind === Token.Break;
}

function statement(): void {
  const line = source.line;
  const level = enterLevel();
  if (isAtJump()) jumpStatement(jump());
  else if (token.kind === Token.Name) callOrAssignment();
  else if (accept(Token.Local)) localStatement();
  else if (accept(Token.If)) ifStatement(line);
  else if (accept(Token.Return)) returnStatement();
  else if (accept(Token.For)) forLoop(line);
  else if (accept(Token.Function)) functionStatement(line);
  else if (accept(Token.While)) whileLoop(line);
  else if (accept(Token.Repeat)) repeatLoop(line);
  else if (accept(Token.Label)) label(line);
  else if (accept(Token.Do)) {
    plainBlock();
    expectClosing(Token.End, Token.Do, line);
  } else if (!accept(Token.Semicolon)) callOrAssignment();
  fn.used = fn.active;
  leaveLevel(level);
}

/** Reads a `goto` or a `break`, and sends `jumps` where it leads. */
function jumpStatement(jumps: i32): void {
  const line = source.line;
  const isBreak = token.kind === Token.Break;
  advance();
  addGoto(isBreak ? null : expectName(), line, jumps);
}

function label(line: i32): void {
  const added = addLabel(expectName(), line);
  expect(Token.Label);
  while (token.kind === Token.Semicolon || token.kind === Token.Label) statement();
  // At the end of a block, its variables count as gone, so a jump may pass their declarations.
  if (isScopeOver()) added.variables = block.variables;
  landForward(added.name, added.target, added.variables);
}

function ifStatement(line: i32): void {
  const test = borrow();
  let exits = NO_JUMPS;
  do exits = joinJumps(exits, branch(test));
  while (accept(Token.ElseIf));
  if (accept(Token.Else)) plainBlock();
  expectClosing(Token.End, Token.If, line);
  landHere(exits);
}

/** Reads a condition and its block. Answers the jumps from there to the end of the whole statement. */
function branch(test: Operand): i32 {
  expression(test);
  expect(Token.Then);
  // The test's own jump can be the `break` or the `goto` that follows.
  const startsWithJump = isAtJump();
  let skips = startsWithJump ? proceedIfFalse(test) : proceedIfTrue(test);
  enterBlock(BlockKind.Plain);
  if (startsWithJump) {
    jumpStatement(skips);
    while (token.kind === Token.Semicolon) advance();
    if (isScopeOver()) {
      leaveBlock();
      return NO_JUMPS;
    }
    skips = jump();
  }
  statements();
  leaveBlock();
  const exit = token.kind === Token.Else || token.kind === Token.ElseIf ? jump() : NO_JUMPS;
  landHere(skips);
  return exit;
}

function returnStatement(): void {
  const last = borrow();
  const given = isBlockOver() || token.kind === Token.Semicolon ? 0 : expressionList(last);
  if (given === 0) emit(Op.RETURN, 0, 1);
  else if (given === 1 && !last.isOpen) emit(Op.RETURN, last.toAnyRegister(), 2);
  else {
    const count = finishList(last, fn.active);
    const pc = last.index;
    if (given === 1 && last.form === Form.Call) fn.code[pc] = encode(Op.TAILCALL, aAt(pc), bAt(pc), ALL + 1);
    emit(Op.RETURN, fn.active, count + 1);
  }
  accept(Token.Semicolon);
}
