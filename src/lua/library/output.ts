/**
 * A string under construction. V8 joins strings lazily, as a tree that weighs far more than its text and keeps alive
 * every string that a piece was cut from. So small pieces are gathered, then copied into one run of bytes.
 */
import { LuaError } from "../errors.js";
import { charge, detach, flatten, memoryMessage, STRING_BYTES, spend, substring, vm } from "../runtime/vm.js";
import { SHARE } from "./jobs.js";

/** Half of V8's own limit, so that joining two strings of this length cannot fail. */
const MAX_STRING_LENGTH = 2 ** 28 - 16;

export interface Output {
  settled: string;
  recent: string;
  /** The length of the last piece. If that is all of `recent`, reading it copies nothing, and it may be a slice. */
  last: number;
}

export const newOutput = (): Output => ({ settled: "", recent: "", last: 0 });

export function append(output: Output, piece: string): void {
  if (piece === "") return;
  if (output.recent.length + piece.length <= SHARE) output.recent += piece;
  else overflow(output, piece);
  output.last = piece.length;
}

function overflow(output: Output, piece: string): void {
  checkLength(output.settled.length + output.recent.length + piece.length);
  // A long piece is only linked in. Its charge makes a census due before the job's next share.
  const isLong = piece.length > SHARE;
  output.settled = isLong ? finish(output) + paidFor(piece) : finish(output);
  output.recent = isLong ? "" : piece;
}

export function finish({ settled, recent, last }: Output): string {
  return settled + paidFor(recent.length === last ? detach(recent) : flatten(recent));
}

/** Charges the memory and fuel of a string that has just been made. */
export function paidFor(text: string): string {
  charge(text.length + STRING_BYTES);
  spend(text.length >> 6);
  return text;
}

/**
 * `substring` for a job that cannot be started again. A long part is charged once it has been made, so it can pass the
 * limit, until the next census, by the size of a string that the script already holds.
 */
export function cut(text: string, from: number, to: number): string {
  if (to - from <= SHARE / 2 || to - from === text.length) return substring(text, from, to);
  return paidFor(detach(text.slice(from, to)));
}

/** Refuses a result that could never fit, before the census copies it out in order to count it. */
export function checkLength(length: number): void {
  const { memory } = vm.universe.limits;
  const isOverLimit = length > memory * 2 ** 20;
  if (length > MAX_STRING_LENGTH)
    throw new LuaError(`resulting string too large${isOverLimit ? ` (limit: memory = ${memory} MiB)` : ""}`);
  if (isOverLimit) throw new LuaError(memoryMessage(memory), 0);
}
