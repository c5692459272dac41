import { stopwatch } from "../../base/clock.js";
import { Job, Owner } from "../../computer/index.js";
import type { Usage } from "../../protocol/index.js";
import type { SiteLoad } from "../hosting/balancing.js";
import { levelOf } from "../hosting/fairness.js";
import type { Report } from "../hosting/messages.js";
import type { Hosted } from "./hosted.js";
import type { Worker } from "./worker.js";

const TICK_MS = 250;
const TICKS_PER_USAGE = 4;

/** A site that has less of a core than this is not worth moving for the time that it would free. */
const QUIET_LOAD = 0.002;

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
  private ranBefore = 0;
  private sitesMeasuredAt = stopwatch();
  private readonly usageReportedAt = Array.from({ length: TICKS_PER_USAGE }, () => stopwatch());
  private ticks = 0;

  constructor(private readonly worker: Worker) {}

  close(): void {
    clearInterval(this.timer);
  }

  private tick(): void {
    const { packetDelivery, hosted, tenants, heap, post, otherWorkers } = this.worker;
    for (const { delays } of tenants.values()) delays.update();
    for (const computer of this.changed) computer.reportStatus();
    this.changed.clear();
    const { dropped: droppedPackets } = packetDelivery;
    post({
      type: "report",
      ...this.measureCpu(),
      sites: this.ticks === 0 ? this.measureSites() : undefined,
      rssBytes: process.memoryUsage.rss(),
      heapBytes: heap.usedBytes,
      droppedPackets,
    });
    otherWorkers.tell();
    packetDelivery.dropped = 0;
    if (++this.ticks === TICKS_PER_USAGE) packetDelivery.tidy();
    this.ticks %= TICKS_PER_USAGE;
    const elapsedMs = stopwatch() - this.usageReportedAt[this.ticks];
    this.usageReportedAt[this.ticks] += elapsedMs;
    // Each computer reports once a second, but they do not all report together.
    for (const [id, computer] of hosted) if (id % TICKS_PER_USAGE === this.ticks) this.reportUsage(computer, elapsedMs);
  }

  private measureCpu(): Pick<Report, "level" | "busy"> {
    const loop = performance.eventLoopUtilization();
    const { idle, active, utilization: busy } = performance.eventLoopUtilization(loop, this.loopBefore);
    this.loopBefore = loop;
    const cpuMs = this.worker.scheduler.cpu.read(stopwatch());
    const ran = (cpuMs - this.ranBefore) / (idle + active);
    this.ranBefore = cpuMs;
    const demands = [...this.worker.tenants.values()].map((tenant) => {
      const { owner } = tenant;
      const demand = { used: (owner.cpuMs - (this.cpuBefore.get(owner) ?? 0)) / (idle + active), weight: owner.weight };
      this.cpuBefore.set(owner, owner.cpuMs);
      tenant.cpu = demand.used;
      tenant.applyShare();
      return demand;
    });
    return { busy, level: levelOf(busy, demands, ran) };
  }

  private measureSites(): SiteLoad[] {
    const elapsedMs = stopwatch() - this.sitesMeasuredAt;
    this.sitesMeasuredAt += elapsedMs;
    return [...this.worker.sites.values()].flatMap((running) => {
      const load = running.cpuMs / elapsedMs;
      running.cpuMs = 0;
      // A shared world's own work stands in for that of all who have machines at work in it.
      if (running.shared) running.owner.weight = running.shared.shares.users;
      return load < QUIET_LOAD ? [] : { site: running.id, load, bytes: running.wantedBytes };
    });
  }

  private reportUsage(hosted: Hosted, elapsedMs: number): void {
    const { computer } = hosted;
    const { cpuMs, droppedEvents } = computer.stats;
    const memoryBytes = computer.isOn && !computer.isAsleep ? (this.sampler.measured.get(hosted) ?? 0) : 0;
    const before = this.reported.get(hosted);
    const recentMs = cpuMs - (before?.cpuMs ?? 0);
    const cpuPercent = (100 * recentMs) / Math.max(elapsedMs, recentMs);
    hosted.running.cpuMs += recentMs;
    if (before?.cpuMs !== cpuMs) {
      this.sampler.due.add(hosted);
      computer.scheduler.wake(this.sampler);
    } else {
      const isSame = before.memoryBytes === memoryBytes && before.droppedEvents === droppedEvents && !before.cpuPercent;
      if (isSame && !hosted.isWatched) return;
    }
    const usage: Usage = {
      ...{ cpuMs, cpuPercent, memoryBytes, droppedEvents },
      ...(computer.isAsleep && { asleep: true }),
      ...(hosted.running.site.pace?.speed === 0 && { paused: true }),
    };
    this.reported.set(hosted, usage);
    hosted.emit({ type: "usage", usage });
  }
}
