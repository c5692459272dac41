/** The global functions. `print`, `require` and the like are not here: they need a host, and come from the ROM. */
import { LuaError } from "../errors.js";
import { payForCopy } from "../runtime/calls.js";
import { NEAREST_LUA, raise } from "../runtime/frames.js";
import { Event, eventIn, luaType, metatableOf, setMetatable } from "../runtime/metatables.js";
import { fixed, type Library, type Native, variadic } from "../runtime/native.js";
import { rawEquals, toNumber, toText } from "../runtime/operations.js";
import { protectedCall } from "../runtime/protect.js";
import { READ_ONLY, Table } from "../runtime/table.js";
import { isTruthy, listFrom, prepend, type Result, type Value } from "../runtime/values.js";
import { charge, spend } from "../runtime/vm.js";
import { argumentError, checkInteger, checkPresent, checkString, checkTable, optInteger, wrongType } from "./check.js";
import { collectgarbage, gcinfo } from "./collector.js";
import { getfenv, setfenv } from "./environments.js";
import { ipairs, iteratorFor, next, pairs } from "./iteration.js";
import { loadFunctions } from "./load.js";
import { parseInBase } from "./numbers.js";

function rest(args: readonly Value[], from: number): readonly Value[] {
  payForCopy(args.length - from);
  return listFrom(args, from);
}

/** Unlike stock Lua's, CC:Tweaked's `assert` puts a position before its message. */
function assertAll(args: readonly Value[]): Result {
  if (isTruthy(args[0])) return args;
  checkPresent(args.length, 1);
  return raise(args.length > 1 ? args[1] : "assertion failed!", NEAREST_LUA);
}

function assertFew(a: Value, b: Value, c: Value, d: Value, count: number): Result {
  if (count > 2 || !isTruthy(a)) return assertAll([a, b, c, d].slice(0, count));
  return count === 1 ? a : [a, b];
}

/** `select` over `values`, of which the first `skipped` do not count. */
export function selectFrom(selector: Value, values: readonly Value[], skipped: number): Result {
  const count = values.length - skipped;
  if (selector === "#") return count;
  const position = checkInteger(selector);
  if (position === 0 || position < -count) throw argumentError(1, "index out of range");
  return rest(values, skipped + (position < 0 ? count + position : position - 1));
}

export const select = variadic("select", (args) => selectFrom(args[0], args, 1));

export const type = fixed("type", (value, _b, _c, _d, count) => {
  checkPresent(count, 1);
  return luaType(value);
});

export const pcall = variadic("pcall", (args) => {
  checkPresent(args.length, 1);
  return protectedCall(args[0], rest(args, 1));
});

/** A call of `pcall` with too few arguments to cost fuel. */
export function pcallWithList(native: Native, callee: Value, args: readonly Value[]): Result {
  try {
    return native.settle(protectedCall(callee, args));
  } catch (thrown) {
    return native.recover(thrown, prepend(callee, args));
  }
}

export const baseLibrary: Library = {
  name: "base",
  functions: [
    ...loadFunctions,
    collectgarbage,
    gcinfo,
    getfenv,
    setfenv,
    ipairs,
    pairs,
    select,
    type,
    fixed("assert", assertFew, assertAll),

    fixed("error", (value, level) => raise(value, Math.max(optInteger(level, 1), 0))),

    pcall,

    variadic("xpcall", (args) => {
      checkPresent(args.length, 2);
      return protectedCall(args[0], rest(args, 2), args[1] === undefined ? undefined : [args[1]]);
    }),

    fixed("getmetatable", (value, _b, _c, _d, count) => {
      checkPresent(count, 1);
      const meta = metatableOf(value);
      return meta && (eventIn(meta, Event.Metatable) ?? meta);
    }),

    fixed("setmetatable", (value, meta, _c, _d, count) => {
      checkPresent(count, 2);
      if (meta !== undefined && !(meta instanceof Table)) throw wrongType(meta, "nil or table");
      const table = checkTable(value);
      if (table.meta !== undefined && eventIn(table.meta, Event.Metatable) !== undefined) {
        throw new LuaError("cannot change a protected metatable");
      }
      setMetatable(table, meta);
      return table;
    }),

    fixed("rawequal", (a, b, _c, _d, count) => {
      checkPresent(count, count === 0 ? 1 : 2);
      return rawEquals(a, b);
    }),

    fixed("rawget", (object, key, _c, _d, count) => {
      const table = checkTable(object);
      checkPresent(count, 2);
      return table.get(key);
    }),

    fixed("rawset", (object, key, value, _d, count) => {
      const table = checkTable(object);
      checkPresent(count, count === 1 ? 2 : 3);
      if (table.isReadOnly) throw new LuaError(READ_ONLY);
      table.set(key, value);
      return table;
    }),

    fixed("rawlen", (value) => {
      if (typeof value === "string") return value.length;
      if (value instanceof Table) return value.length();
      throw argumentError(1, "table or string expected");
    }),

    fixed("tostring", (value, _b, _c, _d, count) => {
      checkPresent(count, 1);
      charge(32);
      spend(typeof value === "object" ? 56 : 2);
      return toText(value);
    }),

    fixed("tonumber", (value, radix, _c, _d, count) => {
      checkPresent(count, 1);
      const base = optInteger(radix, 10);
      if (base === 10) return toNumber(value);
      if (base < 2 || base > 36) throw argumentError(2, "base out of range");
      return parseInBase(checkString(value), base);
    }),
  ],
  open(globals) {
    globals.setConstant("next", iteratorFor(next));
    globals.setConstant("_G", globals);
    globals.setConstant("_VERSION", "Lua 5.2");
  },
};
