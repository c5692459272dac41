/**
 * The inner loop of the ROM's coroutine managers: wait for an event, and resume each coroutine that wants it. Every
 * event on a computer goes through two managers to reach a program, and in Lua each takes as long as the program does.
 */
import { payForCopy } from "../runtime/calls.js";
import { isLong, LONG_STRING } from "../runtime/chains.js";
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
  /** A function that waits for ever, and all that leads from it to the globals. Programs give it an `os` of their own. */
  readonly daemon: Closure;
  readonly environmentIndex: number;
  readonly environment: Table;
  readonly environmentSize: number;
  readonly meta: Table;
  readonly indexSlot: number;
}

/** They are a chain, since among a thousand computers each object that is read is a wait for memory. */
interface Child {
  readonly thread: Thread;
  filter: Value;
  readonly interest: Table | undefined;
  readonly next: Child | undefined;
  readonly position: number;
}

interface Passing {
  readonly first: Child;
  readonly kept: Table | undefined;
  /** Until each coroutine has had an event, it may be waiting in a function that has since been put back. */
  hasPassed: boolean;
  readonly waiting: Waiting;
  readonly filters: Table;
}

/** An event that has been offered to the coroutines before `child`. */
interface Offer {
  readonly passing: Passing;
  readonly event: readonly Value[];
  readonly child: Child;
}

/** Whether waiting for an event is still no more than a yield. */
function isUntouched(waiting: Waiting): boolean {
  const { globals, os, pull, coroutine, yielder, environment, meta } = waiting;
  return (
    globals.valueIn(waiting.osSlot) === os &&
    globals.valueIn(waiting.coroutineSlot) === coroutine &&
    os.valueIn(waiting.pullSlot) === pull &&
    coroutine.valueIn(waiting.yielderSlot) === yielder &&
    pull.alteration === undefined &&
    yielder.spec === yieldNative &&
    waiting.daemon.getUpvalue(waiting.environmentIndex) === environment &&
    environment.slotCount === waiting.environmentSize &&
    environment.meta === meta &&
    meta.valueIn(waiting.indexSlot) === globals
  );
}

function wait(passing: Passing): Result {
  if (passing.kept?.getNumber(1) !== undefined || !isUntouched(passing.waiting)) return NOTHING;
  signal(Signal.Yield, NO_FILTER);
  return continueIn(receive, passing);
}

const receive: Step<Passing> = step("passEvents.receive", (passing, event) => {
  const name = first(event);
  if (isList(event)) payForCopy(event.length);
  const isPlain = typeof name === "string" && name.length <= LONG_STRING && passing.kept?.get(name) === undefined;
  return isPlain ? offer(passing, event, passing.first, false) : prepend(false, event);
});

function wants(passing: Passing, { filter, interest }: Child, name: string): boolean {
  if (name === "terminate") return true;
  if (filter !== undefined) return filter === name;
  return (
    interest === undefined ||
    passing.hasPassed === false ||
    interest.get(name) !== undefined ||
    !isUntouched(passing.waiting)
  );
}

function offer(passing: Passing, event: Returned, from: Child | undefined, isCopy: boolean): Result {
  const name = first(event) as string;
  for (let child = from; child !== undefined; child = child.next) {
    if (child !== from && mustPause()) return pause(offerAgain, offerOf(passing, event, child, isCopy));
    spend(2);
    if (!wants(passing, child, name)) continue;
    spend(SWITCH_FUEL);
    const result = resumeThread(child.thread, event, false);
    if (result === SUSPEND) return continueIn(afterResume, offerOf(passing, event, child, isCopy));
    const ending = noteResult(passing, child, result);
    if (ending !== undefined) return ending;
  }
  passing.hasPassed = true;
  return wait(passing);
}

/** The event is copied, since whether its list is also somebody else's depends on which tier made it. */
function offerOf(passing: Passing, event: Returned, child: Child, isCopy: boolean): Offer {
  return { passing, event: isCopy ? listOf(event) : listOf(event).slice(), child };
}

