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
  private readonly byHash = new Map<number, Chunk[]>();

  /** The machine's chunk that is equal to this one, which becomes it if there is none. */
  intern(chunk: Chunk): Chunk {
    const hash = hashes.get(chunk) ?? hashOf(chunk);
    hashes.set(chunk, hash);
    const alike = this.byHash.get(hash) ?? [];
    const known = alike.find((other) => isSame(chunk, other));
    if (known === undefined) this.byHash.set(hash, [...alike, chunk]);
    return known ?? chunk;
  }

  /** Forgets those that a census has not reached. */
  keepOnly(reached: ReadonlySet<object>): void {
    for (const [hash, alike] of this.byHash) {
      const kept = alike.filter((chunk) => reached.has(chunk));
      if (kept.length > 0) this.byHash.set(hash, kept);
      else this.byHash.delete(hash);
    }
  }
}
