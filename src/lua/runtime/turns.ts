/** Sliced work that shares the event loop. It is apart from `sliced.ts`, which the compiler's worker takes in. */
import { platform } from "../../base/platform.js";
import type { Sliced } from "./sliced.js";

const TURN_MS = 1;

/** Does as much of the work as one turn of the event loop should have. */
export function runOneTurn<Result>(work: Sliced<Result>): IteratorResult<void, Result> {
  const end = platform.now() + TURN_MS;
  let next = work.next();
  while (!next.done && platform.now() < end) next = work.next();
  return next;
}
