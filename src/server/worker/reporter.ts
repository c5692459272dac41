import { Job, Owner } from "../../computer/index.js";
import type { Usage } from "../../protocol/index.js";
import { levelOf } from "../hosting/fairness.js";
import type { Hosted } from "./hosted.js";
import type { Worker } from "./worker.js";

const TICK_MS = 250;
const TICKS_PER_USAGE = 4;

/** The part of a core that measuring memory may take. With many active computers, the figures are older. */
const MEASURING_CEILING = 0.03;

/** Measures the memory of computers, one in each turn, since each can take a millisecond. */
class MemorySampler extends Job {
  readonly due = new Set<Hosted>();
  readonly measured = new WeakMap<Hosted, number>();

  get hasWork(): boolean {
    return this.due.size > 0;
  }

  runSlice(): undefined {
    const [hosted] = this.due;
    this.due.delete(hosted);
    this.measured.set(hosted, hosted.computer.stats.memoryBytes);
  }
}

/** Tells the server how a worker and its computers are doing, which is also how it knows that the worker is alive. */
export class Reporter {
  /** Computers whose power or label may have changed. */
  readonly changed = new Set<Hosted>();
  private readonly sampler = new MemorySampler(Object.assign(new Owner(), { ceiling: MEASURING_CEILING }));
  private readonly reported = new WeakMap<Hosted, Usage>();
  private readonly cpuBefore = new WeakMap<Owner, number>();
  private readonly timer = setInterval(() => this.tick(), TICK_MS);
  private loopBefore = performance.eventLoopUtilization();
  private ticks = 0;

  constructor(private readonly worker: Worker) {}

  close(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    const { packetDelivery, hosted, tenants, heap, post } = this.worker;
    for (const { delays } of tenants.values()) delays.update();
    for (const computer of this.changed) computer.reportStatus();
    this.changed.clear();
    const { dropped: droppedPackets } = packetDelivery;
    post({
      type: "report",
      level: this.level(),
      rssBytes: process.memoryUsage.rss(),
      heapBytes: heap.usedBytes,
      droppedPackets,
    });
    packetDelivery.dropped = 0;
    if (++this.ticks === TICKS_PER_USAGE) packetDelivery.tidy();
    this.ticks %= TICKS_PER_USAGE;
    // Each computer reports once a second, but they do not all report together.
    for (const [id, computer] of hosted) if (id % TICKS_PER_USAGE === this.ticks) this.reportUsage(computer);
  }

  private level(): number {
    const loop = performance.eventLoopUtilization();
    const { idle, active, utilization } = performance.eventLoopUtilization(loop, this.loopBefore);
    this.loopBefore = loop;
    const demands = [...this.worker.tenants.values()].map(({ owner }) => {
      const cpuMs = owner.cpuMs - (this.cpuBefore.get(owner) ?? 0);
      this.cpuBefore.set(owner, owner.cpuMs);
      return { used: cpuMs / (idle + active), weight: owner.weight };
    });
    return levelOf(utilization, demands);
  }

  private reportUsage(hosted: Hosted): void {
    const { computer } = hosted;
    const { cpuMs, droppedEvents } = computer.stats;
    const memoryBytes = computer.isOn && !computer.isAsleep ? (this.sampler.measured.get(hosted) ?? 0) : 0;
    const before = this.reported.get(hosted);
    if (before?.cpuMs !== cpuMs) {
      this.sampler.due.add(hosted);
      computer.scheduler.wake(this.sampler);
    } else if (!hosted.isWatched && before.memoryBytes === memoryBytes && before.droppedEvents === droppedEvents)
      return;
    const usage: Usage = { cpuMs, memoryBytes, droppedEvents, ...(computer.isAsleep && { asleep: true }) };
    this.reported.set(hosted, usage);
    hosted.emit({ type: "usage", usage });
  }
}
