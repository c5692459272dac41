/** The table library. It honours `__index`, `__newindex` and `__len`, any of which may yield. */
import { LuaError } from "../../errors.js";
import { call2 } from "../../runtime/calls.js";
import { andThen, continueIn, pause, type Step, step } from "../../runtime/frames.js";
import { fixed, type Library, variadic } from "../../runtime/native.js";
import { assign, index } from "../../runtime/operations.js";
import { Table } from "../../runtime/table.js";
import { anyArray, first, NOTHING, type Result, type Returned, SUSPEND, type Value } from "../../runtime/values.js";
import { charge, MAX_RESULTS, mustPause, reserve, spend, vm } from "../../runtime/vm.js";
import { argumentError, checkFunction, checkInteger, checkTable, optInteger } from "../check.js";
import { concat } from "./concat.js";
import { sort } from "./sort.js";
import { AT_ONCE, isPlainList, keepsOwnElements, transfer, withLength } from "./transfer.js";

const answer = step<Returned>("table.answer", (value) => value);

/** Stores one element, then returns `result`. */
const storeLast = step<{ list: Value; position: number; value: Value; result: Returned }>(
  "table.store",
  ({ list, position, value, result }) => andThen(assign(list, position, value), answer, result),
);

const insertSlowly = withLength<{ list: Value; at: number | undefined; value: Value }>(
  "table.insert",
  ({ list, at, value }, length) => {
    const position = at ?? length + 1;
    const shifted = transfer(list, position, list, position + 1, length + 1 - position, true);
    return andThen(shifted, storeLast, { list, position, value, result: NOTHING });
  },
);

function insert(object: Value, second: Value, third: Value, _d: Value, count: number): Result {
  const list = checkTable(object);
  if (count === 2 && keepsOwnElements(list) && !list.isReadOnly) {
    list.setNumber(list.length() + 1, second);
    return NOTHING;
  }
  if (count !== 2 && count !== 3) throw new LuaError('wrong number of arguments to "insert"');
  if (count === 2) return insertSlowly({ list, at: undefined, value: second });
  const at = checkInteger(second);
  const { length } = list.array;
  if (!isPlainList(list) || third === undefined || at < 1 || at > length || length - at > AT_ONCE) {
    return insertSlowly({ list, at, value: third });
  }
  list.setNumber(length + 1, third);
  const { array } = list;
  for (let position = length; position >= at; position--) array[position] = array[position - 1];
  array[at - 1] = third;
  spend((length - at) >> 2);
  return NOTHING;
}

const closeGap = step<{ list: Value; position: number; length: number }>(
  "table.closeGap",
  ({ list, position, length }, removed) => {
    const shifted = transfer(list, position + 1, list, position, length - position);
    return andThen(shifted, storeLast, { list, position: length, value: undefined, result: first(removed) });
  },
);

const removeSlowly = withLength<{ list: Value; at: Value }>("table.remove", ({ list, at }, length) => {
  const position = optInteger(at, length);
  return position > length ? NOTHING : andThen(index(list, position), closeGap, { list, position, length });
});

function remove(object: Value, at: Value): Result {
  const list = checkTable(object);
  const { array } = list;
  const position = optInteger(at, array.length);
  const moved = array.length - position;
  if (!isPlainList(list) || position < 1 || moved < 0 || moved > AT_ONCE) return removeSlowly({ list, at });
  const removed = array[position - 1];
  for (let next = position; next < array.length; next++) array[next - 1] = array[next];
  array.pop();
  spend(moved >> 2);
  return removed;
}

function unpackRange(list: Value, from: number, to: number): Result {
  const count = to - from + 1;
  if (count <= 0) return NOTHING;
  if (count > MAX_RESULTS) throw new LuaError("too many results to unpack");
  const isInArray = list instanceof Table && from >= 1 && to <= list.array.length;
  if (isInArray && count <= AT_ONCE && (list.meta === undefined || !list.holey)) {
    charge(8 * count);
    spend(4 + (count >> 2));
    return list.array.slice(from - 1, to);
  }
  reserve(8 * count);
  return transfer(list, from, anyArray(), 0, count);
}

