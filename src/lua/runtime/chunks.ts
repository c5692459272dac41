/**
 * The compiled chunks of one machine, by their contents.
 *
 * Whether loading a source twice gives one chunk or two depends on the process's cache, and on whether the machine was
 * restored in between. A census counts each chunk once, so a machine has to end up with one either way.
 */
import { equalBytes } from "../../base/bytes.js";
import type { Chunk } from "../compile/prototype.js";
import { SECRET } from "./chains.js";

const hashes = new WeakMap<Chunk, number>();

function hashOf({ name, main: { image } }: Chunk): number {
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
  a === b || (a.name === b.name && equalBytes(a.main.image, b.main.image));

export class Chunks {
  /** One whose hash is taken has the next number that is free. */
  private byHash = new Map<number, Chunk>();

  /** The machine's chunk that is equal to this one, which becomes it if there is none. */
  intern(chunk: Chunk): Chunk {
    let hash = hashes.get(chunk) ?? hashOf(chunk);
    hashes.set(chunk, hash);
    for (let other = this.byHash.get(hash); other !== undefined; other = this.byHash.get(++hash)) {
      if (isSame(chunk, other)) return other;
    }
    this.byHash.set(hash, chunk);
    return chunk;
  }

  /** Forgets those that a census has not reached. */
  keepOnly(reached: ReadonlySet<object>): void {
    const kept = [...this.byHash.values()].filter((chunk) => reached.has(chunk));
    if (kept.length === this.byHash.size) return;
    this.byHash = new Map();
    for (const chunk of kept) this.intern(chunk);
  }
}
