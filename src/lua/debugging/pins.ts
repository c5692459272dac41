/** Keeps chosen functions from being translated, so that a watcher sees their calls while all the rest run at full speed. */
import type { Prototype } from "../compile/prototype.js";
import { LuaClosure } from "../jit/closure.js";
import { bodyOf } from "../jit/links.js";
import { type Entry, lookups, type Routine } from "../jit/routine.js";
import type { Machine } from "../machine.js";
import { objectsOf } from "./reach.js";

export type Choice = (prototype: Prototype) => boolean;

/** Machines share routines, so a routine is pinned while any debugger in the process wants it. */
const choices = new Map<object, Choice>();
const parkedEntries = new Map<Routine, Entry | undefined>();
let reviewed = new WeakSet<Routine>();

function review(routine: Routine): void {
  if (reviewed.has(routine)) return;
  reviewed.add(routine);
  const isWanted = [...choices.values()].some((wants) => wants(routine.prototype));
  if (isWanted && !routine.isPinned) {
    parkedEntries.set(routine, routine.entry);
    routine.entry = routine.body = undefined;
  } else if (!isWanted && routine.isPinned) {
    routine.entry = parkedEntries.get(routine);
    routine.body = routine.links && bodyOf(routine);
    parkedEntries.delete(routine);
  }
  routine.isPinned = isWanted;
  routine.children?.forEach(review);
}

/** Replaces one debugger's choice. `machines` are those whose existing functions it is to hold for. */
export function pinFunctions(chooser: object, choice: Choice | undefined, machines: readonly Machine[]): void {
  if (choice) choices.set(chooser, choice);
  else choices.delete(chooser);
  lookups.listener = choices.size > 0 ? review : undefined;
  reviewed = new WeakSet();
  for (const routine of [...parkedEntries.keys()]) review(routine);
  for (const machine of choice ? machines : []) {
    for (const closure of objectsOf(machine, LuaClosure)) {
      review(closure.routine);
      if (closure.routine.isPinned) closure.code = undefined;
    }
  }
}
