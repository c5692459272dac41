/** A machine's memory account: when a census is due, and what follows from it. */
import { Census } from "./census.js";
import { createThread, resumeThread } from "./driver.js";
import { continueIn, pause, type Step, step } from "./frames.js";
import { Event, handlerOf } from "./metatables.js";
import { runStretch, type Sliced } from "./sliced.js";
import type { Table } from "./table.js";
import type { Universe } from "./universe.js";
import { NOTHING, SUSPEND } from "./values.js";
import { charge, drawFuel, endQuantum, memoryMessage, mustPause, spend, vm } from "./vm.js";

const MEBIBYTE = 2 ** 20;

/** However far off the limit is, weak tables and finalizers are seen to after about this much allocation. */
const USUAL_HEADROOM = 256 * MEBIBYTE;

/** Keeps the headroom, and any charge taken from it, a small integer for V8. */
const MAX_HEADROOM = 2 ** 30;

/** A machine close to its limit still allocates this part of it between censuses, or it would do nothing else. */
const LEAST_HEADROOM = 1 / 16;

/** A script that catches the memory error and grows to this multiple of its limit is stopped. */
const FATAL_EXCESS = 1.25;

/** The fuel that answering `Machine.memoryUsed` may take: about a millisecond, or 2 MB of small objects. */
const GLANCE_FUEL = 100_000;

/** What a census costs before it has reached anything. */
const CENSUS_FUEL = 200;

/** What a machine may hold however full its pool is, so that the user of a full pool still has a shell. */
const POOL_FLOOR = 2 * MEBIBYTE;

/** Each machine in a pool grows by at most this, or by half, between censuses, so together they cannot go far past it. */
const POOLED_HEADROOM = 4 * MEBIBYTE;

/** What an object that has gone is taken to have weighed. */
const OBJECT_BYTES = 160;

export type Verdict = "fits" | "over" | "fatal";

/**
 * A census that has begun. Its work and the fuel for it are kept apart, so that a snapshot can finish the work early
 * and the machine still stands still for exactly as long.
 */
interface Counting {
  /** Absent once the walk is over. */
  walk?: { readonly census: Census; readonly work: Sliced };
  /** What the walk found. */
  bytes: number;
  /** Fuel that the walk has used, and the machine has yet to pay. */
  debt: number;
}

export class Memory {
  /** Bytes found by the last census. */
  live = 0;
  /** Bytes that were alive at the census before that one, and have gone. These are what V8 finds slowest to collect. */
  discarded = 0;
  /** `vm.headroom`, while the machine is not running. */
  headroom: number;
  /** What the headroom was just after the last census. */
  granted: number;
  /** Tables that were given a metatable with `__gc`, oldest first, and those of them that have died. */
  finalizable: Table[] = [];
  due: Table[] = [];
  /** The numbers that `collectgarbage` remembers. They change nothing. */
  readonly tuning = { setpause: 200, setstepmul: 200, running: true };
  readonly limit: number;
  /** How many snapshots are being taken. They use the marks of objects, as a census does. */
  savers = 0;
  private wanted = 0;
  /** Its part of `MemoryPool.used`. */
  private pooled = 0;
  private wasOver = false;
  private readonly registered = new Set<Table>();
  private counting: Counting | undefined = undefined;
  private last = { mark: 0, objects: 0, bytes: 0 };
  private glance = { headroom: -1, live: -1, bytes: 0 };

  constructor(private readonly universe: Universe) {
    this.limit = universe.limits.memory * MEBIBYTE;
    this.granted = Math.min(this.limit, this.stride) | 0;
    this.headroom = this.granted;
  }

  /** Whether a census has begun, so that no Lua may run until it ends. */
  get isCounting(): boolean {
    return this.counting !== undefined;
  }

  /** No script goes on with more than this. */
  get fatalSize(): number {
    return this.limit * FATAL_EXCESS;
  }

  /** The error for the limit that is now the tighter one. */
  get message(): string {
    const { options, limits } = this.universe;
    return options.memoryPool && this.room < this.limit ? options.memoryPool.message : memoryMessage(limits.memory);
  }

  /** The limit, or less if the rest of its pool has left less. */
  private get room(): number {
    const pool = this.universe.options.memoryPool;
    if (!pool) return this.limit;
    return Math.min(this.limit, Math.max(pool.limit - pool.used + this.pooled, pool.floor ?? POOL_FLOOR));
  }

  /** How much may be allocated before the next census, if the limit is further off. */
  private get stride(): number {
    const { live } = this;
    return this.universe.options.memoryPool ? Math.max(POOLED_HEADROOM, live / 2) : Math.max(USUAL_HEADROOM, 4 * live);
  }

  /** Sets what the machine has drawn from its pool. */
  draw(bytes: number): void {
    const pool = this.universe.options.memoryPool;
    if (pool) pool.used += bytes - this.pooled;
    this.pooled = bytes;
  }

  /** Makes a census due, which must find room for `bytes` more. */
  demand(bytes: number): void {
    this.wanted = bytes;
    vm.headroom = -1;
  }

  watch(table: Table): void {
    if (this.registered.has(table)) return;
    this.registered.add(table);
    this.finalizable.push(table);
    charge(64);
    spend(20);
  }

