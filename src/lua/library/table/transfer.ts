/** Moves a run of elements, honouring metamethods and giving way. Most of the table library is built on it. */
import { LuaError } from "../../errors.js";
import { andThen, continueIn, pause, type Step, step } from "../../runtime/frames.js";
import { assign, index, lengthOf, toNumber } from "../../runtime/operations.js";
import { Table } from "../../runtime/table.js";
import { first, type Result, SUSPEND, type Value } from "../../runtime/values.js";
import { mustPause, spend } from "../../runtime/vm.js";

export interface Transfer {
  /** A Lua value to index, or a list of the library's own, which counts from 0. */
  readonly source: Value | Value[];
  readonly destination: Value | Value[];
  from: number;
  to: number;
  remaining: number;
  /** 1, or -1 to work from the end. */
  readonly direction: number;
  /** Whether the step is being resumed with an element that it has yet to store. */
  reading: boolean;
}

const transferStep: Step<Transfer> = step("table.transfer", (state, result) => {
  const { source, destination, direction } = state;
  let value: Value | typeof SUSPEND = first(result);
  while (state.remaining > 0) {
    if (!state.reading) {
      if (mustPause()) return pause(transferStep, state);
      spend(2);
      value = Array.isArray(source) ? source[state.from] : index(source, state.from);
      state.reading = value === SUSPEND;
      if (value === SUSPEND) return continueIn(transferStep, state);
    }
    const { to } = state;
    state.reading = false;
    state.from += direction;
    state.to += direction;
    state.remaining--;
    if (Array.isArray(destination)) destination[to] = value as Value;
    else if (assign(destination, to, value as Value) === SUSPEND) return continueIn(transferStep, state);
  }
  return destination;
});

/** Copies `count` elements, from the end if `backwards`, and returns the destination. */
export function transfer(
  source: Transfer["source"],
  from: number,
  destination: Transfer["destination"],
  to: number,
  count: number,
  backwards = false,
): Result {
  const last = backwards ? count - 1 : 0;
  const direction = backwards ? -1 : 1;
  const state = { source, destination, from: from + last, to: to + last, remaining: count, direction, reading: false };
  return transferStep.run(state, undefined);
}

/** Defines a function that needs the length of its table first, which `__len` may take time to give. */
export function withLength<State extends { readonly list: Value }>(
  name: string,
  body: (state: State, length: number) => Result,
): (state: State) => Result {
  const next = step<State>(name, (state, result) => {
    spend(32);
    const length = toNumber(first(result));
    if (length === undefined || !Number.isSafeInteger(length)) throw new LuaError("object length is not an integer");
    return body(state, length);
  });
  return (state) => andThen(lengthOf(state.list), next, state);
}

/** Up to this many elements of a plain list are moved in one go. */
export const AT_ONCE = 4096;

/** Whether a value is a table whose elements are exactly its array, so that it can be worked on directly. */
export function isPlainList(value: Value): value is Table {
  if (!(value instanceof Table) || value.meta !== undefined || value.holey) return false;
  return value.dictionary === undefined || !(value.hasNumberSlots() || value.isReadOnly);
}
