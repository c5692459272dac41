/** Lists of the places at which something is due. Times are the world's ticks. */
import { Heap, type HeapItem } from "../base/heap.js";
import type { Position } from "./position.js";
import { positionKey, positionOfKey } from "./position.js";
import { PositionMap } from "./position-map.js";
import { fractionOf, hashAt, mix, Salt } from "./random.js";
import type { Shelves } from "./shelves.js";

interface Entry extends HeapItem {
  readonly at: Position;
}

const entryOf = (at: Position, time: number): Entry => ({ at, key: time, position: -1 });

/** It is stored. Each place is in it at most once, and those due in one tick keep the order in which they were added. */
export class Agenda {
  private readonly heap = new Heap<Entry>();
  private readonly entries = new PositionMap<Entry>();
  private added = 0;

  constructor(
    private readonly shelves: Shelves,
    private readonly kind: string,
  ) {
    const stored = [...shelves.read<readonly [time: number, order: number]>(kind)].sort((a, b) => a[1][1] - b[1][1]);
    for (const [key, [time, order]] of stored) {
      this.enter(positionOfKey(key), time);
      this.added = order;
    }
  }

  get size(): number {
    return this.heap.size;
  }

  /** When the first is due. */
  get next(): number {
    return this.heap.peek()?.key ?? Infinity;
  }

  get first(): Position {
    return (this.heap.peek() as Entry).at;
  }

  has(position: Position): boolean {
    return this.entries.get(position) !== undefined;
  }

  /** Does nothing, and answers false, if the place is due by then already. */
  add(position: Position, time: number): boolean {
    const earlier = this.entries.get(position);
    if (earlier && earlier.key <= time) return false;
    if (earlier) this.heap.remove(earlier);
    this.enter(position, time);
    this.shelves.put(this.kind, positionKey(position), [time, ++this.added]);
    return true;
  }

  remove(position: Position): void {
    const entry = this.entries.get(position);
    if (!entry) return;
    this.heap.remove(entry);
    this.entries.set(position, undefined);
    this.shelves.put(this.kind, positionKey(position), undefined);
  }

  takeFirst(): Position {
    const { at } = this.heap.peek() as Entry;
    this.remove(at);
    return at;
  }

  private enter(position: Position, time: number): void {
    const entry = entryOf(position, time);
    this.entries.set(position, entry);
    this.heap.push(entry);
  }
}

const SPELL_TICKS = 16;

/**
 * The places that have random ticks. A large field has too many for a heap to stay in the processor's caches, so each
 * waits in a plain list until its spell of time is the first.
 */
export class RandomTicks {
  private readonly members = new PositionMap<true>();
  /** By spell, the time and the coordinates of each place, in one list of numbers. */
  private readonly lists = new Map<number, number[]>();
  private readonly spells = new Heap<HeapItem>();
  private readonly near = new Heap<Entry>();
  /** Places that are due in this spell or before are in `near`. */
  private opened = -Infinity;

  /** When the first is due. */
  get next(): number {
    if (this.near.size === 0) this.openFirst();
    return this.near.peek()?.key ?? Infinity;
  }

  /** Answers whether the place is new. If so, it needs a time. */
  admit(position: Position): boolean {
    if (this.members.get(position)) return false;
    this.members.set(position, true);
    return true;
  }

  dismiss(position: Position): void {
    this.members.set(position, undefined);
  }

  add(position: Position, time: number): true {
    const spell = Math.floor(time / SPELL_TICKS);
    if (spell <= this.opened) this.near.push(entryOf(position, time));
    else this.listOf(spell).push(time, position[0], position[1], position[2]);
    return true;
  }

  /** Only after `next`. The place must then be given another time, or be dismissed. */
  takeFirst(): Position {
    return (this.near.pop() as Entry).at;
  }

  private listOf(spell: number): number[] {
    const list = this.lists.get(spell) ?? [];
    if (list.length > 0) return list;
    this.lists.set(spell, list);
    this.spells.push({ key: spell, position: -1 });
    return list;
  }

  private openFirst(): void {
    const first = this.spells.pop();
    if (!first) return;
    const list = this.lists.get(first.key) as number[];
    this.lists.delete(first.key);
    this.opened = first.key;
    for (let index = 0; index < list.length; index += 4) {
      this.near.push(entryOf([list[index + 1] | 0, list[index + 2] | 0, list[index + 3] | 0], list[index]));
    }
  }
}

/** In each tick, the game picks three of every 4,096 blocks. */
const RANDOM_TICK_CHANCE = 3 / 4096;
const WINDOW_TICKS = 128;

/**
 * When a place next has a random tick, after a time. It has at most one in each window of time, by a function of the
 * seed, so nothing needs to be stored. The fraction orders the places within a tick.
 */
export function nextRandomTick(seed: number, position: Position, after: number): number {
  const hash = hashAt(seed, Salt.Schedule, position[0], position[1], position[2]);
  for (let window = Math.floor(after / WINDOW_TICKS); ; window++) {
    const wait = fractionOf(mix(mix(hash, window), window)) / RANDOM_TICK_CHANCE;
    const time = window * WINDOW_TICKS + wait;
    if (wait < WINDOW_TICKS && time > after) return time;
  }
}