const unpackAll = withLength<{ list: Value; from: number }>("table.unpack", ({ list, from }, length) =>
  unpackRange(list, from, length),
);

function unpack(list: Value, start: Value, end: Value): Result {
  const from = optInteger(start, 1);
  spend(4);
  if (end !== undefined) return unpackRange(list, from, checkInteger(end));
  return list instanceof Table && keepsOwnElements(list)
    ? unpackRange(list, from, list.length())
    : unpackAll({ list, from });
}

const MAX_INDEX = 2 ** 31 - 1;

/** The sizes are only hints, and tables here grow as they are filled. */
function create(items: Value, fields: Value): Result {
  for (const size of [checkInteger(items), optInteger(fields, 0)]) {
    if (size < 0 || size >= MAX_INDEX - 1) throw argumentError(1, "out of range");
  }
  return new Table();
}

function move([object, start, end, target, other]: readonly Value[]): Result {
  const [from, last, to] = [checkInteger(start), checkInteger(end), checkInteger(target)];
  const source = checkTable(object);
  const destination = other === undefined ? source : checkTable(other);
  const count = last - from + 1;
  if (count <= 0) return destination;
  if (count > MAX_INDEX) throw argumentError(3, "too many elements to move");
  if (to > MAX_INDEX - count + 1) throw argumentError(4, "destination wrap around");
  return transfer(source, from, destination, to, count, source === destination && to > from && to <= last);
}

const findLargestKey: Step<{ table: Table; position: number; largest: number }> = step("table.maxn", (state) => {
  const { table } = state;
  for (let position = table.seek(state.position); position >= 0; position = table.seek(state.position)) {
    const key = table.keyAt(position);
    if (typeof key === "number" && key > state.largest) state.largest = key;
    state.position = position + 1;
    spend(1);
    if (mustPause()) return pause(findLargestKey, state);
  }
  return state.largest;
});

/** Lua 5.1's `foreach`, or `foreachi` if `inOrder`: calls `visitor` until it returns something. */
const visitEach: Step<{ table: Table; visitor: Value; inOrder: boolean; position: number }> = step(
  "table.foreach",
  (state, resumedWith) => {
    const { table, visitor, inOrder } = state;
    for (let result: Result = resumedWith; result !== SUSPEND; ) {
      if (first(result) !== undefined) return first(result);
      if (mustPause()) return pause(visitEach, state);
      spend(4);
      const position = inOrder ? state.position : table.seek(state.position);
      const value = inOrder ? table.getNumber(position + 1) : position < 0 ? undefined : table.valueAt(position);
      if (value === undefined) return undefined;
      state.position = position + 1;
      result = call2(visitor, inOrder ? position + 1 : table.keyAt(position), value);
    }
    return continueIn(visitEach, state);
  },
);

const forEach = (inOrder: boolean) => (table: Value, visitor: Value) =>
  visitEach.run({ table: checkTable(table), visitor: checkFunction(visitor), inOrder, position: 0 }, undefined);

export const tableLibrary: Library = {
  name: "table",
  functions: [
    fixed("concat", (list, separator, from, to) => concat({ list: checkTable(list), separator, from, to })),
    fixed("create", create),
    fixed("foreach", forEach(false)),
    fixed("foreachi", forEach(true)),
    fixed("getn", (list) => checkTable(list).length()),
    fixed("insert", insert),
    fixed("maxn", (table) => findLargestKey.run({ table: checkTable(table), position: 0, largest: 0 }, undefined)),
    variadic("move", move),
    fixed("remove", remove),
    fixed("unpack", unpack),

    variadic("pack", (args) => {
      spend(8);
      const table = Table.list(args);
      table.setConstant("n", args.length);
      return table;
    }),

    fixed("sort", (list, comparator) =>
      sort({ list: checkTable(list), comparator: comparator === undefined ? undefined : checkFunction(comparator) }),
    ),
  ],
  open(table) {
    vm.universe.globals.setConstant("unpack", table.get("unpack"));
  },
};
