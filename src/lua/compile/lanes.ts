/**
 * Compiles source while its script waits. Each lane does one job at a time. Most Lua takes less long than starting a
 * worker, so the first lane works in slices on this thread. It and the quick worker soon give up, so that no source can
 * hold them for long, and only what they gave up on goes to the next.
 */

import { CpuStopwatch } from "../../base/cpu-stopwatch.js";
import { LONGEST_TIMER_MS, platform, type Thread } from "../../base/platform.js";
import type { Translated, Translation } from "../dialect/translate.js";
import type { Parsed } from "./parse.js";
import type { Limited, Supervised } from "./supervisor.js";
import { ThisThread } from "./this-thread.js";

/** These bound what the compiler cannot pause in, such as hashing a string or growing a list, to a few milliseconds. */
const LONGEST_ON_THIS_THREAD = 2 ** 20;
const EFFORT_ON_THIS_THREAD = 16_000_000;

/** A few tenths of a second of the worst source. */
const QUICK_EFFORT = 40_000_000;

/** An idle worker holds on to its heap, and a new one takes some tens of milliseconds to start. */
const IDLE_MS = 5000;

/** Stands for a machine. The one that has had least of the lanes' time goes first. */
export interface Owner {
  offloadedMs: number;
}

export interface Request extends Limited {
  /** Asks for a dialect's source as Lua, instead of Lua as bytecode. */
  readonly translation?: Translation;
}

type ParseResult = Supervised<Parsed | Translated>;

export interface Job extends Omit<Request, "effort"> {
  /** Seconds of CPU that the parser may take. Time in the queue does not count. */
  readonly compileTime: number;
  readonly owner: Owner;
}

export interface Reply {
  readonly result: ParseResult;
  /** Timed by the worker, since the main thread may be slow to hear of it. */
  readonly milliseconds: number;
}

class Lane {
  private worker: Thread | undefined;
  private cancelIdleTimer: (() => void) | undefined;
  private busy = false;
  private readonly queue: { readonly job: Job; readonly finish: (result: ParseResult) => void }[] = [];

  constructor(
    private readonly effort: number,
    private readonly usesWorker: boolean,
  ) {}

  submit(job: Job): Promise<ParseResult> {
    return new Promise((finish) => {
      this.queue.push({ job, finish });
      if (!this.busy) void this.drain();
    });
  }

  private async drain(): Promise<void> {
    this.busy = true;
    this.cancelIdleTimer?.();
    while (this.queue.length > 0) {
      const next = this.queue.reduce((best, entry) =>
        entry.job.owner.offloadedMs < best.job.owner.offloadedMs ? entry : best,
      );
      this.queue.splice(this.queue.indexOf(next), 1);
      next.finish(await this.run(next.job));
    }
    this.busy = false;
    this.cancelIdleTimer = platform.setTimer(IDLE_MS, () => this.stop(), { background: true });
  }

  private async run({ compileTime, owner, ...request }: Job): Promise<ParseResult> {
    let cancelDeadline: (() => void) | undefined;
    try {
      this.worker ??= (this.usesWorker && (await platform.startCompiler())) || new ThisThread();
      const { worker } = this;
      const cpu = new CpuStopwatch();
      const usedMs = (): number => (worker instanceof ThisThread ? worker.usedMs : cpu.read(platform.now()));
      const asked = worker.ask({ ...request, effort: this.effort } satisfies Request) as Promise<Reply>;
      const deadline = new Promise<void>(function check(resolve) {
        const leftMs = Math.min(Math.ceil(compileTime * 1000 - usedMs()), LONGEST_TIMER_MS);
        if (leftMs <= 0) resolve();
        else cancelDeadline = platform.setTimer(leftMs, () => check(resolve));
      });
      const reply = await Promise.race([asked, deadline]);
      owner.offloadedMs += Math.min(reply?.milliseconds ?? Infinity, usedMs());
      return reply ? reply.result : this.refuse(`took too long to compile (limit: compileTime = ${compileTime} s)`);
    } catch (error) {
      return this.refuse(
        `the compiler's worker thread failed (${(error as { code?: string }).code ?? "unknown cause"})`,
      );
    } finally {
      cancelDeadline?.();
    }
  }

  private refuse(message: string): ParseResult {
    this.stop();
    return { status: "refused", message };
  }

  private stop(): void {
    this.worker?.stop();
    this.worker = undefined;
  }
}

const laneOnThisThread = new Lane(EFFORT_ON_THIS_THREAD, false);
const quickLane = new Lane(QUICK_EFFORT, true);
const slowLane = new Lane(Number.POSITIVE_INFINITY, true);

/** Never rejects and never gives up: a timeout or a failed worker is a refusal. */
export async function parseInLane(job: Job): Promise<ParseResult> {
  const startsHere = job.translation === undefined && job.source.length <= LONGEST_ON_THIS_THREAD;
  for (const lane of startsHere ? [laneOnThisThread, quickLane] : [quickLane]) {
    const result = await lane.submit(job);
    if (result.status !== "gave up") return result;
  }
  return slowLane.submit(job);
}
