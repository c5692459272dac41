/** Compiled source by its text, shared by every machine in the process. */
import { LRUCache } from "lru-cache";
import { chunkFromImage } from "./image.js";
import type { Parsed } from "./parse.js";
import { findPrecompiled } from "./precompiled.js";
import type { Chunk } from "./prototype.js";
import type { Limited } from "./supervisor.js";

/** The most that untrusted source may keep alive here, and the most that one text may. */
const CAPACITY = 32 * 2 ** 20;
const LARGEST_ENTRY = CAPACITY / 4;

/** A text is nearly always loaded under one name. Of more than this many, the earliest and the latest are kept. */
const NAMES_PER_TEXT = 3;
const LONGEST_TRUSTED_NAME = 1024;

class Entry {
  private readonly chunks: Chunk[] = [];

  constructor(readonly parsed: Parsed) {}

  find(name: string): Chunk | undefined {
    return this.chunks.find((chunk) => chunk.name === name);
  }

  add(chunk: Chunk): void {
    this.chunks[Math.min(this.chunks.length, NAMES_PER_TEXT - 1)] = chunk;
  }

  get weight(): number {
    return this.chunks.reduce((sum, chunk) => sum + chunk.weight, 0);
  }
}

/** Never evicted. A text that is trusted but not yet compiled has no entry. */
const trusted = new Map<string, Entry | undefined>();

const trustedByLength = new Map<number, string>();

const trustedChunks = new WeakSet<Chunk>();

const recent = new LRUCache<string, Entry>({
  maxSize: CAPACITY,
  maxEntrySize: LARGEST_ENTRY,
  sizeCalculation: (entry, source) => source.length + entry.weight,
});

/** Marks source that ships with the host: it compiles without a worker, and stays cached for the life of the process. */
export function trustSource(source: string): void {
  if (trusted.has(source)) return;
  trustedByLength.set(source.length, source);
  const parsed = findPrecompiled(source);
  trusted.set(source, parsed && new Entry(parsed));
}

/** The host's own copy of a text, if it is trusted source. V8 has hashed that one, and every boot reads the same. */
export function trustedCopyOf(text: string): string | undefined {
  const known = trustedByLength.get(text.length);
  return known === text ? known : undefined;
}

export const isTrusted = (source: string): boolean => trusted.has(source);

export const isTrustedChunk = (chunk: Chunk): boolean => trustedChunks.has(chunk);

/** The chunk for a text that has been compiled before, unless compiling it within these limits would not succeed. */
export function findChunk(source: string, name: string, limits: Omit<Limited, "source">): Chunk | undefined {
  const entry = trusted.get(source) ?? recent.get(source);
  if (entry === undefined) return undefined;
  const { depth, steps = 0, bytes = 0 } = entry.parsed;
  const fits = depth <= limits.syntaxDepth && steps <= limits.effort && bytes <= limits.memory * 2 ** 20;
  return fits ? chunkOf(entry, source, name) : undefined;
}

export function storeChunk(source: string, name: string, parsed: Parsed): Chunk {
  return chunkOf(trusted.get(source) ?? recent.get(source) ?? new Entry(parsed), source, name);
}

function chunkOf(entry: Entry, source: string, name: string): Chunk {
  const known = entry.find(name);
  const chunk = known ?? chunkFromImage(entry.parsed.image, name);
  if (trusted.has(source)) {
    if (!known && name.length <= LONGEST_TRUSTED_NAME) entry.add(chunk);
    trusted.set(source, entry);
    trustedChunks.add(chunk);
  } else {
    if (!known) entry.add(chunk);
    // The cache weighs an entry only when it is new to it.
    if (!known) recent.delete(source);
    recent.set(source, entry);
  }
  return chunk;
}
