/**
 * The inner loop of the ROM's coroutine managers: wait for an event, and resume each coroutine that wants it. Every
 * event on a computer goes through two managers to reach a program, and in Lua each takes as long as the program does.
 */
import { payForCopy } from "../runtime/calls.js";
import { LONG_STRING } from "../runtime/chains.js";
import { resumeThread } from "../runtime/driver.js";
import { continueIn, pause, type Step, signal, step } from "../runtime/frames.js";
import { Native, variadic } from "../runtime/native.js";
import { Table } from "../runtime/table.js";
import type { Thread } from "../runtime/thread.js";
import {
  Closure,
  first,
  isList,
  listOf,
  NOTHING,
  prepend,
  type Result,
  type Returned,
  SUSPEND,
  type Value,
} from "../runtime/values.js";
import { charge, mustPause, Signal, spend } from "../runtime/vm.js";
import { checkTable } from "./check.js";
import { checkThread, SWITCH_FUEL, yieldNative } from "./coroutine.js";

const START_FUEL = 40;
const CHILD_FUEL = 20;
const CHILD_BYTES = 64;
const MOST_CHILDREN = 256;
const NO_FILTER = [undefined];

/** All that waiting for an event reads, as the bios left it, and the slot that each was in. */
interface Waiting {
  readonly globals: Table;
  readonly os: Table;
  readonly osSlot: number;
  readonly pull: Closure;
  readonly pullSlot: number;
  readonly coroutine: Table;
  readonly coroutineSlot: number;
  readonly yielder: Native;
  readonly yielderSlot: number;
}

interface Child {
  readonly thread: Thread;
  filter: Value;
  readonly interest: Table | undefined;
}

interface Passing extends Waiting {
  readonly threads: Table;
  readonly filters: Table;
  readonly children: readonly Child[];
  readonly kept: Table | undefined;
  /** Until each coroutine has had an event, it may be waiting in a function that has since been put back. */
  hasPassed: boolean;
}

/** An event that has been offered to the coroutines before the one at `position`. */
interface Offer {
  readonly passing: Passing;
  readonly event: readonly Value[];
  readonly position: number;
}

/** Whether waiting for an event is still no more than a yield. */
function isUntouched(waiting: Waiting): boolean {
  const { globals, os, pull, coroutine, yielder } = waiting;
  return (
    globals.slots[waiting.osSlot] === os &&
    globals.slots[waiting.coroutineSlot] === coroutine &&
    os.slots[waiting.pullSlot] === pull &&
    coroutine.slots[waiting.yielderSlot] === yielder &&
    pull.alteration === undefined &&
    yielder.spec === yieldNative
  );
}

function wait(passing: Passing): Result {
  if (passing.threads.length() === 0 || !isUntouched(passing)) return NOTHING;
  signal(Signal.Yield, NO_FILTER);
  return continueIn(receive, passing);
}

const receive: Step<Passing> = step("passEvents.receive", (passing, event) => {
  const name = first(event);
  if (isList(event)) payForCopy(event.length);
  const isPlain = typeof name === "string" && name.length <= LONG_STRING && passing.kept?.get(name) === undefined;
  return isPlain ? offer(passing, event, 0, false) : prepend(false, event);
});

function wants(passing: Passing, { filter, interest }: Child, name: string): boolean {
  if (name === "terminate") return true;
  if (filter !== undefined) return filter === name;
  return (
    interest === undefined || passing.hasPassed === false || interest.get(name) !== undefined || !isUntouched(passing)
  );
}

function offer(passing: Passing, event: Returned, from: number, isCopy: boolean): Result {
  const name = first(event) as string;
  const { children } = passing;
  for (let position = from; position < children.length; position++) {
    if (position > from && mustPause()) return pause(offerAgain, offerOf(passing, event, position, isCopy));
    spend(2);
    if (!wants(passing, children[position], name)) continue;
    spend(SWITCH_FUEL);
    const result = resumeThread(children[position].thread, event, false);
    if (result === SUSPEND) return continueIn(afterResume, offerOf(passing, event, position, isCopy));
    const ending = noteResult(passing, position, result);
    if (ending !== undefined) return ending;
  }
  passing.hasPassed = true;
  return wait(passing);
}

/** The event is copied, since whether its list is also somebody else's depends on which tier made it. */
function offerOf(passing: Passing, event: Returned, position: number, isCopy: boolean): Offer {
  return { passing, event: isCopy ? listOf(event) : listOf(event).slice(), position };
}

const offerAgain: Step<Offer> = step("passEvents.offer", ({ passing, event, position }) =>
  offer(passing, event, position, true),
);

const afterResume: Step<Offer> = step(
  "passEvents.resumed",
  ({ passing, event, position }, result) =>
    noteResult(passing, position, result) ?? offer(passing, event, position + 1, true),
);

/** Keeps a coroutine's new filter, or gives the results of `passEvents` if it has ended. */
function noteResult(passing: Passing, position: number, result: Returned): Value[] | undefined {
  const child = passing.children[position];
  const succeeded = first(result);
  const value = isList(result) && result.length > 1 ? result[1] : undefined;
  if (succeeded !== true || child.thread.status === "dead") return [position + 1, succeeded, value];
  // Comparing long strings would have to be paid for.
  if ((typeof value === "string" && value.length > LONG_STRING) || value !== child.filter) {
    child.filter = value;
    if (!passing.filters.isReadOnly) passing.filters.setNumber(position + 1, value);
  }
  return undefined;
}

function childrenOf(threads: Table, filters: Table, interests: Table | undefined): Child[] | undefined {
  const count = threads.length();
  if (count > MOST_CHILDREN) return undefined;
  spend(CHILD_FUEL * count);
  charge(CHILD_BYTES * count);
  return Array.from({ length: count }, (_, index) => {
    const interest = interests?.getNumber(index + 1);
    const thread = checkThread(threads.getNumber(index + 1));
    return { thread, filter: filters.getNumber(index + 1), interest: interest instanceof Table ? interest : undefined };
  });
}

/**
 * `passEvents(plain, threads, filters, interests?, kept?)` hands each event to the `threads` whose `filters` it passes,
 * and keeps the filters that they yield. One with a set of names among its `interests` is spared all other events.
 *
 * It returns the position of a coroutine that ends and the first two results of resuming it; or false and an event
 * whose name is in the set `kept`. It returns nothing once there are no `threads` or too many, or a program has
 * replaced any of `plain`, which lists `_G`, `os`, `os.pullEventRaw`, `coroutine` and `coroutine.yield`.
 */
export const passEvents = variadic("passEvents", (args) => {
  const [plain, threads, filters] = [0, 1, 2].map((index) => checkTable(args[index]));
  const [interests, kept] = [3, 4].map((index) => (args[index] === undefined ? undefined : checkTable(args[index])));
  const [globals, os, coroutine] = [1, 2, 4].map((position) => checkTable(plain.getNumber(position)));
  const [pull, yielder] = [plain.getNumber(3), plain.getNumber(5)];
  spend(START_FUEL);
  const children = childrenOf(threads, filters, interests);
  if (!(pull instanceof Closure && yielder instanceof Native) || children === undefined) return NOTHING;
  return wait({
    globals,
    os,
    osSlot: globals.slotOf("os"),
    pull,
    pullSlot: os.slotOf("pullEventRaw"),
    coroutine,
    coroutineSlot: globals.slotOf("coroutine"),
    yielder,
    yielderSlot: coroutine.slotOf("yield"),
    threads,
    filters,
    children,
    kept,
    hasPassed: false,
  });
});
