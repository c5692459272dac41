/**
 * Shares one thread between any number of computers.
 *
 * Owners take turns by the CPU they have had, divided by their weight, and so do each owner's computers, so fifty
 * busy computers get their owner no more than one would. Only computers with something to do are in any queue.
 */

import { type Appointment, type Clock, RealClock, stopwatch, VirtualClock } from "../base/clock.js";
import { CpuStopwatch } from "../base/cpu-stopwatch.js";
import { Meter } from "../base/meter.js";
import { platform } from "../base/platform.js";
import type { Budget } from "../lua/index.js";
import { Contender, FairQueue } from "./fair-queue.js";
import type { Witness } from "./witness.js";

/** The length of a slice. Switching costs a few microseconds, and an event waits about this long for a busy loop. */
const SLICE_MS = 1;

/** Fuel in one millisecond of virtual time. */
export const FUEL_PER_MS = 100_000;

/** An owner with a ceiling may use at once what it would have been allowed over this long. */
const CEILING_WINDOW_MS = 250;

/** Someone among whose computers one share of the CPU is divided. An owner belongs to one scheduler. */
export class Owner extends Contender {
  readonly jobs = new FairQueue<Job>();
  /** The most that it may use, as a fraction of the thread, even if nobody else wants the rest. */
  ceiling = Infinity;
  /** The CPU time of all its turns. */
  cpuMs = 0;
  /** Holds it to its ceiling. It rests while it is in debt. */
  meter: Meter | undefined;
  rest: Appointment | undefined;
  /** The longest that others have kept it from starting on an event, in CPU time. Whoever reads it resets it. */
  longestWaitMs = 0;
  wokenAt: number | undefined;

  /** @param weight An owner of weight 2 gets twice the CPU of an owner of weight 1. It may be changed at any time. */
  constructor(public weight = 1) {
    super();
  }
}

/** What a job may use in one go. Under a virtual clock it subtracts its fuel here, since fuel is what moves time. */
export class Slice implements Budget {
  fuel = Infinity;
  deadline = 0;
  readonly expired = (): boolean => stopwatch() >= this.deadline;
}

/** Something that runs in slices. */
export abstract class Job extends Contender {
  /** Whether it is in its owner's queue, having its turn, or waiting for a promise. */
  scheduled = false;

  constructor(readonly owner: Owner) {
    super();
  }

  abstract get hasWork(): boolean;

  /** Works until the slice is used or there is nothing left. It runs no more until a promise it returns resolves. */
  abstract runSlice(slice: Slice): Promise<void> | undefined;
}

export class Scheduler {
  /** The owner of every computer that was given none. */
  readonly defaultOwner = new Owner();
  readonly cpu = new CpuStopwatch();
  /** The real time of a slice. A longer one suits a process in which nobody waits. */
  sliceMs = SLICE_MS;
  private readonly owners = new FairQueue<Owner>();
  private readonly virtualClock: VirtualClock | undefined;
  private readonly slice = new Slice();
  /** The job whose turn it is. Under a virtual clock a turn is a fixed amount of fuel, and may outlast a slice. */
  private current: Job | undefined;
  /** When the last run of slices began, in CPU time, unless the thread has been idle since. */
  private busySince: number | undefined;
  private freezes = 0;
  private blocked = 0;
  private expected = 0;
  private pumping = false;
  private closed = false;
  private deadline = Infinity;
  private readonly idleListeners = new Set<() => void>();

  /** @param clock The one that computers see, if a witness keeps that in step with `pace`. */
  constructor(
    pace: Clock = new RealClock(),
    readonly witness?: Witness,
    readonly clock = pace,
  ) {
    this.virtualClock = pace instanceof VirtualClock ? pace : undefined;
    if (this.virtualClock) this.virtualClock.onChange = () => this.pumpSoon();
  }

  /** Whether every run is the same, so that nothing may depend on how long anything really takes. */
  get isRepeatable(): boolean {
    return this.virtualClock?.repeatable ?? false;
  }

  /** Whether nothing will ever happen again without input: nothing runs, and no timer or outside work is pending. */
  get isStuck(): boolean {
    return this.isIdle && this.expected === 0 && !this.clock.hasAppointments;
  }

  /** Notes that a job has work. */
  wake(job: Job): void {
    if (job.scheduled) return;
    const { owner } = job;
    // An event from outside is seen only between runs of slices, so it may have come as the last one began.
    if (owner.jobs.size === 0 && owner !== this.current?.owner) owner.wokenAt = this.busySince;
    job.scheduled = true;
    job.isFavoured = false;
    owner.jobs.hurry(job);
    owner.jobs.add(job);
    this.owners.hurry(owner);
    if (owner !== this.current?.owner) this.enqueue(owner);
    this.pumpSoon();
  }

  /**
   * For a job that a person has just given input. It goes first among its owner's, whatever it has had, and its owner
   * goes ahead of those whose programs merely wake often.
   */
  favour(job: Job): void {
    const { owner } = job;
    if (job.position < 0 || this.current) return;
    job.isFavoured = owner.isFavoured = true;
    owner.jobs.hurry(job);
    owner.jobs.forgive(job);
    owner.jobs.add(job);
    this.owners.hurry(owner);
    this.enqueue(owner);
    this.pumpSoon();
  }

