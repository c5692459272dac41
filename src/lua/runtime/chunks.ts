/**
 * The compiled chunks of one machine, by their contents.
 *
 * Whether loading a source twice gives one chunk or two depends on the process's cache, and on whether the machine was
 * restored in between. A census counts each chunk once, so a machine has to end up with one either way.
 */
import { equalBytes } from "../../base/bytes.js";
import type { Chunk } from "../compile/prototype.js";
import { SECRET } from "./secret.js";

const hashes = new WeakMap<Chunk, number>();

function hashOf(chunk: Chunk): number {
  let hash = hashes.get(chunk);
  if (hash === undefined) {
    hash = hashContents(chunk);
    hashes.set(chunk, hash);
  }
  return hash;
}

function hashContents({ name, main: { image } }: Chunk): number {
  let hash = SECRET;
  const add = (word: number): void => {
    hash = Math.imul(hash ^ word, 0x9e37_79b1);
    hash ^= hash >>> 15;
  };
  const words = new Int32Array(image.buffer, image.byteOffset, image.length >> 2);
  for (let at = 0; at < words.length; at++) add(words[at]);
  for (let at = 0; at < name.length; at++) add(name.charCodeAt(at));
  return hash;
}

const isSame = (a: Chunk, b: Chunk): boolean =>
  a === b ||
  (a.weight === b.weight && hashOf(a) === hashOf(b) && a.name === b.name && equalBytes(a.main.image, b.main.image));

/** A computer boots with nearly this many, and a list of them weighs a fifth of what a map does. */
const LISTED = 48;

export class Chunks {
  private listed: Chunk[] = [];
  /** The rest. One whose hash is taken has the next number that is free. */
  private byHash: Map<number, Chunk> | undefined = undefined;

  /** The machine's chunk that is equal to this one, which becomes it if there is none. */
  intern(chunk: Chunk): Chunk {
    const known = this.listed.find((other) => isSame(chunk, other));
    if (known !== undefined) return known;
    if (this.listed.length < LISTED) {
      this.listed.push(chunk);
      return chunk;
    }
    this.byHash ??= new Map();
    let hash = hashOf(chunk);
    for (let other = this.byHash.get(hash); other !== undefined; other = this.byHash.get(++hash)) {
      if (isSame(chunk, other)) return other;
    }
    this.byHash.set(hash, chunk);
    return chunk;
  }

  /** Forgets those that a census has not reached. */
  keepOnly(reached: ReadonlySet<object>): void {
    const all = [...this.listed, ...(this.byHash?.values() ?? [])];
    const kept = all.filter((chunk) => reached.has(chunk));
    if (kept.length === all.length) return;
    this.listed = [];
    this.byHash = undefined;
    for (const chunk of kept) this.intern(chunk);
  }
}