  takeDue(): Table | undefined {
    const table = this.due.pop();
    if (table !== undefined) this.registered.delete(table);
    return table;
  }

  /** Works on the census. Returns nothing if the budget runs out first. */
  count(): Verdict | undefined {
    this.counting ??= this.beginCensus();
    const { counting } = this;
    for (;;) {
      if (vm.fuel <= 0 && !drawFuel()) return undefined;
      if (counting.debt === 0 && counting.walk === undefined) break;
      if (counting.debt === 0) this.walkOn(counting);
      const paid = Math.min(counting.debt, vm.fuel);
      counting.debt -= paid;
      spend(paid);
    }
    this.live = counting.bytes + this.hostBytes();
    this.counting = undefined;
    endQuantum();

    this.draw(this.live);
    const { live, room: limit, wanted, wasOver } = this;
    const over = live + wanted > limit;
    // It is taken at once, so that several machines are not each promised the same room.
    if (!over) this.draw(live + wanted);
    // Twice what is wanted, since the call that is retried may reserve more than once.
    const least = limit * LEAST_HEADROOM + (over ? 0 : 2 * wanted);
    this.granted = Math.min(Math.max(Math.min(limit - live, this.stride), least), MAX_HEADROOM) | 0;
    vm.headroom = this.granted;
    this.wanted = 0;
    this.wasOver = live > limit;
    if (!over) return "fits";
    return wasOver && live > limit * FATAL_EXCESS ? "fatal" : "over";
  }

  /** Does the rest of the work of a census that has begun, which a snapshot cannot hold. */
  *finishWalk(): Sliced {
    while (this.counting?.walk !== undefined) {
      this.walkOn(this.counting);
      yield;
    }
  }

  /** The last census plus everything allocated since, as the collector of any other Lua would report it. */
  estimate(headroom: number): number {
    return this.live + (this.granted - headroom);
  }

  /** Measures a small heap at once, in a way that Lua cannot see, and estimates a large one. */
  measure(): number {
    const { headroom, live } = this;
    // The marks of objects are then in use, and an estimate would have all the garbage that has made the census due.
    if (this.isCounting || this.savers > 0) return Math.max(this.glance.bytes, live);
    if (this.glance.headroom !== headroom || this.glance.live !== live) {
      const bytes = this.universe.ropes.areAllPaid ? this.countQuickly() : undefined;
      this.glance = { headroom, live, bytes: bytes ?? Math.min(this.estimate(headroom), this.limit) };
    }
    return this.glance.bytes;
  }

  /** Call `finishWalk` first. */
  save() {
    const { live, headroom, granted, finalizable, due, tuning, wanted, wasOver, isCounting, limit } = this;
    const counting = this.counting && { bytes: this.counting.bytes, debt: this.counting.debt };
    return {
      account: { live, headroom, granted, finalizable, due, tuning, wanted, wasOver, counting },
      isCounting,
      limit,
    };
  }

  /** A lower limit than before brings a census forward. One that was under way in format 1 starts again. */
  *restore({ account, isCounting, limit }: ReturnType<Memory["save"]>): Sliced {
    for (const tables of [account.finalizable, account.due]) {
      for (const table of tables) {
        this.registered.add(table);
        spend(8);
        if (vm.fuel <= 0) yield;
      }
    }
    Object.assign(this, account);
    this.draw(this.live);
    if (isCounting) this.counting ??= this.beginCensus();
    if (this.limit < limit) this.headroom = -1;
  }

  private beginCensus(): Counting {
    const census = new Census(this.universe, true, this.last.mark);
    return { walk: { census, work: census.run() }, bytes: 0, debt: CENSUS_FUEL };
  }

  private walkOn(counting: Counting): void {
    const { census, work } = counting.walk as NonNullable<Counting["walk"]>;
    const { next, used } = runStretch(work);
    counting.debt += used;
    if (!next.done) return;
    const { bytes, mark, objects, survivors } = census;
    this.discarded = Math.max(this.last.bytes - bytes, (this.last.objects - survivors) * OBJECT_BYTES, 0);
    this.last = { mark, objects, bytes };
    if (census.hasReadAll) this.universe.ropes.clear();
    counting.bytes = bytes;
    counting.walk = undefined;
  }

  private countQuickly(): number | undefined {
    const census = new Census(this.universe, false);
    return runStretch(census.run(), GLANCE_FUEL).next.done ? census.bytes + this.hostBytes() : undefined;
  }

  private hostBytes(): number {
    return this.universe.options.hostBytes?.() ?? 0;
  }
}

/** Each finalizer runs on a coroutine of its own, so one that fails or yields only ends itself. */
export const runFinalizers: Step<undefined> = step("finalize", () => {
  const { memory } = vm.universe;
  for (let table = memory.takeDue(); table !== undefined; table = memory.takeDue()) {
    spend(20);
    const result = resumeThread(createThread(handlerOf(table, Event.Gc)), table, false);
    if (result === SUSPEND) return continueIn(runFinalizers, undefined);
    if (mustPause()) return pause(runFinalizers, undefined);
  }
  return NOTHING;
});
