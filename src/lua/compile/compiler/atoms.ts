/**
 * One object for each name, string and number of a source. It also holds what that means where the parser stands, so
 * nothing is ever searched for, and compiling takes time in proportion to what it makes.
 */
import { Tag } from "../image-layout.js";
import { FunctionCode } from "./function-code.js";
import { Goto, Label } from "./labels.js";
import { Token } from "./tokens.js";
import { Variable } from "./variables.js";

const NUMBER_BYTES = 8;
const LONGEST_TEXT = 4096;
const FIRST_BUCKETS = 256;

export class Atom {
  token: Token = Token.Name;
  /** The innermost variable and label of this name, and the latest jump that waits for such a label. */
  variable: Variable | null = null;
  label: Label | null = null;
  waiting: Goto | null = null;
  /** The innermost function that has it as a constant, and which one it is there. */
  user: FunctionCode | null = null;
  constant: i32 = 0;
  nextInBucket: Atom | null = null;

  /** `tag` is a `Tag`, or the length of a string. */
  constructor(
    readonly tag: i32,
    readonly start: usize,
    readonly hash: u32,
  ) {}

  get text(): string {
    return textBetween(this.start, this.start + this.tag);
  }
}

let buckets: StaticArray<Atom | null> = [];
let count = 0;
let seed: u32 = 0;

/** No script may learn `secret`, or it could choose names that collide. The compiled code does not depend on it. */
export function startAtoms(secret: u32): void {
  buckets = new StaticArray<Atom | null>(FIRST_BUCKETS);
  count = 0;
  seed = secret;
}

/** The atom for a string, whose bytes must not change afterwards. */
export function atomAt(start: usize, length: i32): Atom {
  const hash = hashOf(start, length);
  const known = find(length, start, length, hash);
  return known ? known : add(new Atom(length, start, hash));
}

export function atomOf(text: string): Atom {
  const start = heap.alloc(text.length);
  for (let index = 0; index < text.length; index++) store<u8>(start + index, text.charCodeAt(index));
  return atomAt(start, text.length);
}

export function numberAtom(value: f64): Atom {
  const sought = memory.data(NUMBER_BYTES, NUMBER_BYTES);
  store<f64>(sought, value);
  const hash = hashOf(sought, NUMBER_BYTES);
  const known = find(Tag.Number, sought, NUMBER_BYTES, hash);
  if (known) return known;
  const start = heap.alloc(NUMBER_BYTES);
  store<f64>(start, value);
  return add(new Atom(Tag.Number, start, hash));
}

/** The atom for nil, false or true. */
export function plainAtom(tag: Tag): Atom {
  const known = find(tag, 0, 0, 0);
  return known ? known : add(new Atom(tag, 0, 0));
}

/** For a message, which needs only the start of a long text. */
export function textBetween(start: usize, end: usize): string {
  const wide = new StaticArray<u16>(min((end - start) as i32, LONGEST_TEXT));
  for (let index = 0; index < wide.length; index++) wide[index] = load<u8>(start + index);
  return String.UTF16.decodeUnsafe(changetype<usize>(wide), 2 * wide.length);
}

function hashOf(start: usize, length: i32): u32 {
  let hash = seed;
  for (let at = start, end = start + length; at < end; at++) {
    hash = (hash ^ load<u8>(at)) * 0x9e3779b1;
    hash ^= hash >>> 15;
  }
  return hash;
}

function find(tag: i32, start: usize, length: i32, hash: u32): Atom | null {
  let atom = buckets[hash & (buckets.length - 1)];
  while (atom && !(atom.hash === hash && atom.tag === tag && areSame(atom.start, start, length)))
    atom = atom.nextInBucket;
  return atom;
}

function areSame(one: usize, other: usize, length: i32): boolean {
  let same = 0;
  while (same < length && load<u8>(one + same) === load<u8>(other + same)) same++;
  return same === length;
}

function add(atom: Atom): Atom {
  if (++count > buckets.length) grow();
  file(atom);
  return atom;
}

function file(atom: Atom): void {
  const index = atom.hash & (buckets.length - 1);
  atom.nextInBucket = buckets[index];
  buckets[index] = atom;
}

function grow(): void {
  const old = buckets;
  buckets = new StaticArray<Atom | null>(2 * old.length);
  for (let index = 0; index < old.length; index++) {
    for (let atom = old[index]; atom; ) {
      const next = atom.nextInBucket;
      file(atom);
      atom = next;
    }
  }
}
