/** Moves a run of elements, honouring metamethods and giving way. Most of the table library is built on it. */
import { LuaError } from "../../errors.js";
import { andThen, continueIn, pause, type Step, step } from "../../runtime/frames.js";
import { Event, eventIn } from "../../runtime/metatables.js";
import { assign, index, lengthOf, toNumber } from "../../runtime/operations.js";
import { NO_VALUES } from "../../runtime/slots.js";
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

/** Copies on for as long as no metamethod could be called and no table would grow. Answers whether that was at all. */
function copyRun(state: Transfer): boolean {
  const { source, destination, direction } = state;
  const read = Array.isArray(source) ? source : arrayOf(source);
  const written = Array.isArray(destination) ? destination : arrayOf(destination);
  const isOwn = written === destination;
  const most = Math.min(state.remaining, AT_ONCE);
  let from = read === source ? state.from : state.from - 1;
  let to = isOwn ? state.to : state.to - 1;
  let count = 0;
  for (; count < most && holds(read, from) && (isOwn || holds(written, to)); count++) {
    written[to] = read[from];
    from += direction;
    to += direction;
  }
  state.from += count * direction;
  state.to += count * direction;
  state.remaining -= count;
  spend(count);
  return count > 0;
}

const arrayOf = (value: Value): Value[] => (value instanceof Table ? value.array : NO_VALUES);

const holds = (array: readonly Value[], at: number): boolean => at >= 0 && at < array.length && array[at] !== undefined;

const transferStep: Step<Transfer> = step("table.transfer", (state, result) => {
  const { source, destination, direction } = state;
  let value: Value | typeof SUSPEND = first(result);
  while (state.remaining > 0) {
    if (!state.reading) {
      if (mustPause()) return pause(transferStep, state);
      if (copyRun(state)) continue;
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

/** Whether no metamethod gives a table's length or takes its stores. That is so of most classes of list. */
export const keepsOwnElements = ({ meta }: Table): boolean =>
  meta === undefined || (eventIn(meta, Event.Len) === undefined && eventIn(meta, Event.NewIndex) === undefined);

/** Whether a table's elements are exactly its array, so that it can be worked on directly. */
export function isPlainList(table: Table): boolean {
  if (table.holey || !keepsOwnElements(table)) return false;
  return table.dictionary === undefined || !(table.hasNumberSlots() || table.isReadOnly);
}
