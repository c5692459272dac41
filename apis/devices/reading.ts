/** Reads options that several devices have, from the command line and from `periphemu.create`. */
import { UsageError } from "../../src/base/errors.js";
import { PERIPHERAL_NAME } from "../../src/computer/device.js";
import { arg, LuaError } from "../../src/lua/index.js";
import { type ItemStack, isValidName } from "../../src/world/items.js";
import { between, refined } from "../checks.js";

/** The game keeps ids and amounts in 32 bits. */
export const LARGEST_NUMBER = 2 ** 31 - 1;
/** What a double chest holds. */
export const MOST_ITEMS = 54 * 64;
const MOST_TYPES = 16;

export function parseWhole(text: string, what: string, highest = LARGEST_NUMBER): number {
  if (/^\d+$/.test(text) && Number(text) <= highest) return Number(text);
  throw new UsageError(`${what} must be a whole number from 0 to ${highest}, not "${text}".`);
}

export function parseItems(text: string, highest = MOST_ITEMS): ItemStack[] {
  return text.split(",").map((entry) => {
    const [name, count = "1"] = entry.trim().split("=");
    if (!isValidName(name)) throw new UsageError(`"${name}" is not a name such as coal or minecraft:oak_log.`);
    return { name, count: parseWhole(count, `The amount of ${name}`, highest) };
  });
}

export const amount = between(0, LARGEST_NUMBER);
export const positive = between(1, LARGEST_NUMBER);

export const typeNames = refined({ ...arg.view, type: "string[]" }, (list, position) => {
  const names = Array.from({ length: Math.min(list.length(), MOST_TYPES) }, (_, index) => list.get(index + 1));
  if (names.every((name): name is string => typeof name === "string" && PERIPHERAL_NAME.test(name))) return names;
  throw new LuaError(`bad argument #${position} (list of type names expected)`);
});
