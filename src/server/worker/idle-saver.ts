import { Job, Owner, type Slice } from "../../computer/index.js";
import type { Sliced } from "../../lua/index.js";
import { putToSleep } from "../../site/hibernation.js";
import type { Hosted } from "./hosted.js";
import type { Worker } from "./worker.js";

const MIB = 2 ** 20;

/** The part of a core that putting computers to sleep may take, unless somebody is waiting for the room. */
const CEILING = 0.2;

/** How many times in each `sleepAfter` the computers are looked at. */
const ROUNDS = 4;
const LONGEST_ROUND_MS = 15_000;

/** To make room, a computer sleeps early if no timer will wake it this soon. A small one must have been quiet too. */
const WORTHWHILE_MS = 5000;
const SMALL_BYTES = MIB;

interface Quiet {
  /** The fuel that the computer had used by `since`, and still has. */
  readonly fuel: number;
  /** Infinity if it could not be saved, which will not change until it runs. */
  readonly since: number;
}

/** Moves the machines of idle computers to disk, one at a time. Each comes back by itself, at its next event. */
export class IdleSaver extends Job {
  private readonly quiet = new WeakMap<Hosted, Quiet>();
  private readonly due = new Set<Hosted>();
  private readonly idleMs: number;
  private readonly timer: NodeJS.Timeout | undefined;
  private current: { readonly hosted: Hosted; readonly steps: Sliced<boolean> } | undefined;
  private onDone: (() => void) | undefined;

  constructor(private readonly worker: Worker) {
    super(Object.assign(new Owner(), { ceiling: CEILING }));
    this.idleMs = worker.setup.settings.sleepAfter * 1000;
    if (this.idleMs > 0) this.timer = setInterval(() => this.look(), Math.min(this.idleMs / ROUNDS, LONGEST_ROUND_MS));
  }

  get hasWork(): boolean {
    return this.current !== undefined || this.due.size > 0;
  }

  /** Puts the largest idle computer to sleep ahead of its time. Answers false if there is none. */
  async sleepEarly(): Promise<boolean> {
    const hosted = this.current?.hosted ?? this.largestIdle();
    if (!hosted) return false;
    if (!this.current) this.begin(hosted);
    this.owner.ceiling = Infinity;
    this.worker.scheduler.wake(this);
    await new Promise<void>((resolve) => {
      this.onDone = resolve;
    });
    this.owner.ceiling = CEILING;
    return hosted.computer.isAsleep;
  }

  runSlice(slice: Slice): undefined {
    const [next] = this.due;
    if (!this.current && next) {
      this.due.delete(next);
      if (this.isDue(next)) this.begin(next);
    }
    while (this.current && !slice.expired()) this.advance(this.current.hosted, this.current.steps);
  }

  /** Leaves a computer awake, for someone else to save or take away. */
  spare(hosted: Hosted): void {
    this.due.delete(hosted);
    if (this.current?.hosted === hosted) this.end();
  }

  close(): void {
    clearInterval(this.timer);
    this.end();
  }

  private begin(hosted: Hosted): void {
    this.current = { hosted, steps: putToSleep(this.worker.world, hosted.computer) };
  }

  private advance(hosted: Hosted, steps: Sliced<boolean>): void {
    try {
      if (hosted.isIdle) {
        const { done, value: isAsleep } = steps.next();
        if (!done) return;
        if (!isAsleep) this.quiet.set(hosted, { fuel: hosted.computer.stats.fuel, since: Infinity });
      }
    } catch (error) {
      this.quiet.delete(hosted);
      hosted.fault(error);
    }
    this.end();
  }

  private end(): void {
    this.current?.steps.return(false);
    this.onDone?.();
    this.current = this.onDone = undefined;
  }

  private look(): void {
    for (const hosted of this.worker.hosted.values()) if (this.isDue(hosted)) this.due.add(hosted);
    if (this.hasWork) this.worker.scheduler.wake(this);
  }

  private isDue(hosted: Hosted): boolean {
    return this.quietMsOf(hosted) >= this.idleMs;
  }

  largestIdle(): Hosted | undefined {
    let largest: Hosted | undefined;
    for (const hosted of this.idleMs > 0 ? this.worker.hosted.values() : []) {
      const { timers, clock, countedBytes } = hosted.computer;
      if ((timers.nextDue ?? Infinity) < clock.now() + WORTHWHILE_MS) continue;
      if (this.quietMsOf(hosted) < (countedBytes < SMALL_BYTES ? WORTHWHILE_MS : 0)) continue;
      if (!largest || countedBytes > largest.computer.countedBytes) largest = hosted;
    }
    return largest;
  }

  /** For how long it is known to have had nothing to do. It is negative for one that cannot be put to sleep now. */
  private quietMsOf(hosted: Hosted): number {
    const { computer } = hosted;
    if (computer.isAsleep || !hosted.isIdle) return -1;
    if (computer.countedBytes > this.worker.setup.settings.sleepMemory * MIB) return -1;
    const { fuel } = computer.stats;
    const now = this.worker.scheduler.clock.now();
    const quiet = this.quiet.get(hosted);
    if (quiet?.fuel === fuel) return now - quiet.since;
    this.quiet.set(hosted, { fuel, since: now });
    return 0;
  }
}
