import { Chains, hashString, isLong } from "./chains.js";
import type { Gaps } from "./gaps.js";
import type { Slots } from "./slots.js";
import type { Value } from "./values.js";

/** Up to this many keys are searched in order, which is as fast as hashing and far smaller. */
const UNINDEXED_KEYS = 8;

/** A `Map` weighs several times what the keys do, so up to this many short keys get one only once they are in demand. */
const UNMAPPED_KEYS = 160;
const UNMAPPED_LENGTH = 24;

/** Doubling a `Map` of this size blocks for about 2 ms. The keys of later slots go to the chains. */
const MAP_LIMIT = 2 ** 15;

/**
 * An emptied slot waits for this many others before it is used again. A loop that clears the key it is visiting and
 * adds another is not valid Lua, but it works in the game, and `next` still has to find the cleared key.
 */
const REUSE_DELAY = 8;

/** What is left of a long key whose value is nil. No Lua string is equal to it, since it starts beyond a byte. */
export const remnantOf = (key: string): string => `\u0100${hashString(key)}`;

/** The keys of one table that has no shared shape, and the way from each key to its slot. */
export class Dictionary {
  /** How many of the keys are numbers. */
  numberKeys = 0;
  /** See `Table.setReadOnly`. It is kept here so that other tables do not pay for it. */
  readOnly = false;
  /** The table's long runs of nil, once a traversal has passed one. */
  gaps: Gaps | undefined = undefined;
  private longKeys = 0;
  private map: Map<Value, number> | undefined = undefined;
  private chains: Chains | undefined = undefined;
  private indexed = false;
  private searches = 0;
  /** Where the search for emptied slots has got to, and those that it has found. */
  private cursor = 0;
  private emptied: number[] | undefined = undefined;

  /** @param keys The key of each slot, or `undefined` for a slot that has lost its key. */
  constructor(readonly keys: Value[]) {
    for (const key of keys) this.tally(key, 1);
    if (keys.length > UNINDEXED_KEYS || this.longKeys > 0) this.buildIndex();
  }

  /** Whether there is nothing to it but its keys. */
  get isPlain(): boolean {
    return !this.readOnly && this.gaps === undefined && this.cursor === 0 && !this.emptied?.length;
  }

  /** How far the search for emptied slots has got, for a snapshot. */
  get recycling(): number[] {
    return [this.cursor, ...(this.emptied ?? [])];
  }

  set recycling([cursor, ...emptied]: number[]) {
    this.cursor = cursor;
    this.emptied = emptied.length === 0 ? undefined : emptied;
  }

  /** The key's slot, or -1. */
  find(key: Value): number {
    if (this.indexed === false) return key === undefined ? -1 : this.keys.indexOf(key);
    if (typeof key === "number") return this.findNumber(key);
    if (!isLong(key)) {
      if (this.map === undefined && this.maySearch(key)) return key === undefined ? -1 : this.keys.indexOf(key);
      const slot = (this.map ?? this.buildMap()).get(key);
      if (slot !== undefined) return slot;
      if (this.keys.length <= MAP_LIMIT || key === undefined) return -1;
    } else if (this.longKeys === 0) return -1;
    this.chains ??= new Chains(this.keys);
    return this.chains.find(key);
  }

  findNumber(key: number): number {
    if (this.numberKeys === 0) return -1;
    return this.chains === undefined ? this.keys.indexOf(key) : this.chains.findNumber(key);
  }

  /** Gives a new key either the next slot or one from `takeEmptied`. A slot that has lost its key is given nil. */
  add(key: Value, slot: number): void {
    if (!this.indexed && (slot === UNINDEXED_KEYS || isLong(key))) this.buildIndex();
    this.keys[slot] = key;
    this.tally(key, 1);
    if (this.indexed && key !== undefined) this.index(key, slot);
  }

  remove(slot: number): void {
    const key = this.keys[slot];
    this.keys[slot] = undefined;
    this.tally(key, -1);
    if (typeof key !== "number" && !isLong(key)) this.map?.delete(key);
    this.chains?.remove(slot);
  }

  /** Lets go of the bytes of a long key whose value is nil. A traversal that stands there goes on by its remnant. */
  release(slot: number): void {
    const remnant = remnantOf(this.keys[slot] as string);
    const earlier = this.find(remnant);
    if (earlier >= 0) this.remove(earlier);
    this.remove(slot);
    this.add(remnant, slot);
  }

  /** A slot whose value is nil, stripped of its key, or -1. Each call looks at two more slots, so none is slow. */
  takeEmptied(table: Slots): number {
    this.emptied ??= [];
    const { emptied } = this;
    for (let probes = 0; probes < 2 && emptied.length <= REUSE_DELAY; probes++) {
      this.cursor = this.cursor + 1 < this.keys.length ? this.cursor + 1 : 0;
      if (table.valueIn(this.cursor) === undefined) emptied.push(this.cursor);
    }
    if (emptied.length <= REUSE_DELAY) return -1;
    const slot = emptied.shift() as number;
    if (table.valueIn(slot) !== undefined) return -1;
    this.remove(slot);
    return slot;
  }

  private tally(key: Value, change: number): void {
    if (typeof key === "number") this.numberKeys += change;
    else if (isLong(key)) this.longKeys += change;
  }

  /** Filling a table takes a search for each key, so those do not count as demand. */
  private maySearch(key: Value): boolean {
    const { length } = this.keys;
    if (length > UNMAPPED_KEYS || (typeof key === "string" && key.length > UNMAPPED_LENGTH)) return false;
    return ++this.searches <= 2 * length;
  }

  private buildMap(): Map<Value, number> {
    const map = new Map<Value, number>();
    for (let slot = 0; slot < Math.min(this.keys.length, UNMAPPED_KEYS); slot++) {
      const key = this.keys[slot];
      if (key !== undefined && typeof key !== "number" && !isLong(key)) map.set(key, slot);
    }
    this.map = map;
    return map;
  }

  private buildIndex(): void {
    this.indexed = true;
    this.keys.forEach((key, slot) => {
      if (key !== undefined) this.index(key, slot);
    });
  }

  private index(key: Value, slot: number): void {
    if (typeof key !== "number" && !isLong(key) && slot < MAP_LIMIT) {
      (this.map ?? (slot < UNMAPPED_KEYS ? undefined : this.buildMap()))?.set(key, slot);
    } else {
      this.chains ??= new Chains(this.keys);
      this.chains.add(key, slot);
    }
  }
}
