/**
 * V8 takes a field for a constant until it first changes in any object of its class, and then throws away all the
 * optimised code that makes such objects. The first census would do that to nearly everything, well into a run.
 */
import { next } from "../library/iteration.js";
import { Dictionary } from "../runtime/dictionary.js";
import { Native } from "../runtime/native.js";
import { privateShape } from "../runtime/shape.js";
import { Table } from "../runtime/table.js";
import { Thread } from "../runtime/thread.js";
import { NOTHING } from "../runtime/values.js";
import { vm } from "../runtime/vm.js";
import { Box, LuaClosure } from "./closure.js";
import { FieldCache } from "./fields.js";
import { LuaFrame } from "./frame.js";
import { newRegisters } from "./lists.js";
import type { Routine } from "./routine.js";

let isDone = false;

/** Changes the fields of one spare object of each common class, once in the life of the process. */
export function showChanges(routine: Routine): void {
  if (isDone) return;
  isDone = true;
  const { fuel, spare, headroom } = vm;
  const closure = new LuaClosure(routine, []);
  const frame = new LuaFrame(closure, newRegisters(0), NOTHING);
  const values = [closure, new Table(), new Native(next), new Thread(), new Box(undefined)];
  for (const object of [...values, frame, new Dictionary([]), privateShape(), new FieldCache("")]) change(object);
  Object.assign(vm, { fuel, spare, headroom });
}

function change(object: object): void {
  const fields = object as Record<string, unknown>;
  for (const [name, value] of Object.entries(fields)) {
    if (typeof value === "number") fields[name] = value + 1;
    else if (typeof value === "boolean" || value === undefined) fields[name] = !value;
  }
}
