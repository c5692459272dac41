/** Labels, and the `goto` and `break` that lead to them. A jump meets its label once both belong to the same block. */
import { Atom, atomOf } from "./atoms.js";
import { Block, BlockKind, block } from "./blocks.js";
import { allocate, spend } from "./budget.js";
import { FunctionCode, fn } from "./function-code.js";
import { fail } from "./host.js";
import { closeOnJumps, landAt, markTarget } from "./jumps.js";
import { source } from "./source.js";

const ENTRY_BYTES = 96;

export class Label {
  readonly owner: FunctionCode = fn;
  readonly block: Block = block;
  readonly target: i32 = markTarget();
  /** How many variables are in scope there. */
  variables: i32 = fn.active;

  /** `hidden` is the label of the same name in some outer function. */
  constructor(
    readonly name: Atom,
    readonly line: i32,
    readonly hidden: Label | null,
  ) {}
}

export class Goto {
  /** The innermost open block that it is in, and how many variables are in scope there when it jumps. */
  block: Block = block;
  variables: i32 = fn.active;
  hasLanded: boolean = false;
  /** The last before it to wait for the same name. */
  earlier: Goto | null = null;

  constructor(
    readonly name: Atom,
    readonly line: i32,
    readonly jumps: i32,
  ) {}
}

/** Those of the open blocks, in order. */
export let labels = changetype<Label[]>(0);
export let gotos = changetype<Goto[]>(0);

/** A `break` is a jump to this name, which no label can have. */
let breaking = changetype<Atom>(0);

export function startLabels(): void {
  labels = [] as Label[];
  gotos = [] as Goto[];
  breaking = atomOf("break");
}

function visibleLabel(name: Atom): Label | null {
  const label = name.label;
  return label && label.owner === fn ? label : null;
}

/** As in Lua 5.4, a label may not repeat one of an enclosing block. */
export function addLabel(name: Atom, line: i32): Label {
  const twin = visibleLabel(name);
  if (twin) source.fail(`label '${name.text}' already defined on line ${twin.line}`, "");
  allocate(ENTRY_BYTES);
  const label = new Label(name, line, name.label);
  labels.push(label);
  name.label = label;
  return label;
}

/** Sends a list of jumps to a label or, without a name, out of the loop. */
export function addGoto(name: Atom | null, line: i32, jumps: i32): void {
  allocate(ENTRY_BYTES);
  const added = new Goto(name ? name : breaking, line, jumps);
  gotos.push(added);
  if (visibleLabel(added.name)) landBackward(added);
  else {
    added.earlier = added.name.waiting;
    added.name.waiting = added;
  }
}

function landBackward(jump: Goto): void {
  const label = jump.name.label;
  if (!label || label.block !== block) return;
  if (jump.variables > label.variables) closeOnJumps(jump.jumps, label.variables);
  landAt(jump.jumps, label.target);
  jump.hasLanded = true;
}

/** Lands the present block's jumps that wait for a name, at a place where `variables` are in scope. */
export function landForward(name: Atom, target: i32, variables: i32): void {
  let intruder: Goto | null = null;
  for (let jump = name.waiting; jump && jump.block === block; jump = name.waiting) {
    if (jump.variables < variables) intruder = jump;
    landAt(jump.jumps, target);
    jump.hasLanded = true;
    name.waiting = jump.earlier;
  }
  if (!intruder) return;
  const local = fn.visible[intruder.variables].name.text;
  source.fail(`<goto ${name.text}> at line ${intruder.line} jumps into the scope of local '${local}'`, "");
}

export function landBreaks(): void {
  landForward(breaking, fn.here, fn.active);
}

export function forgetLabels(left: Block): void {
  while (labels.length > left.labels) {
    const label = labels.pop();
    label.name.label = label.hidden;
  }
}

/** Hands the jumps that have not landed in a block to the one around it. */
export function passGotosOut(left: Block): void {
  let kept = left.gotos;
  spend(gotos.length - kept);
  for (let index = kept; index < gotos.length; index++) {
    const jump = gotos[index];
    if (jump.hasLanded) continue;
    if (left.kind === BlockKind.Function) failStray(jump);
    if (jump.variables > left.variables && left.hasCaptures) closeOnJumps(jump.jumps, left.variables);
    jump.variables = left.variables;
    jump.block = block;
    landBackward(jump);
    gotos[kept++] = jump;
  }
  gotos.length = kept;
}

function failStray(jump: Goto): void {
  const problem = jump.name === breaking ? "break outside loop" : `no visible label '${jump.name.text}' for <goto>`;
  fail(`${problem} at line ${jump.line}`, jump.line, "", 0);
}