const offerAgain: Step<Offer> = step("passEvents.offer", ({ passing, event, child }) =>
  offer(passing, event, child, true),
);

const afterResume: Step<Offer> = step(
  "passEvents.resumed",
  ({ passing, event, child }, result) => noteResult(passing, child, result) ?? offer(passing, event, child.next, true),
);

/** Keeps a coroutine's new filter, or gives the results of `passEvents` if it has ended. */
function noteResult({ filters }: Passing, child: Child, result: Returned): Value[] | undefined {
  const succeeded = first(result);
  const value = isList(result) && result.length > 1 ? result[1] : undefined;
  if (succeeded !== true || child.thread.status === "dead") return [child.position, succeeded, value];
  // Comparing long strings would have to be paid for.
  if (isLong(value) || value !== child.filter) {
    child.filter = value;
    if (!filters.isReadOnly) filters.setNumber(child.position, value);
  }
  return undefined;
}

function chainOf(threads: Table, filters: Table, interests: Table | undefined): Child | undefined {
  const count = threads.length();
  if (count > MOST_CHILDREN) return undefined;
  spend(CHILD_FUEL * count);
  charge(CHILD_BYTES * count);
  let next: Child | undefined;
  for (let position = count; position > 0; position--) {
    const thread = checkThread(threads.getNumber(position));
    const names = interests?.getNumber(position);
    const interest = names instanceof Table ? names : undefined;
    next = { thread, filter: filters.getNumber(position), interest, next, position };
  }
  return next;
}

function waitingOf(plain: Table): Waiting | undefined {
  const [globals, os, coroutine, environment] = [1, 2, 4, 7].map((position) => checkTable(plain.getNumber(position)));
  const [pull, yielder, daemon] = [3, 5, 6].map((position) => plain.getNumber(position));
  if (!(pull instanceof Closure && yielder instanceof Native && daemon instanceof Closure)) return undefined;
  const { meta } = environment;
  const environmentIndex = daemon.prototype.upvalues.findIndex(({ name }) => name === "_ENV");
  if (meta === undefined || environmentIndex < 0 || environment.slotOf("os") >= 0) return undefined;
  spend(environmentIndex);
  return {
    globals,
    os,
    osSlot: globals.slotOf("os"),
    pull,
    pullSlot: os.slotOf("pullEventRaw"),
    coroutine,
    coroutineSlot: globals.slotOf("coroutine"),
    yielder,
    yielderSlot: coroutine.slotOf("yield"),
    daemon,
    environmentIndex,
    environment,
    environmentSize: environment.slotCount,
    meta,
    indexSlot: meta.slotOf("__index"),
  };
}

/**
 * `passEvents(plain, threads, filters, interests?, kept?)` hands each event to the `threads` whose `filters` it passes,
 * and keeps the filters that they yield. One with a set of names among its `interests` is spared all other events.
 *
 * It returns the position of a coroutine that ends and the first two results of resuming it; or false and an event
 * whose name is in the set `kept`. It returns nothing if there are no `threads` or too many, once `kept[1]` is set,
 * or once a program has replaced any of `plain`: `_G`, `os`, `os.pullEventRaw`, `coroutine`, `coroutine.yield`,
 * `rednet.run` and its environment.
 */
export const passEvents = variadic("passEvents", (args) => {
  const [plain, threads, filters] = [0, 1, 2].map((index) => checkTable(args[index]));
  const [interests, kept] = [3, 4].map((index) => (args[index] === undefined ? undefined : checkTable(args[index])));
  spend(START_FUEL);
  const waiting = waitingOf(plain);
  const chain = waiting && chainOf(threads, filters, interests);
  return waiting && chain ? wait({ first: chain, kept, hasPassed: false, waiting, filters }) : NOTHING;
});
