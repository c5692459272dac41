/** The chunks in this process by hash and name, so that restored machines share code, and its translations. */
import type { Chunk } from "../compile/prototype.js";

/** The SHA-256 of each chunk's image, where that has been worked out. */
export const hashes = new WeakMap<Chunk, string>();

const living = new Map<string, WeakRef<Chunk>>();
const forget = new FinalizationRegistry<string>((key) => {
  if (living.get(key)?.deref() === undefined) living.delete(key);
});

export const livingChunk = (hash: string, name: string): Chunk | undefined => living.get(hash + name)?.deref();

export function remember(chunk: Chunk, hash: string): void {
  hashes.set(chunk, hash);
  if (livingChunk(hash, chunk.name) !== undefined) return;
  living.set(hash + chunk.name, new WeakRef(chunk));
  forget.register(chunk, hash + chunk.name);
}
