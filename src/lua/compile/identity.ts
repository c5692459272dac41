/** The chunks in this process by hash and name, so that restored machines share code, and its translations. */
import { toHex } from "../../base/bytes.js";
import { sha256 } from "../../base/codecs.js";
import type { Chunk } from "./prototype.js";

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

/**
 * The one chunk that stands for all with this code and name. A machine pays for each chunk once, so otherwise its
 * memory and its snapshots would tell what the compiler's cache had dropped, and whether it had been restored.
 */
export function canonicalChunk(chunk: Chunk): Chunk {
  const hash = hashes.get(chunk) ?? toHex(sha256(chunk.main.image));
  remember(chunk, hash);
  return livingChunk(hash, chunk.name) as Chunk;
}
