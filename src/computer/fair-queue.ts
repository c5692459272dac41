import { Heap, type HeapItem } from "../base/heap.js";

/**
 * How many milliseconds of CPU something that has just woken may borrow. It is large enough that a garbage collection
 * which happens to fall in its slice does not send it behind every busy loop. The loan is repaid, so shares stay fair.
 */
export const LOAN_MS = 100;

/**
 * For how many slices after waking it may borrow. That is enough to answer a key even with cold code on a busy core,
 * and there is little in it to game: among borrowers too, whoever has had least goes first.
 */
const HURRIED_SLICES = 16;

/** Something that competes for the CPU. */
export class Contender implements HeapItem {
  key = 0;
  position = -1;
  /** The CPU time that it has been charged, in milliseconds. Only differences within one queue mean anything. */
  spent = 0;
  hurriedSlices = 0;
  /** Whether a person is waiting for it. It may then borrow twice as much, to go ahead of all that events have woken. */
  isFavoured = false;

  get loanMs(): number {
    return this.hurriedSlices === 0 ? 0 : this.isFavoured ? 2 * LOAN_MS : LOAN_MS;
  }
}

/** A queue that serves whoever has had least, and those that have just woken before those that kept running. */
export class FairQueue<Item extends Contender> {
  private readonly heap = new Heap<Item>();
  /** What those that kept running have been charged. A sleeper starts from here, so sleep cannot be saved up. */
  private level = 0;

  get size(): number {
    return this.heap.size;
  }

  /** Whether the next to be served has just woken. */
  get isHurried(): boolean {
    return (this.heap.peek()?.hurriedSlices ?? 0) > 0;
  }

  get isFavoured(): boolean {
    return this.isHurried && (this.heap.peek() as Item).isFavoured;
  }

  /** Writes off what an item has had beyond the others. It must be out of the queue. */
  forgive(item: Item): void {
    item.spent = this.level;
  }

  /** Notes that an item has new work, and takes it out of the queue if it is there. `add` it afterwards. */
  hurry(item: Item): void {
    this.heap.remove(item);
    this.rejoin(item);
    item.hurriedSlices = HURRIED_SLICES;
  }

  /** Notes that an item has been away from the queue. `add` it afterwards. */
  rejoin(item: Item): void {
    item.spent = Math.max(item.spent, this.level);
  }

  add(item: Item): void {
    item.key = item.spent - item.loanMs;
    this.heap.push(item);
  }

  serve(): Item | undefined {
    const item = this.heap.pop();
    if (item === undefined) return undefined;
    if (item.hurriedSlices > 0) item.hurriedSlices--;
    // With nobody else waiting, there is nobody to repay.
    this.level = Math.max(this.level, this.heap.size === 0 ? item.spent : item.key);
    return item;
  }
}
