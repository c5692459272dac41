/** Events, timers, clocks and power. The ROM adds `pullEvent`, `sleep` and the running of programs. */

import { VERSION } from "#assets";
import { overLimit } from "../src/base/settings/index.js";
import { DAY_MS, describeDate, fieldsOf, fromLocalTime, localOffset, timeOf } from "../src/computer/calendar.js";
import { gameDay, gameEpoch, gameHour, nextGameHour } from "../src/computer/game-time.js";
import type { Computer } from "../src/computer/index.js";
import { TIMER_BYTES } from "../src/computer/timers.js";
import {
  arg,
  defineApi,
  isTable,
  LuaError,
  type LuaTable,
  type LuaValue,
  luaMethod,
  quickMethod,
  reserveMemory,
  spendFuel,
} from "../src/lua/index.js";
import { alsoSpelt } from "./aliases.js";

type Locale = "ingame" | "utc" | "local";

function localeOf(value: LuaValue): Locale {
  const locale = arg.optional(arg.string).check(value, 1, [value])?.slice(0, 8).toLowerCase() ?? "ingame";
  if (locale === "ingame" || locale === "utc" || locale === "local") return locale;
  throw new LuaError("Unsupported operation");
}

const isNano = (value: LuaValue): boolean => typeof value === "string" && value.length === 4 && /nano/i.test(value);

/** Milliseconds from 1970 to what a calendar shows now, in UTC or in the host's zone. */
function calendarTime({ clock }: Computer, locale: Locale): number {
  const time = clock.date();
  return locale === "local" ? time + localOffset(time) : time;
}

function timeFromTable(table: LuaTable, { isVanilla, adviser }: Computer): number {
  const field = (name: string, otherwise?: number): number => {
    const value = table.get(name);
    if (typeof value === "number") return value;
    if (otherwise === undefined) throw new LuaError(`field "${name}" missing in date table`);
    return otherwise;
  };
  const shown = timeOf(field);
  const time = fromLocalTime(shown);
  const carried = Object.entries(fieldsOf(shown)).find(
    ([name, value]) => isVanilla && !/^[wy]day$/.test(name) && Math.trunc(field(name, value)) !== value,
  );
  if (carried) {
    adviser.tell("The game's os.time does not carry a field that is out of range (--vanilla)");
    throw new LuaError("Invalid date");
  }
  if (Number.isNaN(time)) throw new LuaError("time result cannot be represented");
  return time / 1000;
}

/** A promise pauses the machine, and a computer that is to stop does so at its next pause, so Lua never continues. */
const neverReturn = (): Promise<void> => Promise.resolve();

