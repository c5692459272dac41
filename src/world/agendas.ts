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

/** Each place is in it at most once. */
export class Agenda {
  private readonly heap = new Heap<Entry>();
  private readonly entries = new PositionMap<Entry>();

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
    const entry = { at: position, key: time, order: 0, position: -1 };
    this.entries.set(position, entry);
    this.heap.push(entry);
    return true;
  }

  remove(position: Position): boolean {
    const entry = this.entries.get(position);
    if (!entry) return false;
    this.heap.remove(entry);
    this.entries.set(position, undefined);
    return true;
  }

  takeFirst(): Position {
    const { at } = this.heap.peek() as Entry;
    this.remove(at);
    return at;
  }
}

/** One that is stored. Places that are due in the same tick keep the order in which they were added. */
export class StoredAgenda extends Agenda {
  private added = 0;

  constructor(
    private readonly shelves: Shelves,
    private readonly kind: string,
  ) {
    super();
    const stored = [...shelves.read<readonly [time: number, order: number]>(kind)].sort((a, b) => a[1][1] - b[1][1]);
    for (const [key, [time, order]] of stored) {
      super.add(positionOfKey(key), time);
      this.added = order;
    }
  }

  override add(position: Position, time: number): boolean {
    if (!super.add(position, time)) return false;
    this.shelves.put(this.kind, positionKey(position), [time, ++this.added]);
    return true;
  }

  override remove(position: Position): boolean {
    if (!super.remove(position)) return false;
    this.shelves.put(this.kind, positionKey(position), undefined);
    return true;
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
