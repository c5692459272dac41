/** The blocks that are open, in all the functions that are. */
import { fn } from "./function-code.js";
import { closeOnJumps, jump, landHere } from "./jumps.js";
import { forgetLabels, gotos, labels, landBreaks, passGotosOut } from "./labels.js";
import { deactivate } from "./variables.js";

export enum BlockKind {
  Plain,
  Loop,
  Function,
}

export class Block {
  kind: BlockKind = BlockKind.Plain;
  /** How many variables, labels and jumps to labels there were when it began. */
  variables: i32 = 0;
  labels: i32 = 0;
  gotos: i32 = 0;
  /** Whether a closure uses one of its variables. */
  hasCaptures: boolean = false;
  /** It is kept for the next block at that depth. */
  inner: Block | null = null;

  constructor(readonly outer: Block | null) {}
}

export let block = changetype<Block>(0);

export function startBlocks(): void {
  block = new Block(null);
}

export function enterBlock(kind: BlockKind): void {
  if (!block.inner) block.inner = new Block(block);
  block = block.inner as Block;
  block.kind = kind;
  block.variables = fn.active;
  block.labels = labels.length;
  block.gotos = gotos.length;
  block.hasCaptures = false;
}

export function leaveBlock(): void {
  const left = block;
  if (left.hasCaptures && left.kind !== BlockKind.Function) {
    const closing = jump();
    closeOnJumps(closing, left.variables);
    landHere(closing);
  }
  if (left.kind === BlockKind.Loop) landBreaks();
  block = left.outer as Block;
  deactivate(left.variables);
  fn.used = fn.active;
  forgetLabels(left);
  passGotosOut(left);
}
