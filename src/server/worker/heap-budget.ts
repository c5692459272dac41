import { constants, PerformanceObserver } from "node:perf_hooks";
import { setTimeout as sleep } from "node:timers/promises";
import { getHeapStatistics } from "node:v8";
import { HEAP_SHARES } from "../hosting/heap-shares.js";

/** After an attempt to make room has failed, nobody waits for another for this long, unless a computer goes idle. */
const RETRY_MS = 1000;

export interface HeapBudgetOptions {
  /** Where V8 would end the process. */
  readonly limitBytes: number;
  /** Frees some memory, by sleep or by a move. Answers whether it could. */
  freeSome(): Promise<boolean>;
  /** The computer that `freeSome` would put to sleep. */
  nextToSleep(): object | undefined;
  /** Has every machine counted before it runs on. */
  recount(): void;
}

/**
 * How full a worker's heap really is.
 *
 * Only a full collection tells, and those are rare. So in between it goes by what the machines have counted, plus
 * whatever the last collection found beyond that.
 */
export class HeapBudget {
  /** Whether the last collection left so much that even small machines must not grow. */
  isCritical = false;
  private counted = 0;
  /** The most that was counted since the last collection, which may have kept what was dropped while it ran. */
  private peak = 0;
  private readonly startBytes = getHeapStatistics().used_heap_size;
  private uncounted = this.startBytes;
  private freeing: Promise<void> | undefined;
  private resting: Promise<void> | undefined;
  private leftAwake: object | undefined;
  private readonly observer = new PerformanceObserver((list) => {
    const kinds = list.getEntries().map((entry) => (entry as { detail?: { kind?: number } }).detail?.kind);
    if (kinds.includes(constants.NODE_PERFORMANCE_GC_MAJOR)) this.collected();
  });

  constructor(private readonly options: HeapBudgetOptions) {
    this.observer.observe({ entryTypes: ["gc"] });
  }

  get limitBytes(): number {
    return this.options.limitBytes;
  }

  get usedBytes(): number {
    const estimate = this.counted + this.uncounted;
    // A machine that has dropped what it held and gone idle is not counted again, but the heap may show it.
    return estimate < this.limitBytes * HEAP_SHARES.crowded
      ? estimate
      : Math.min(estimate, getHeapStatistics().used_heap_size);
  }

  /** What is left below a share of the limit. It is negative above it. */
  roomBelow(share: keyof typeof HEAP_SHARES): number {
    return this.limitBytes * HEAP_SHARES[share] - this.usedBytes;
  }

  count(change: number): void {
    this.counted += change;
    this.peak = Math.max(this.peak, this.counted);
  }

  /** Tries to make room for `bytes` more in a heap that they would leave crowded. Gives a promise while it tries. */
  makeRoom(bytes: number): Promise<void> | undefined {
    if (this.roomBelow("crowded") >= bytes) return undefined;
    if (this.resting && (this.options.nextToSleep() ?? this.leftAwake) === this.leftAwake) return undefined;
    this.freeing ??= this.free().finally(() => {
      this.freeing = undefined;
    });
    return this.freeing;
  }

  /** Gives a promise, and is to be asked again after it, until a machine of this size may boot or wake. */
  waitForRoom(bytes: number): Promise<void> | undefined {
    if (this.roomBelow("reserve") >= bytes) return undefined;
    return this.makeRoom(bytes) ?? this.resting;
  }

  /** Whether a machine of this size does not fit, and an attempt to make room has just failed. */
  lacksRoomFor(bytes: number): boolean {
    return this.resting !== undefined && this.roomBelow("reserve") < bytes;
  }

  close(): void {
    this.observer.disconnect();
  }

  private async free(): Promise<void> {
    while (await this.options.freeSome()) if (this.roomBelow("crowded") >= 0) return;
    this.leftAwake = this.options.nextToSleep();
    this.resting = sleep(RETRY_MS).then(() => {
      this.resting = undefined;
    });
  }

  private collected(): void {
    const live = getHeapStatistics().used_heap_size;
    this.uncounted = Math.max(live - this.peak, this.startBytes);
    this.peak = this.counted;
    this.isCritical = live > this.limitBytes * HEAP_SHARES.reserve;
    if (live > this.limitBytes * HEAP_SHARES.full) this.options.recount();
    void this.makeRoom(0);
  }
}
