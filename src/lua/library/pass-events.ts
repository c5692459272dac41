/**
 * The inner loop of the ROM's coroutine managers: wait for an event, and resume each coroutine that wants it. Every event
 * on a computer goes through two of them before it reaches a program, and in Lua each takes as long as the program does.
 */
import { LONG_STRING } from "../runtime/chains.js";
import { resumeThread } from "../runtime/driver.js";
import { continueIn, pause, type Step, signal, step } from "../runtime/frames.js";
import { Native, variadic } from "../runtime/native.js";
import { Table } from "../runtime/table.js";
import { Thread } from "../runtime/thread.js";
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
import { SWITCH_FUEL, yieldNative } from "./coroutine.js";

const START_FUEL = 40;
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

interface Passing extends Waiting {
  readonly threads: Table;
  readonly filters: Table;
  readonly interests: Table;
  readonly kept: Table;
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
  const isPlain = typeof name === "string" && name.length <= LONG_STRING && passing.kept.get(name) === undefined;
  return isPlain ? offer(passing, event, 1) : keep(event);
});

function keep(event: Returned): Result {
  spend(listOf(event).length >> 2);
  return prepend(false, event);
}

function wants(passing: Passing, position: number, name: string): boolean {
  if (name === "terminate") return true;
  const filter = passing.filters.getNumber(position);
  if (filter !== undefined) return filter === name;
  const interest = passing.interests.getNumber(position);
  return !(
    interest instanceof Table &&
    passing.hasPassed === true &&
    interest.get(name) === undefined &&
    isUntouched(passing)
  );
}

function offer(passing: Passing, event: Returned, from: number): Result {
  const name = first(event) as string;
  for (let position = from; ; position++) {
    const thread = passing.threads.getNumber(position);
    if (!(thread instanceof Thread)) break;
    spend(2);
    if (position > from && mustPause()) return pause(offerAgain, offerOf(passing, event, position));
    if (!wants(passing, position, name)) continue;
    spend(SWITCH_FUEL);
    const result = resumeThread(thread, event, false);
    if (result === SUSPEND) return continueIn(afterResume, { ...offerOf(passing, event, position), thread });
    const ending = noteResult(passing, position, thread, result);
    if (ending !== undefined) return ending;
  }
  passing.hasPassed = true;
  return wait(passing);
}

/** The event is copied, since whether its list is also somebody else's depends on which tier made it. */
function offerOf(passing: Passing, event: Returned, position: number): Offer {
  const values = listOf(event).slice();
  spend(values.length >> 3);
  charge(8 * values.length);
  return { passing, event: values, position };
}

const offerAgain: Step<Offer> = step("passEvents.offer", ({ passing, event, position }) =>
  offer(passing, event, position),
);

const afterResume: Step<Offer & { thread: Thread }> = step(
  "passEvents.resumed",
  ({ passing, event, position, thread }, result) =>
    noteResult(passing, position, thread, result) ?? offer(passing, event, position + 1),
);

/** Keeps a coroutine's new filter, or gives the results of `passEvents` if it has ended. */
function noteResult({ filters }: Passing, position: number, thread: Thread, result: Returned): Value[] | undefined {
  const succeeded = first(result);
  const value = isList(result) && result.length > 1 ? result[1] : undefined;
  if (succeeded !== true || thread.status === "dead") return [position, succeeded, value];
  const before = filters.getNumber(position);
  const isLong = typeof value === "string" && value.length > LONG_STRING;
  if (isLong || value !== before) filters.set(position, value);
  return undefined;
}

/**
 * `passEvents(plain, threads, filters, interests, kept)` hands each event to the `threads` whose `filters` it passes,
 * and keeps the filters that they yield. One with a set of names among its `interests` is spared all other events.
 *
 * It returns the position of a coroutine that ends and the first two results of resuming it; or false and an event whose
 * name is in the set `kept`; or nothing, once there are no `threads` or a program has replaced any of `plain`, which lists
 * `_G`, `os`, `os.pullEventRaw`, `coroutine` and `coroutine.yield`.
 */
export const passEvents = variadic("passEvents", (args) => {
  const [plain, threads, filters, interests, kept] = [0, 1, 2, 3, 4].map((index) => checkTable(args[index]));
  const [globals, os, coroutine] = [1, 2, 4].map((position) => checkTable(plain.getNumber(position)));
  const [pull, yielder] = [plain.getNumber(3), plain.getNumber(5)];
  spend(START_FUEL);
  if (!(pull instanceof Closure && yielder instanceof Native) || filters.isReadOnly) return NOTHING;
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
    interests,
    kept,
    hasPassed: false,
  });
});
