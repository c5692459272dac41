/** A sandbox's `os`. It touches nothing: its clock is the game's, its time zone is UTC, and it has no variables. */
import { describeDate, timeOf } from "../computer/calendar.js";
import { arg, defineApi, LuaError, type LuaTable, luaFunction, luaMethod } from "../lua/index.js";

/** The game's time, in seconds. */
export class GameClock {
  constructor(readonly now: () => number) {}
}

const LONGEST_FORMAT = 1024;

function secondsOf(table: LuaTable): number {
  const field = (name: string, otherwise?: number): number => {
    const value = table.get(name) ?? otherwise;
    if (typeof value !== "number") throw new LuaError(`field '${name}' missing in date table`);
    return value;
  };
  const time = timeOf(field);
  if (Number.isNaN(time)) throw new LuaError("time result cannot be represented");
  return time / 1000;
}

export const osApi = defineApi<GameClock>("sandbox.os", {
  clock: luaMethod([], (clock) => clock.now()),

  time: luaMethod([arg.optional(arg.view)], (clock, date) => (date ? secondsOf(date) : Math.floor(clock.now()))),

  date: luaMethod([arg.optional(arg.string), arg.optional(arg.integer)], (clock, format = "%c", given) => {
    const seconds = given ?? Math.floor(clock.now());
    if (format.length > LONGEST_FORMAT) throw new LuaError("bad argument #1 (format too long)");
    return describeDate(format, seconds, () => 0);
  }),

  difftime: luaFunction([arg.finite, arg.optional(arg.finite)], (later, earlier = 0) => later - earlier),

  getenv: luaFunction([arg.string], () => null),
});
