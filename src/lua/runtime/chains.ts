import { SECRET } from "./secret.js";
import { MAX_SHAPE_KEY } from "./shape.js";
import type { Value } from "./values.js";
import { payToRead, spend } from "./vm.js";

/** A string longer than this costs fuel to hash or compare. */
export const LONG_STRING = 1024;

/** A type of its own, so that a string which fails the test is still taken for a string. */
type LongString = string & { readonly isLong: true };

export const isLong = (value: Value): value is LongString => typeof value === "string" && value.length > LONG_STRING;

/** A string up to this length is hashed whole. Of a longer one, this many bytes are taken, and its end. */
const SAMPLE_BYTES = 16_384;
const END_BYTES = 64;

/** A look-up among more keys than this waits for memory. */
const LARGE_INDEX = 32_768;

const double = new Float64Array(1);
const halves = new Int32Array(double.buffer);

function mix(seed: number, word: number): number {
  let hash = Math.imul(seed ^ word, 0x85eb_ca6b);
  hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2_ae35);
  return (hash ^ (hash >>> 16)) & 0x3fff_ffff;
}

export function hashString(text: string): number {
  const { length } = text;
  payToRead(text);
  // An inline cache may or may not spare a look-up of a short key, so that has to be free.
  if (length > MAX_SHAPE_KEY) spend(Math.min(length, SAMPLE_BYTES) >> 2);
  const long = length > LONG_STRING;
  const stride = Math.ceil(length / SAMPLE_BYTES);
  // A collision between long strings costs fuel, which must not vary from one process to the next.
  let hash = long ? length : SECRET;
  for (let at = length - 1; at >= 0; at -= at < END_BYTES + stride || length - at < END_BYTES ? 1 : stride) {
    hash = Math.imul(hash ^ text.charCodeAt(at), 0x9e37_79b1);
    hash ^= hash >>> 15;
  }
  return mix(hash, length);
}

function hashNumber(key: number): number {
  // Runs of 16 whole numbers go to neighbouring buckets, which the processor's cache holds together.
  if ((key | 0) === key) return mix(SECRET, key >> 4) ^ (key & 15);
  double[0] = key;
  return mix(mix(SECRET, halves[0]), halves[1]);
}

function hashOf(key: Value): number {
  if (typeof key === "number") return hashNumber(key);
  if (typeof key === "string") return hashString(key);
  return typeof key === "object" ? mix(SECRET, ~key.address()) : Number(key);
}

/**
 * An index from keys to their slots, for the keys that V8's `Map` cannot be trusted with: it hashes numbers without
 * a seed and very long strings by length alone, and it blocks for as long as it takes to double.
 *
 * This is linear hashing: each insertion splits one bucket, so the table grows without ever being rebuilt.
 */
export class Chains {
  private readonly heads: number[] = [-1, -1, -1, -1];
  /** For each slot, its hash or -1, then the next slot in its chain. They share an array to share a cache line. */
  private readonly links: number[] = [];
  private mask = 3;
  /** Buckets below this have been split, and use one more bit of the hash. */
  private split = 0;
  private size = 0;

  constructor(private readonly keys: readonly Value[]) {}

  private bucketOf(hash: number): number {
    const bucket = hash & this.mask;
    return bucket < this.split ? hash & (this.mask * 2 + 1) : bucket;
  }

  findNumber(key: number): number {
    const { keys, links } = this;
    if (this.size > LARGE_INDEX) spend(8);
    const hash = hashNumber(key);
    let slot = this.heads[this.bucketOf(hash)];
    while (slot >= 0 && (links[2 * slot] !== hash || keys[slot] !== key)) slot = links[2 * slot + 1];
    return slot;
  }

  find(key: Value): number {
    // An object gets its address when it is added. Giving it one here would make addresses depend on look-ups.
    if (typeof key === "object" && key.id === 0) return -1;
    const { links } = this;
    const hash = hashOf(key);
    const cost = isLong(key) ? key.length >> 6 : 0;
    let found = -1;
    for (let slot = this.heads[this.bucketOf(hash)]; slot >= 0; slot = links[2 * slot + 1]) {
      if (links[2 * slot] !== hash) continue;
      // Every long key with this hash is paid for, so that the fuel does not depend on their order in the chain.
      spend(cost);
      if (found < 0 && this.keys[slot] === key) found = slot;
      if (found >= 0 && cost === 0) break;
    }
    return found;
  }

  add(key: Value, slot: number): void {
    const { heads, links } = this;
    while (links.length <= 2 * slot) links.push(-1, -1);
    const hash = hashOf(key);
    const bucket = this.bucketOf(hash);
    links[2 * slot] = hash;
    links[2 * slot + 1] = heads[bucket];
    heads[bucket] = slot;
    if (++this.size > heads.length) this.splitBucket();
  }

  /** Forgets a slot, if it is indexed here. */
  remove(slot: number): void {
    const { heads, links } = this;
    if (2 * slot >= links.length || links[2 * slot] < 0) return;
    const bucket = this.bucketOf(links[2 * slot]);
    if (heads[bucket] === slot) heads[bucket] = links[2 * slot + 1];
    else {
      let before = heads[bucket];
      while (links[2 * before + 1] !== slot) before = links[2 * before + 1];
      links[2 * before + 1] = links[2 * slot + 1];
    }
    links[2 * slot] = -1;
    this.size--;
  }

  private splitBucket(): void {
    const { heads, links, split } = this;
    const bit = this.mask + 1;
    let slot = heads[split];
    heads[split] = -1;
    heads.push(-1);
    for (let lastKept = -1, lastMoved = -1; slot >= 0; ) {
      const next = links[2 * slot + 1];
      const moves = (links[2 * slot] & bit) !== 0;
      const last = moves ? lastMoved : lastKept;
      if (last < 0) heads[moves ? split + bit : split] = slot;
      else links[2 * last + 1] = slot;
      links[2 * slot + 1] = -1;
      if (moves) lastMoved = slot;
      else lastKept = slot;
      slot = next;
    }
    if (this.split++ === this.mask) {
      this.mask = this.mask * 2 + 1;
      this.split = 0;
    }
  }
}
