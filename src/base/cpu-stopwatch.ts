import { platform } from "./platform.js";

/** Asking for CPU time is a system call, so less real time than this is taken to have been spent running. */
const TRUSTED_MS = 0.5;

/** Windows adds to a process's CPU time only this often, so what one reading has over is kept for the next. */
const COARSEST_STEP_MS = 16;

/**
 * Counts the time in which this process ran. It stands still while the process is suspended or waits for a core.
 * However many threads are busy, it never goes faster than real time.
 */
export class CpuStopwatch {
  private total = 0;
  private checkedAt = platform.now();
  private countedCpu = platform.cpuTime();
  private last = 0;

  /** @param now The time on the `stopwatch`. */
  read(now: number): number {
    if (now - this.checkedAt >= TRUSTED_MS) {
      const cpu = platform.cpuTime();
      const ran = Math.min(now - this.checkedAt, cpu - this.countedCpu);
      this.total += ran;
      this.countedCpu = Math.max(this.countedCpu + ran, cpu - COARSEST_STEP_MS);
      this.checkedAt = now;
    }
    this.last = Math.max(this.last, this.total + now - this.checkedAt);
    return this.last;
  }
}
