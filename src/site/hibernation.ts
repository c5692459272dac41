/** Moves running computers into a store, and out of it. */
import type { Computer, Hibernation } from "../computer/index.js";
import { asLocal, runToEnd, type Sliced } from "../lua/index.js";
import { MemoryStore } from "./memory-store.js";
import type { SiteStore } from "./store.js";

type Code = Map<string, Uint8Array>;

/** Stores a computer that is on, and answers why it will have to restart, if it will. */
export const storeComputer = (store: SiteStore, computer: Computer): string | undefined =>
  runToEnd(prepareToStore(store, computer))();

/**
 * Does the slow part of `storeComputer`, and gives a quick function for the rest. What is stored is the computer as it
 * is when that is called. Pause it until then.
 */
export function* prepareToStore(store: SiteStore, computer: Computer): Sliced<() => string | undefined> {
  if (computer.isAsleep) return () => (computer.isAsleep ? storeAsleep : storeComputer)(store, computer);
  const code: Code = new Map();
  const complete = yield* stageMachine(store, computer, code);
  return () => put(store, computer, complete(), code);
}

/**
 * Moves an idle computer's machine to the store until its next event, and answers whether it did. Its programs stand
 * still meanwhile, so abandon this with `return` if it stops being idle.
 */
export function* putToSleep(store: SiteStore, computer: Computer): Sliced<boolean> {
  const code: Code = new Map();
  const resume = computer.pause();
  try {
    const complete = yield* stageMachine(store, computer, code);
    const saved = computer.isIdle ? complete() : undefined;
    if (!saved || "refusal" in saved) return false;
    put(store, computer, saved, code);
    const stored = store.snapshots.find(computer.id);
    if (stored && "machine" in stored) computer.hibernator.sleep(stored.machine);
    return true;
  } finally {
    resume();
  }
}

function* stageMachine(store: SiteStore, computer: Computer, code: Code): Sliced<() => Hibernation> {
  const { snapshots } = store;
  computer.fileSystem.flush();
  // A game may compare what it saves in memory with another player's.
  const { bytes, complete } = yield* computer.hibernator.saveMachine(
    store instanceof MemoryStore ? code : asLocal(code),
  );
  if (bytes && snapshots.stage) yield* snapshots.stage(computer.id, bytes);
  return complete;
}

function storeAsleep(store: SiteStore, computer: Computer): string | undefined {
  // Nothing has changed since it fell asleep, but for its events and the time that its timers have left.
  if (computer.isIdle && computer.timers.nextDue === undefined) return undefined;
  const saved = computer.hibernator.saveAsleep();
  if ("refusal" in saved) return put(store, computer, saved, new Map());
  store.snapshots.putSurroundings(computer.id, saved.surroundings);
  return undefined;
}

function put({ snapshots }: SiteStore, { id }: Computer, saved: Hibernation, code: Code): string | undefined {
  snapshots.put(id, saved, code);
  return "refusal" in saved ? saved.refusal : undefined;
}

/**
 * Switches a computer on where it was stored, or leaves it off if it was not. Answers with its message if it had to
 * restart. Its machine stays in the store until it has work to do, and is gone from there before it runs, so nothing
 * that it goes on to do can happen twice.
 */
export function resumeAsleep({ snapshots }: SiteStore, computer: Computer): string | undefined {
  const stored = snapshots.find(computer.id);
  const notice = stored && computer.hibernator.resume(stored);
  if (notice !== undefined) snapshots.discard(computer.id);
  return notice;
}
