/** Moves running computers into a store, and out of it. */
import { type Computer, saveSurroundings } from "../computer/index.js";
import type { SiteStore } from "./store.js";

/** Stores a computer that is on, and answers why it will have to restart, if it will. */
export function storeComputer(store: SiteStore, computer: Computer): string | undefined {
  if (computer.isAsleep && computer.isIdle) {
    // Nothing has changed since it fell asleep, but for the time that its timers have left.
    if (computer.timers.nextDue !== undefined) store.snapshots.putSurroundings(computer.id, saveSurroundings(computer));
    return undefined;
  }
  const code = new Map<string, Uint8Array>();
  computer.fileSystem.flush();
  const saved = computer.save(code);
  store.snapshots.put(computer.id, saved, code);
  return "refusal" in saved ? saved.refusal : undefined;
}

/** Moves an idle computer's machine to the store until its next event, and answers whether it could be saved. */
export function putToSleep({ snapshots }: SiteStore, computer: Computer): boolean {
  const code = new Map<string, Uint8Array>();
  computer.fileSystem.flush();
  const saved = computer.save(code);
  if ("refusal" in saved) return false;
  snapshots.put(computer.id, saved, code);
  const stored = snapshots.find(computer.id);
  if (stored && "machine" in stored) computer.sleep(stored.machine);
  return true;
}

/**
 * Switches a computer on where it was stored, or leaves it off if it was not. Answers with its message if it had to
 * restart. Its machine stays in the store until it has work to do, and is gone from there before it runs, so nothing
 * that it goes on to do can happen twice.
 */
export function resumeAsleep({ snapshots }: SiteStore, computer: Computer): string | undefined {
  const stored = snapshots.find(computer.id);
  const notice = stored && computer.resumeAsleep(stored);
  if (notice !== undefined) snapshots.discard(computer.id);
  return notice;
}
