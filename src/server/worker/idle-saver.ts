import { Job, Owner } from "../../computer/index.js";
import { putToSleep } from "../../site/hibernation.js";
import type { Hosted } from "./hosted.js";
import type { Worker } from "./worker.js";

/** The part of a core that putting computers to sleep may take. */
const CEILING = 0.2;

/** How many times in each `sleepAfter` the computers are looked at. */
const ROUNDS = 4;
const LONGEST_ROUND_MS = 15_000;

interface Quiet {
  /** The fuel that the computer had used by `since`, and still has. */
  readonly fuel: number;
  /** Infinity if it could not be saved, which will not change until it runs. */
  readonly since: number;
}

/** Moves the machines of long-idle computers to disk, one in each turn. Each comes back by itself, at its next event. */
export class IdleSaver extends Job {
  private readonly quiet = new WeakMap<Hosted, Quiet>();
  private readonly due = new Set<Hosted>();
  private readonly idleMs: number;
  private readonly timer: NodeJS.Timeout | undefined;

  constructor(private readonly worker: Worker) {
    super(Object.assign(new Owner(), { ceiling: CEILING }));
    this.idleMs = worker.setup.settings.sleepAfter * 1000;
    if (this.idleMs > 0) this.timer = setInterval(() => this.look(), Math.min(this.idleMs / ROUNDS, LONGEST_ROUND_MS));
  }

  get hasWork(): boolean {
    return this.due.size > 0;
  }

  runSlice(): undefined {
    const [hosted] = this.due;
    this.due.delete(hosted);
    if (!this.isDue(hosted)) return;
    const { computer } = hosted;
    try {
      if (computer.isIdle && putToSleep(this.worker.world, computer)) this.quiet.delete(hosted);
      else this.quiet.set(hosted, { fuel: computer.stats.fuel, since: Infinity });
    } catch (error) {
      this.quiet.delete(hosted);
      hosted.fault(error);
    }
  }

  close(): void {
    clearInterval(this.timer);
  }

  private look(): void {
    for (const hosted of this.worker.hosted.values()) if (this.isDue(hosted)) this.due.add(hosted);
    if (this.hasWork) this.worker.scheduler.wake(this);
  }

  private isDue(hosted: Hosted): boolean {
    const { computer } = hosted;
    if (computer.isAsleep || !hosted.isIdle) return false;
    const { fuel } = computer.stats;
    const now = computer.clock.now();
    const quiet = this.quiet.get(hosted);
    if (quiet?.fuel === fuel) return now - quiet.since >= this.idleMs;
    this.quiet.set(hosted, { fuel, since: now });
    return false;
  }
}
