/** Dates for `os.date` and `os.time`, in English, with the game's choices where they differ from C's. */
import { platform } from "../base/platform.js";
import { type HostValue, LuaError, spendFuel } from "../lua/index.js";

export const DAY_MS = 86_400_000;
/** JavaScript's dates end a little further from 1970 than this many seconds. */
const LAST_SECOND = 8e12;
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");

/** A moment as a calendar shows it, with the field names of Lua's date tables. */
export type DateFields = Readonly<Record<"year" | "month" | "day" | "hour" | "min" | "sec" | "wday" | "yday", number>>;

/** Milliseconds that local time is ahead of UTC at some moment. */
export const localOffset = (time: number): number => platform.timeZoneOffset(time);

/** The moment at which local clocks show some time. One that they skip or repeat goes by the offset before. */
export function fromLocalTime(local: number): number {
  const [before, after] = [local - DAY_MS, local + DAY_MS].map((near) => local - localOffset(near));
  const shows = (time: number): boolean => time + localOffset(time) === local;
  return shows(before) || !shows(after) ? before : after;
}

/** The fields of a moment in UTC. Add the offset first for local time. */
export function fieldsOf(time: number): DateFields {
  const date = new Date(time);
  return {
    year: date.getUTCFullYear(),
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    min: date.getUTCMinutes(),
    sec: date.getUTCSeconds(),
    wday: date.getUTCDay() + 1,
    yday: (time - new Date(time).setUTCMonth(0, 1)) / DAY_MS + 1,
  };
}

const padded = (value: number, digits = 2, fill = "0"): string => String(value).padStart(digits, fill);

/** From 1 for Monday to 7 for Sunday. */
const isoWeekday = (date: DateFields): number => ((date.wday + 5) % 7) + 1;

/** An ISO week belongs to the year that its Thursday is in. */
const thursdayOf = (date: DateFields, time: number): DateFields => fieldsOf(time + (4 - isoWeekday(date)) * DAY_MS);

/** Each conversion, as another format or as a function. `time` has had the offset added. */
const CONVERSIONS: Record<string, string | ((date: DateFields, time: number, offset: number) => string)> = {
  "%": () => "%",
  a: (date) => WEEKDAYS[date.wday - 1].slice(0, 3),
  A: (date) => WEEKDAYS[date.wday - 1],
  b: (date) => MONTHS[date.month - 1].slice(0, 3),
  B: (date) => MONTHS[date.month - 1],
  c: "%a %b %e %T %Y",
  C: (date) => padded(Math.trunc(date.year / 100) % 100),
  d: (date) => padded(date.day),
  D: "%m/%d/%y",
  e: (date) => padded(date.day, 2, " "),
  F: "%Y-%m-%d",
  g: (date, time) => padded(thursdayOf(date, time).year % 100),
  G: (date, time) => String(thursdayOf(date, time).year),
  h: "%b",
  H: (date) => padded(date.hour),
  I: (date) => padded(date.hour % 12 || 12),
  j: (date) => padded(date.yday, 3),
  m: (date) => padded(date.month),
  M: (date) => padded(date.min),
  n: "\n",
  p: (date) => (date.hour < 12 ? "AM" : "PM"),
  r: "%I:%M:%S %p",
  R: "%H:%M",
  S: (date) => padded(date.sec),
  t: "\t",
  T: "%H:%M:%S",
  u: (date) => String(isoWeekday(date)),
  U: (date) => padded(Math.ceil(date.yday / 7)),
  V: (date, time) => padded(Math.ceil(thursdayOf(date, time).yday / 7)),
  w: (date) => String(date.wday - 1),
  W: (date) => padded(Math.floor((date.yday - isoWeekday(date) + 10) / 7)),
  x: "%D",
  X: "%T",
  y: (date) => padded(date.year % 100),
  Y: (date) => String(date.year),
  z(_date, _time, offset) {
    const { hour, min } = fieldsOf(Math.abs(offset));
    return `${offset < 0 ? "-" : "+"}${padded(hour)}${padded(min)}`;
  },
  Z: "ISO",
};

/** Formats a moment as C's `strftime` does, in the zone that is `offset` milliseconds ahead of UTC. */
function formatDate(format: string, moment: number, offset: number): string {
  const time = moment + offset;
  const date = fieldsOf(time);
  const converted: Record<string, string> = { "": "" };
  const convert = (letter: string): string => {
    const conversion = CONVERSIONS[letter];
    if (conversion === undefined) throw new LuaError(`bad argument #1: invalid conversion specifier '%${letter}'`);
    return typeof conversion === "string" ? expand(conversion) : conversion(date, time, offset);
  };
  const expand = (text: string): string =>
    text.replace(/%(.?)/gs, (_, letter: string) => (converted[letter] ??= convert(letter)));
  return expand(format);
}

/** What `os.date` answers. `offsetAt` is the zone's, for a format that does not ask for UTC. */
export function describeDate(format: string, seconds: number, offsetAt: (time: number) => number): HostValue {
  if (!(Math.abs(seconds) <= LAST_SECOND)) throw new LuaError("bad argument #2 (time out of range)");
  spendFuel(200 + 10 * format.length);
  const time = seconds * 1000;
  const [rest, offset] = format.startsWith("!") ? [format.slice(1), 0] : [format, offsetAt(time)];
  return rest === "*t" ? { ...fieldsOf(time + offset), isdst: false } : formatDate(rest, time, offset);
}

/** The moment in UTC that the fields of a date table stand for, or NaN. A missing hour is 12. */
export function timeOf(field: (name: string, otherwise?: number) => number): number {
  const date = new Date(0);
  date.setUTCFullYear(field("year"), field("month") - 1, field("day"));
  return date.setUTCHours(field("hour", 12), field("min", 0), field("sec", 0));
}
