/**
 * Writes a graph of objects as words, and builds it again. It knows nothing of Lua: each `Kind` says how to take one
 * sort of object apart and put it together.
 *
 * A record is the name of its kind, a count, and that many items. An item is a word whose low three bits are a `Tag`.
 * The first word of all is the root item, and records are numbered in order.
 */
import { Dictionary } from "../runtime/dictionary.js";
import { type Body, SnapshotError } from "./envelope.js";

export interface Kind<Type = never> {
  /** Stored in snapshots, so it never changes. */
  readonly name: string;
  parts(object: Type): readonly unknown[];
  /** How many of the parts `make` takes; all of them by default. Those must not lead back to the object. */
  readonly head?: number;
  make(...head: never[]): object;
  /** Gets the other parts once the object exists, so they may lead anywhere. */
  fill?(object: Type, rest: never[]): void;
  /** Whether `fill` has to run before anything that holds the object is made. Otherwise it waits, and does not nest. */
  readonly eager?: boolean;
}

enum Tag {
  Constant,
  Integer,
  Double,
  Bytes,
  /** Text with characters beyond a byte, stored as UTF-16. */
  Text,
  Record,
}

const TAG_BITS = 3;
const CONSTANTS = [undefined, false, true, null];
const WIDE = /[\u0100-\uffff]/;

/** `kindOf` answers with the kind and what to give its `parts`, or with nothing for an object to be left out. */
export function writeGraph(root: unknown, kindOf: (object: object) => readonly [Kind, unknown] | undefined): Body {
  const words: number[] = [];
  const doubles: number[] = [];
  const strings = new Dictionary([]);
  const blobs: string[] = [];
  const stringItems: number[] = [];
  const numbers = new Map<object, number>();
  const records: (readonly [Kind, unknown])[] = [];

  function stringItem(text: string): number {
    const known = strings.find(text);
    if (known >= 0) return stringItems[known];
    const wide = WIDE.test(text);
    const index = blobs.push(wide ? narrow(text) : text) - 1;
    strings.add(text, index);
    stringItems.push((index << TAG_BITS) | (wide ? Tag.Text : Tag.Bytes));
    return stringItems[index];
  }

  function item(value: unknown): number {
    if (typeof value === "string") return stringItem(value);
    if (typeof value === "number") {
      const fits = Object.is((value << TAG_BITS) >> TAG_BITS, value);
      return fits ? (value << TAG_BITS) | Tag.Integer : ((doubles.push(value) - 1) << TAG_BITS) | Tag.Double;
    }
    if (value === undefined || value === null || typeof value === "boolean")
      return CONSTANTS.indexOf(value) << TAG_BITS;
    let number = numbers.get(value);
    if (number === undefined) {
      const record = kindOf(value);
      if (record === undefined) return Tag.Constant;
      number = records.push(record) - 1;
      numbers.set(value, number);
    }
    return (number << TAG_BITS) | Tag.Record;
  }

  words.push(item(root));
  for (const [kind, object] of records) {
    const parts = kind.parts(object as never);
    words.push(stringItem(kind.name), parts.length);
    for (let at = 0; at < parts.length; at++) words.push(item(parts[at]));
  }
  return { words, doubles, blobs };
}

export function readGraph({ words, doubles, blobs }: Body, kinds: ReadonlyMap<string, Kind>): unknown {
  const starts: number[] = [];
  for (let at = 1; at < words.length; at += 2 + words[at + 1]) starts.push(at);
  const objects = new Array<object | undefined>(starts.length).fill(undefined);
  const unfilled: number[] = [];

  function kindAt(start: number): Kind {
    const name = item(words[start]) as string;
    const kind = kinds.get(name);
    if (kind === undefined) throw new SnapshotError(`the snapshot holds a ${name}, which this version does not know`);
    return kind;
  }

  function items(from: number, to: number): never[] {
    const list: unknown[] = [undefined];
    list.pop();
    for (let at = from; at < to; at++) list.push(item(words[at]));
    return list as never[];
  }

  function fill(number: number): void {
    const start = starts[number];
    const kind = kindAt(start);
    kind.fill?.(objects[number] as never, items(start + 2 + (kind.head ?? 0), start + 2 + words[start + 1]));
  }

  function make(number: number): object {
    const start = starts[number];
    const kind = kindAt(start);
    const head = items(start + 2, start + 2 + (kind.head ?? words[start + 1]));
    // Reading the head can come back to this record by way of an eager one, and then it has been made already.
    if (objects[number] !== undefined) return objects[number];
    objects[number] = kind.make(...head);
    if (kind.eager) fill(number);
    else if (kind.fill !== undefined) unfilled.push(number);
    return objects[number];
  }

  function item(word: number): unknown {
    const index = word >> TAG_BITS;
    switch ((word & ((1 << TAG_BITS) - 1)) as Tag) {
      case Tag.Constant:
        return CONSTANTS[index];
      case Tag.Integer:
        return index;
      case Tag.Double:
        return doubles[index];
      case Tag.Bytes:
        return blobs[index];
      case Tag.Text:
        return widen(blobs[index]);
      default:
        return objects[index] ?? make(index);
    }
  }

  const root = item(words[0]);
  for (const number of unfilled) fill(number);
  return root;
}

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

/** Text as the bytes of its UTF-16 form, and back. Lone surrogates survive. */
const narrow = (text: string): string =>
  text.replace(/./gs, (unit) => String.fromCharCode(unit.charCodeAt(0) & 0xff, unit.charCodeAt(0) >> 8));
const widen = (bytes: string): string =>
  bytes.replace(/../gs, (pair) => String.fromCharCode(pair.charCodeAt(0) | (pair.charCodeAt(1) << 8)));
