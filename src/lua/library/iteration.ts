/** `next`, `pairs` and `ipairs`. The jit engine recognises their iterators, and walks the table itself. */
import { LuaError } from "../errors.js";
import { call1 } from "../runtime/calls.js";
import { andThen, step } from "../runtime/frames.js";
import { Event, handlerOf } from "../runtime/metatables.js";
import { fixed, Native, type NativeSpec } from "../runtime/native.js";
import { index } from "../runtime/operations.js";
import { Table } from "../runtime/table.js";
import { first, type Value } from "../runtime/values.js";
import { spend, vm } from "../runtime/vm.js";
import { checkInteger, checkPresent, checkTable } from "./check.js";

export const next = fixed("next", (object, key) => {
  const table = checkTable(object);
  spend(4);
  const start = table.positionAfter(key);
  if (start < 0) throw new LuaError("invalid key to 'next'");
  const position = table.seek(start);
  return position < 0 ? undefined : [table.keyAt(position), table.valueAt(position)];
});

const pairWithIndex = step<number>("ipairs", (position, result) =>
  first(result) === undefined ? undefined : [position, first(result)],
);

export const nextInList = fixed("inext", (object, previous) => {
  const position = checkInteger(previous) + 1;
  // Compiled code may walk a bare table without calling this.
  if (!(object instanceof Table) || object.meta !== undefined) spend(12);
  return andThen(index(object, position), pairWithIndex, position);
});

/** The machine's one function value for an iterator. */
export function iteratorFor(spec: NativeSpec): Native {
  const { iterators } = vm.universe;
  let iterator = iterators.get(spec);
  if (iterator === undefined) {
    iterator = new Native(spec);
    iterators.set(spec, iterator);
  }
  return iterator;
}

export const pairs = fixed("pairs", (object, _b, _c, _d, count) => {
  checkPresent(count, 1);
  spend(8);
  const handler = handlerOf(object, Event.Pairs);
  return handler === undefined ? [iteratorFor(next), object, undefined] : call1(handler, object);
});

export function startList(object: Value): readonly Value[] {
  spend(6);
  return [iteratorFor(nextInList), object, 0];
}

export const ipairs = fixed("ipairs", (object, _b, _c, _d, count) => {
  checkPresent(count, 1);
  return startList(object);
});