  /**
   * Notes work outside the computers that will end in an event, until the returned function is called.
   * With `stopsClock`, a virtual clock stands still meanwhile, so that no timeout wins against the real world.
   */
  expectEvent({ stopsClock }: { readonly stopsClock: boolean }): () => void {
    const held = stopsClock ? this.virtualClock : undefined;
    let over = false;
    this.expected++;
    held?.hold();
    return () => {
      if (over) return;
      over = true;
      this.expected--;
      held?.release();
      this.pumpSoon();
    };
  }

  /** Calls back each time that every computer has come to wait for an event. Returns a function that stops it. */
  onIdle(listener: () => void): () => void {
    this.idleListeners.add(listener);
    return () => this.idleListeners.delete(listener);
  }

  /** Resolves once every computer is waiting for an event, and a virtual clock has gone as far as it can. */
  idle(): Promise<void> {
    return new Promise((resolve) => {
      const stop = this.onIdle(() => {
        stop();
        resolve();
      });
      this.pumpSoon();
    });
  }

  /** Starts no slice until the returned function has been called, which must be done once. */
  freeze(): () => void {
    this.freezes++;
    return () => {
      this.freezes--;
      this.pumpSoon();
    };
  }

  /** Starts no slice after a time on the `stopwatch`, until it is given a later one. */
  runUntil(deadline: number): void {
    this.deadline = deadline;
    this.pumpSoon();
  }

  /** Runs nothing ever again. */
  close(): void {
    this.closed = true;
  }

  private get isIdle(): boolean {
    return this.current === undefined && this.owners.size === 0 && this.blocked + this.freezes === 0;
  }

  private pumpSoon(): void {
    if (this.pumping) return;
    this.pumping = true;
    platform.nextTurn(this.pump);
  }

  /** Runs jobs for one slice's time in all, then gives the event loop a turn, which is when input and timers arrive. */
  private readonly pump = (): void => {
    const start = stopwatch();
    const end = start + this.sliceMs;
    this.busySince = this.cpu.read(start);
    let more = true;
    for (let now = start, isFirst = true; more && now < end; isFirst = false) {
      if (this.closed) return;
      // What a woken computer has drawn or sent goes out before a busy one has its slice.
      if (!isFirst && this.owners.size > 0 && !this.owners.isHurried) break;
      if (this.freezes > 0 || now >= this.deadline) more = false;
      else if (this.current || this.beginTurn()) now = this.runCurrent(now);
      else if (this.virtualClock?.jump()) now = stopwatch();
      else more = false;
    }
    this.pumping = false;
    if (!more) this.busySince = undefined;
    if (more) this.pumpSoon();
    else if (this.isIdle) for (const listener of [...this.idleListeners]) listener();
  };

  private beginTurn(): boolean {
    this.current = this.owners.serve()?.jobs.serve();
    if (this.virtualClock) this.slice.fuel = SLICE_MS * FUEL_PER_MS;
    return this.current !== undefined;
  }

  /** Gives the current job one slice that starts at `start`, and returns the time at its end. */
  private runCurrent(start: number): number {
    const { slice, virtualClock } = this;
    const job = this.current as Job;
    slice.deadline = start + this.sliceMs;
    const cpuBefore = this.cpu.read(start);
    const { owner } = job;
    if (owner.wokenAt !== undefined) owner.longestWaitMs = Math.max(owner.longestWaitMs, cpuBefore - owner.wokenAt);
    owner.wokenAt = undefined;
    const ready = job.runSlice(slice);
    const end = stopwatch();

    if (ready && this.isRepeatable) ready.then(this.freeze());
    else if (!virtualClock) this.endTurn(job, this.cpu.read(end) - cpuBefore, ready);
    else if (ready || slice.fuel <= 0 || !job.hasWork) {
      const used = SLICE_MS - slice.fuel / FUEL_PER_MS;
      virtualClock.advance(used);
      this.endTurn(job, used, ready);
    }
    return end;
  }

  private endTurn(job: Job, milliseconds: number, ready: Promise<void> | undefined): void {
    const { owner } = job;
    this.current = undefined;
    job.spent += milliseconds;
    owner.spent += milliseconds / owner.weight;
    if (ready) this.blockUntil(job, ready);
    else if (job.hasWork) owner.jobs.add(job);
    else job.scheduled = false;
    owner.cpuMs += milliseconds;
    if (owner.ceiling !== Infinity) {
      owner.meter ??= new Meter(CEILING_WINDOW_MS, () => this.clock.now());
      owner.meter.spend(milliseconds / owner.ceiling);
    }
    // The loan is for answering events. If busy loops spent it, there would be none left for the next key.
    if (!owner.jobs.isHurried) owner.hurriedSlices = 0;
    owner.isFavoured = owner.jobs.isFavoured;
    if (owner.jobs.size > 0) this.enqueue(owner);
  }

  /** Queues an owner that has work, or lets it rest until its ceiling allows more. Its loan counts here too. */
  private enqueue(owner: Owner): void {
    owner.rest?.cancel();
    owner.rest = undefined;
    const restMs = (owner.meter?.debtMs ?? 0) - owner.loanMs / owner.ceiling;
    if (owner.ceiling === Infinity || restMs <= 0) this.owners.add(owner);
    else {
      owner.wokenAt = undefined;
      owner.rest = this.clock.after(restMs, () => {
        owner.rest = undefined;
        this.owners.rejoin(owner);
        this.owners.add(owner);
        this.pumpSoon();
      });
    }
  }

  private blockUntil(job: Job, ready: Promise<void>): void {
    const done = this.expectEvent({ stopsClock: true });
    this.blocked++;
    ready.then(() => {
      this.blocked--;
      job.scheduled = false;
      this.wake(job);
      done();
    });
  }
}