export const osApi = defineApi<Computer>("os", {
  "queueEvent(name, ...)":
    "Adds an event to the end of the queue. Tables are copied, and functions and coroutines become nil.",
  queueEvent: quickMethod([arg.string, arg.rest(arg.copy)], (computer, name, args) =>
    computer.queueOwnEvent(name, args),
  ),

  "startTimer(seconds): integer":
    "Starts a timer, rounded to a whole number of ticks. Returns the id that its `timer` event will carry.",
  startTimer: luaMethod([arg.finite], ({ timers }, seconds) => {
    reserveMemory(TIMER_BYTES);
    return timers.startTimer(seconds * 1000);
  }),

  "cancelTimer(id)": "Stops a timer that has not fired yet.",
  cancelTimer: luaMethod([arg.integer], ({ timers }, id) => timers.cancel("timer", id)),

  "setAlarm(hour): integer":
    "Sets an alarm for an hour of the game's day, from 0 up to 24. Returns the id that its `alarm` event will carry.",
  setAlarm: luaMethod([arg.finite], ({ timers, gameTime, gameStart }, hour) => {
    if (hour < 0 || hour >= 24) throw new LuaError("Number out of range");
    reserveMemory(TIMER_BYTES);
    return timers.setAlarm(gameStart + nextGameHour(gameTime, hour));
  }),

  "cancelAlarm(id)": "Stops an alarm that has not gone off yet.",
  cancelAlarm: luaMethod([arg.integer], ({ timers }, id) => timers.cancel("alarm", id)),

  "shutdown(status)": "Switches the computer off. A number becomes the exit status of `moonrack run`.",
  shutdown: luaMethod([arg.raw], (computer, status) => {
    computer.shutdown(typeof status === "number" ? status : undefined);
    return neverReturn();
  }),

  "reboot()": "Switches the computer off and on again.",
  reboot: luaMethod([], (computer) => {
    computer.reboot();
    return neverReturn();
  }),

  ...alsoSpelt<Computer>("getC", "c", {
    "getComputerID(): integer": "Returns the computer's id.",
    getComputerID: luaMethod([], ({ networkId }) => networkId),

    "getComputerLabel(): string?": "Returns the computer's label, or nothing if it has none.",
    getComputerLabel: luaMethod([], ({ label }) => label),
  }),

  "setComputerLabel(label)": "Sets the computer's label, or clears it if given nil.",
  setComputerLabel: luaMethod([arg.optional(arg.string)], (computer, label) => {
    spendFuel(100);
    computer.setLabel(label);
  }),

  "about(): string": "Returns the name and version of what runs this computer.",
  about: luaMethod([], () => `Moonrack ${VERSION}`),

  "clock(): number": "Returns the seconds since the computer booted, in whole ticks.",
  clock: luaMethod([], ({ clock, bootTime, settings }) => {
    const step = settings.timerStep * 1000;
    // The margin keeps a sleep that ends exactly on a tick from reading as one tick short.
    return (Math.floor((clock.now() - bootTime) / step + 1e-6) * step) / 1000;
  }),

  "time(value): number":
    "Returns the hour of the day, from 0 up to 24, for `'ingame'` (the default), `'utc'` or `'local'`. Given a " +
    "table like those of `os.date('*t')`, returns its seconds since 1970.",
  time: luaMethod([arg.raw], (computer, value) => {
    if (isTable(value)) return timeFromTable(value, computer);
    const locale = localeOf(value);
    if (locale === "ingame") return gameHour(computer.gameTime);
    return Math.floor((calendarTime(computer, locale) % DAY_MS) / 1000) / 3600;
  }),

  "day(value): integer":
    "Returns the day of the game, or for `'utc'` and `'local'` the day counted from 1 January 1970, which is 1.",
  day: luaMethod([arg.raw], (computer, value) => {
    const locale = localeOf(value);
    if (locale === "ingame") return gameDay(computer.gameTime);
    return Math.floor(calendarTime(computer, locale) / DAY_MS) + 1;
  }),

  "epoch(value): integer":
    "Returns the game's milliseconds since its day 0, or for `'utc'` and `'local'` real ones since 1970. " +
    "CraftOS-PC's `'nano'` is nanoseconds from an arbitrary start, for timing.",
  epoch: luaMethod([arg.raw], ({ clock, gameTime, isVanilla }, value) => {
    if (isNano(value) && !isVanilla) return (Math.floor(clock.now() * 1000) * 1000) % 2 ** 53;
    return localeOf(value) === "ingame" ? gameEpoch(gameTime) : clock.date();
  }),

  "date(format, seconds)":
    "Formats a time in seconds since 1970, or the present, as C's `strftime` does. A format that starts with `!` " +
    "is in UTC, and `*t` returns a table of fields.",
  date: luaMethod(
    [arg.optional(arg.string), arg.optional(arg.integer)],
    ({ clock, settings }, format = "%c", seconds = Math.floor(clock.date() / 1000)) => {
      if (format.length > settings.dateFormatLength) {
        throw new LuaError(overLimit("bad argument #1 (format too long)", "dateFormatLength"));
      }
      return describeDate(format, seconds, localOffset);
    },
  ),
});
