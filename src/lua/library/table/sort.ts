/**
 * `table.sort`. It is a heapsort because CC:Tweaked's is: elements that compare equal come out in the same order as
 * in the game, and no comparator, however inconsistent, can make it fail or run on.
 *
 * Each sift goes down along the larger children, then back up to where the element belongs. That gives the same heap
 * as comparing the element at each level, with half the comparisons.
 */
import { LuaError } from "../../errors.js";
import { call2 } from "../../runtime/calls.js";
import { andThen, continueIn, pause, type Step, step } from "../../runtime/frames.js";
import { lessThan } from "../../runtime/operations.js";
import { anyArray, first, isTruthy, NOTHING, type Result, SUSPEND, type Value } from "../../runtime/values.js";
import { mustPause, reserve, vm } from "../../runtime/vm.js";
import { transfer, withLength } from "./transfer.js";

const MAX_SORTED = 2 ** 26;

interface Sort {
  readonly list: Value;
  readonly comparator: Value;
  /** A copy of the elements. The table is untouched until they are in order. */
  readonly items: Value[];
  /** The heap is `items` before `size`, and `root` is being sifted. */
  size: number;
  root: number;
  /** Where the search for the root's place has got to, and whether it has turned back. */
  node: number;
  climbing: boolean;
  /** Whether the step is being resumed with the result of a comparison. */
  comparing: boolean;
}

function isLess(comparator: Value, a: Value, b: Value): Result {
  vm.fuel -= 3;
  if (comparator !== undefined) return call2(comparator, a, b);
  return typeof a === "number" && typeof b === "number" ? a < b : lessThan(a, b);
}

/** Moves the root down to `node`, and each element between them up one level. */
function settle(items: Value[], root: number, node: number): void {
  let carried = items[root];
  for (let at = node; at > root; at = (at - 1) >> 1) {
    const displaced = items[at];
    items[at] = carried;
    carried = displaced;
  }
  items[root] = carried;
}

const done = step<undefined>("table.sorted", () => NOTHING);

const sortStep: Step<Sort> = step("table.sort", (state, resumedWith) => {
  const { items, comparator } = state;
  let { size, root, node, climbing, comparing } = state;
  let result: Result = resumedWith;
  while (size > 1) {
    const left = 2 * node + 1;
    if (!climbing && left + 1 >= size) {
      if (left < size) node = left;
      climbing = true;
    }
    if (!climbing || node > root) {
      if (!comparing) {
        const paused = mustPause();
        if (!paused) result = isLess(comparator, items[climbing ? root : left], items[climbing ? node : left + 1]);
        if (paused || result === SUSPEND) {
          Object.assign(state, { size, root, node, climbing, comparing: !paused });
          return paused ? pause(sortStep, state) : continueIn(sortStep, state);
        }
      }
      comparing = false;
      const less = result === true || (result !== false && isTruthy(first(result as Value)));
      if (!climbing || !less) {
        node = climbing ? (node - 1) >> 1 : less ? left + 1 : left;
        continue;
      }
    }
    settle(items, root, node);
    if (root > 0) root--;
    else {
      const largest = items[0];
      items[0] = items[--size];
      items[size] = largest;
    }
    node = root;
    climbing = false;
  }
  return andThen(transfer(items, 0, state.list, 1, items.length), done, undefined);
});

export const sort = withLength<{ list: Value; comparator: Value }>("table.sortLength", ({ list, comparator }, size) => {
  if (size < 2) return NOTHING;
  if (size > MAX_SORTED) throw new LuaError("array too big");
  reserve(8 * size);
  vm.fuel -= 24;
  const items = anyArray();
  const root = (size >> 1) - 1;
  const state = { list, comparator, items, size, root, node: root, climbing: false, comparing: false };
  return andThen(transfer(list, 1, items, 0, size), sortStep, state);
});
