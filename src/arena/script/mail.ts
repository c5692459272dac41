/** Values on their way from the game, or from one bot, to another. */
import { Handle, LuaError } from "../../sandbox/index.js";
import { handleOf, isSubject } from "./handles.js";
import { Point, toPoint } from "./point.js";

const BYTES_PER_VALUE = 8;

/**
 * Copies what a bot sends, keeping only what is safe in another's hands: a function would run in the sender's
 * sandbox, and a point could be changed after it was sent.
 */
export function seal(data: readonly unknown[], sizeLimit: number): unknown[] {
  let size = 0;
  const copy = (value: unknown): unknown => {
    size += BYTES_PER_VALUE + (typeof value === "string" || value instanceof Uint8Array ? value.length : 0);
    // This is also what ends the copying of a table that contains itself.
    if (size > sizeLimit) throw new LuaError(`the data is larger than ${sizeLimit} bytes (limit: botMessageSize)`);
    if (typeof value !== "object" || value === null || value instanceof Uint8Array) return value;
    if (value instanceof Handle) {
      const { target } = value;
      return target instanceof Point
        ? new Point(target.x, target.y, target.isOld)
        : isSubject(target)
          ? target
          : undefined;
    }
    if (Array.isArray(value)) return value.map(copy);
    const isPlain = [Object.prototype, null].includes(Object.getPrototypeOf(value));
    if (!isPlain && !(value instanceof Map)) return undefined;
    const entries = Array.from(
      value instanceof Map ? value : Object.entries(value),
      ([key, item]) => [copy(key), copy(item)] as const,
    );
    return new Map(entries.filter(([key]) => key !== undefined));
  };
  return data.map(copy);
}

/** Turns sealed data, or an event's argument, into what one receiver gets. */
export function unseal(value: unknown): unknown {
  if (isSubject(value)) return handleOf(value);
  if (value instanceof Point) return toPoint(value, value.isOld);
  if (Array.isArray(value)) return value.map(unseal);
  return value instanceof Map ? new Map(Array.from(value, ([key, item]) => [unseal(key), unseal(item)])) : value;
}
