/** Local variables, and the upvalues by which inner functions reach them. */
import { Atom } from "./atoms.js";
import { Block, block } from "./blocks.js";
import { allocate } from "./budget.js";
import { FunctionCode, fn } from "./function-code.js";

const MOST_LOCALS = 200;
const MOST_UPVALUES = 255;

const LOCAL_BYTES = 96;
const UPVALUE_BYTES = 64;

export class Variable {
  /** The innermost function that has used it so far, and its register there or, if that is not the owner, its upvalue. */
  holder: FunctionCode = fn;
  index: i32 = fn.visible.length;
  readonly owner: FunctionCode = fn;
  block: Block | null = null;
  /** The variable of the same name that it hides. */
  hidden: Variable | null = null;
  /** The instructions over which it is in scope. */
  start: i32 = 0;
  end: i32 = 0;

  constructor(readonly name: Atom) {}
}

export class Upvalue {
  /** `index` is where the next function out has the variable, and `inStack` whether that is a register. */
  constructor(
    readonly variable: Variable,
    readonly inStack: boolean,
    readonly index: i32,
  ) {}
}

/** It has a register from now on, but is not in scope until it is activated. */
export function declare(name: Atom): Variable {
  allocate(LOCAL_BYTES + name.tag);
  if (fn.visible.length === MOST_LOCALS) fn.failOver(MOST_LOCALS, "local variables");
  const variable = new Variable(name);
  fn.locals.push(variable);
  fn.visible.push(variable);
  return variable;
}

/** Brings the next `count` declared variables into scope. */
export function activate(count: i32): void {
  for (let left = count; left > 0; left--) {
    const variable = fn.visible[fn.active++];
    variable.start = fn.here;
    variable.block = block;
    variable.hidden = variable.name.variable;
    variable.name.variable = variable;
  }
}

/** Ends the scope of all but the first `count` variables. */
export function deactivate(count: i32): void {
  for (; fn.active > count; fn.active--) {
    const variable = fn.visible.pop();
    variable.end = fn.here;
    variable.name.variable = variable.hidden;
  }
}

/** Gives an upvalue for a variable to each function that lacks one, from its holder in to the present one. */
export function reach(variable: Variable): void {
  while (variable.holder !== fn) {
    const inStack = variable.holder === variable.owner;
    const user = variable.holder.inner as FunctionCode;
    const home = variable.block;
    if (home) home.hasCaptures = true;
    allocate(UPVALUE_BYTES + variable.name.tag);
    if (user.upvalues.length === MOST_UPVALUES) user.failOver(MOST_UPVALUES, "upvalues");
    variable.index = user.upvalues.push(new Upvalue(variable, inStack, variable.index)) - 1;
    variable.holder = user;
  }
}

/** For a function that is complete. */
export function releaseUpvalues(): void {
  while (fn.upvalues.length > 0) {
    const upvalue = fn.upvalues.pop();
    upvalue.variable.holder = fn.outer as FunctionCode;
    upvalue.variable.index = upvalue.index;
  }
}
