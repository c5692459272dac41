import { box, fill, panel, span, svg } from "../ui/dom.js";
import { count, formatBytes } from "../ui/format.js";
import type { Remote } from "./remote.js";

const SAMPLE_MS = 1000;
const SAMPLES = 60;

const MIB = 1024 * 1024;

/** The last minute of one figure. Its scale grows to fit the peak. */
class Graph {
  readonly element: HTMLElement;
  private readonly reading = span("muted");
  private readonly area = svg("polygon", {});
  private readonly line = svg("polyline", {});
  private readonly samples: number[] = [];

  /** @param leastTop The smallest value for the top edge, which keeps noise from looking like load. */
  constructor(
    title: string,
    private readonly leastTop: number,
  ) {
    const plot = svg("svg", { viewBox: `0 0 ${SAMPLES - 1} 1`, preserveAspectRatio: "none" }, this.area, this.line);
    this.element = panel("graph", [title, this.reading], plot);
    this.element.ariaLabel = title;
  }

  add(value: number, reading: string): void {
    const { samples } = this;
    if (samples.push(value) > SAMPLES) samples.shift();
    const top = Math.max(this.leastTop, ...samples) * 1.1;
    const start = SAMPLES - samples.length;
    const points = samples.map((sample, index) => `${start + index},${1 - sample / top}`).join(" ");
    this.line.setAttribute("points", points);
    this.area.setAttribute("points", `${start},1 ${points} ${SAMPLES - 1},1`);
    fill(this.reading, reading);
  }
}

export function usageGraphs(remote: Remote): HTMLElement {
  const cpu = new Graph("CPU", 10);
  const memory = new Graph("Memory", MIB);
  let lastCpuMs: number | undefined;
  remote.on("usage", (usage) => {
    // A local site has no worker to measure it.
    const { cpuMs, cpuPercent = (100 * (cpuMs - (lastCpuMs ?? cpuMs))) / SAMPLE_MS } = usage;
    lastCpuMs = cpuMs;
    const dropped = usage.droppedEvents > 0 ? ` · ${count(usage.droppedEvents, "event")} dropped` : "";
    cpu.add(cpuPercent, `${cpuPercent.toFixed(1)}%${dropped}`);
    const held = `${formatBytes(usage.memoryBytes)} of ${formatBytes(remote.session.limits.memory * MIB)}`;
    memory.add(usage.memoryBytes, usage.asleep ? "asleep until its next event" : held);
  });
  return box("graphs", cpu.element, memory.element);
}
