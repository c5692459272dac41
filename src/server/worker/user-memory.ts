import { setTimeout as sleep } from "node:timers/promises";
import { stopwatch } from "../../base/clock.js";
import { Meter } from "../../base/meter.js";
import { overLimit, type Settings } from "../../base/settings/index.js";
import type { Computer } from "../../computer/index.js";
import type { MemoryPool } from "../../lua/index.js";
import type { HeapBudget } from "./heap-budget.js";

const MIB = 2 ** 20;

/** This much of a sleeping computer does not count. The rest does, or sleep would be a way round the quota. */
const FREE_WHILE_ASLEEP = 4 * MIB;

/** What each machine may still hold in a heap that is about to overflow. An idle shell needs less. */
const CRITICAL_FLOOR = MIB / 2;

/** By default this is enough for a program that fills a computer's memory and ends. */
const SAVED_MS = 64_000;

/** At any moment a program has some garbage in use, such as a frame that it is drawing. This much of it is free. */
const PASSING_BYTES = MIB / 2;

/** A computer that waits answers no keys, so it never waits longer than this at once. */
const LONGEST_WAIT_MS = 2000;

export interface Surroundings {
  readonly heap: HeapBudget;
  computers(): readonly Computer[];
  /** What counts against them in other workers. */
  bytesElsewhere?(): number;
  /** How many users the worker has. */
  users(): number;
  /** Whether another user's computers are being kept waiting. */
  isNeighbourDelayed(): boolean;
}

/** The memory of one user's computers: what their quota allows, as far as their worker has room for it. */
export class UserMemory implements MemoryPool {
  private bytes = 0;
  /** What they held when there was last room. They keep that however full the worker gets. */
  private granted = 0;
  private hasGrown = false;
  private readonly turnover = new Meter(SAVED_MS, stopwatch);

  constructor(
    private readonly settings: Settings,
    private readonly worker: Surroundings,
  ) {}

  get used(): number {
    return this.bytes;
  }

  set used(bytes: number) {
    this.worker.heap.count(bytes - this.bytes);
    this.hasGrown ||= bytes > this.bytes + PASSING_BYTES;
    this.bytes = bytes;
    if (this.room >= 0) this.granted = bytes;
  }

  get limit(): number {
    return Math.min(this.quota, this.granted + Math.max(this.room, 0));
  }

  get floor(): number | undefined {
    return this.worker.heap.isCritical ? CRITICAL_FLOOR : undefined;
  }

  get message(): string {
    if (this.limit === this.quota) return overLimit("not enough memory", "userMemory");
    return overLimit("not enough memory: the server is full", "workerMemory");
  }

  /** Whether they drop more than `userTurnover` allows, whether or not they are being held back for it. */
  get isOverTurnover(): boolean {
    return this.turnover.debtMs > 0;
  }

  waitForRoom(bytes: number): Promise<void> | undefined {
    const wait = this.worker.heap.waitForRoom(bytes);
    if (!wait) this.granted = Math.max(this.granted, this.bytes + bytes);
    return wait;
  }

  pace(discarded: number): Promise<void> | undefined {
    const { hasGrown } = this;
    this.hasGrown = false;
    return this.paceTurnover(discarded) ?? (hasGrown ? this.worker.heap.makeRoom(0) : undefined);
  }

  /** What counts against their quota here. */
  get chargedBytes(): number {
    return this.bytes + this.sleepingBytes;
  }

  private get sleepingBytes(): number {
    return this.worker.computers().reduce((sum, each) => sum + Math.max(each.sleepingBytes - FREE_WHILE_ASLEEP, 0), 0);
  }

  private get quota(): number {
    return this.settings.userMemory * MIB - this.sleepingBytes - (this.worker.bytesElsewhere?.() ?? 0);
  }

  private get room(): number {
    const { heap, users } = this.worker;
    const isModest = this.bytes < heap.limitBytes / (4 * users());
    return heap.roomBelow(isModest ? "reserve" : "full");
  }

  /**
   * What is kept a while and then dropped makes V8 collect the whole heap, which can delay every computer in the
   * worker. While it does, a user who does much of that waits. Short-lived garbage, and what stays, cost nothing here.
   */
  private paceTurnover(discarded: number): Promise<void> | undefined {
    const { turnover, settings, worker } = this;
    const computers = Math.max(worker.computers().length, 1);
    const costMs = (1000 * Math.max(discarded - PASSING_BYTES, 0)) / (settings.userTurnover * MIB);
    // A debt that waiting cannot repay would outlast the program that ran it up.
    if (turnover.debtMs < LONGEST_WAIT_MS * computers) turnover.spend(costMs);
    // A computer waits in proportion to its own part, so a shell stays quick beside its user's hog.
    const waitMs = Math.min(turnover.debtMs, costMs * computers, LONGEST_WAIT_MS);
    return waitMs >= 1 && worker.isNeighbourDelayed() ? sleep(waitMs) : undefined;
  }
}
