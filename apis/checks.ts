/** Argument checks that several devices share. */

import { isRefusal } from "../src/computer/fs/index.js";
import type { Computer } from "../src/computer/index.js";
import { toLabel } from "../src/computer/terminal/index.js";
import { arg, badArgument, detachString, encodeUtf8, LuaError, type Param } from "../src/lua/index.js";

/** What `refine` makes of an argument that `param` takes. It may raise. */
export const refined = <Checked, Type>(
  { type, check }: Param<Checked>,
  refine: (value: Checked, position: number) => Type,
): Param<Type> => ({ type, check: (value, position, all) => refine(check(value, position, all), position) });

/** A whole number within bounds. */
export const between = (
  lowest: number,
  highest: number,
  complaint = (_: number): string => `Expected number in range ${lowest}-${highest}`,
): Param<number> =>
  refined(arg.integer, (number) => {
    if (number < lowest || number > highest) throw new LuaError(complaint(number));
    return number;
  });

/** Like `between`, in a turtle's words. */
export const counted = (noun: string, lowest: number, highest: number): Param<number> =>
  between(lowest, highest, (number) => `${noun} ${number} out of range`);

export const numberOrString: Param<number | string> = {
  type: "integer|string",
  check(value, position, all) {
    if (typeof value === "string") return value;
    if (typeof value === "number") return arg.integer.check(value, position, all);
    throw badArgument(position, "string or number", value);
  },
};

/** Runs something that users also do from outside, and turns its refusal into a Lua error. */
export function raisingInLua<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw isRefusal(error) ? new LuaError(encodeUtf8(error.message)) : error;
  }
}

/** Text cut down as the game does for the label of a disk or the title of a page. */
export const asLabel = ({ settings }: Computer, text: string): string =>
  toLabel(detachString(text.slice(0, settings.labelLength)));
