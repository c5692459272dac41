/**
 * A graph of objects as words. It knows nothing of Lua: each `Kind` says how to take one sort of object apart and put
 * it together.
 *
 * A record is the name of its kind, a count, and that many items. An item is a word whose low three bits are a `Tag`.
 * The first word of all is the root item, and records are numbered in order.
 */
import type { Sliced } from "../runtime/sliced.js";
import { SnapshotError } from "./envelope.js";

/** Work that a kind has only for some objects, because they are large or new to the process. */
export type LongWork = Sliced | undefined;

export interface Kind<Type = never> {
  /** Stored in snapshots, so it never changes. */
  readonly name: string;
  beforeParts?(object: Type): LongWork;
  parts(object: Type): readonly unknown[];
  /** Lists of any length whose items follow the parts. They are read where they are. */
  runs?(object: Type): readonly (readonly unknown[])[];
  /** How many of the parts `make` takes; all of them by default. Those must not lead back to the object. */
  readonly head?: number;
  beforeMake?(...head: never[]): LongWork;
  make(...head: never[]): object;
  /** Gets the other parts once the object exists, so they may lead anywhere. */
  fill?(object: Type, rest: never[]): LongWork;
  /** Whether `fill` has to run before anything that holds the object is made. Otherwise it waits. */
  readonly eager?: boolean;
  /** Whether each reference gets a record of its own, because it is chance which of them share an object. */
  readonly unshared?: boolean;
}

export enum Tag {
  Constant,
  Integer,
  Double,
  Bytes,
  /** Text with characters beyond a byte, stored as UTF-16. */
  Text,
  Record,
}

export const TAG_BITS = 3;

/** NaN is here because its bits depend on the processor. */
export const CONSTANTS = [undefined, false, true, null, Number.NaN];

/** A kind, and the class whose instances it is for. */
export type Registration = readonly [type: abstract new (...args: never[]) => object, kind: Kind];

export function register<Type extends object>(
  type: abstract new (...args: never[]) => Type,
  kind: Kind<Type>,
): Registration {
  return [type, kind as Kind];
}

export function* pairsIn<Key, Value>(flat: readonly unknown[]): Generator<[Key, Value]> {
  for (let at = 0; at < flat.length; at += 2) yield [flat[at] as Key, flat[at + 1] as Value];
}

/** Something that the snapshot names and this process must have. */
export function found<Type>(thing: Type | undefined, description: string): Type {
  if (thing === undefined) throw new SnapshotError(`the snapshot needs ${description}, which is not available`);
  return thing;
}
