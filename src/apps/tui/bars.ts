import type { ComputerView } from "../../protocol/site-view.js";
import type { Grid, Rectangle } from "./raw/index.js";
import { drawBox, type Span } from "./widgets.js";

export interface Button extends Rectangle {
  run(): unknown;
}

/** One thing on a bar. Where there is no room for all, those of lowest `importance` are left out. */
export interface BarItem {
  readonly spans: readonly Span[];
  readonly importance: number;
  readonly right?: boolean;
  run?(): unknown;
}

export const widthOf = (items: readonly BarItem[]): number =>
  items.flatMap((item) => item.spans).reduce((width, span) => width + span.text.length, 0);

/** Draws a bar across row `y`, and says where its items can be clicked. */
export function drawBar(grid: Grid, y: number, items: readonly BarItem[]): Button[] {
  const kept: BarItem[] = [];
  for (const item of items.toSorted((a, b) => b.importance - a.importance)) {
    if (kept.length > 0 && widthOf([...kept, item]) > grid.width) break;
    kept.push(item);
  }
  const gap: BarItem = { spans: [{ text: " ".repeat(Math.max(0, grid.width - widthOf(kept))) }], importance: 0 };
  const side = (right: boolean): BarItem[] => items.filter((item) => kept.includes(item) && !item.right !== right);
  const row = [...side(false), gap, ...side(true)];
  drawBox(grid, {
    x: 0,
    y,
    width: grid.width,
    height: 1,
    style: "bar",
    lines: [row.flatMap((item) => item.spans)],
  });
  return row.flatMap((item, index) =>
    item.run ? [{ x: widthOf(row.slice(0, index)), y, width: widthOf([item]), height: 1, run: item.run }] : [],
  );
}

const SAMPLE_MS = 1000;
const mebibytes = (bytes: number): number => bytes / 2 ** 20;

/** Makes the figures of the status line. It reads them only once a second, since measuring memory takes time. */
export class UsageMeter {
  private sample: { id: number; at: number; usage: ComputerView["usage"]; percent: number } | undefined;

  items(computer: ComputerView): BarItem[] {
    const at = performance.now();
    const last = this.sample?.id === computer.id ? this.sample : undefined;
    let sample = last;
    if (!sample || at - sample.at >= SAMPLE_MS) {
      const { id, usage } = computer;
      const share = last ? (usage.cpuMs - last.usage.cpuMs) / (at - last.at) : 0;
      sample = { id, at, usage, percent: Math.round(100 * Math.min(1, share)) };
    }
    this.sample = sample;
    const { memoryBytes, memoryLimitBytes, droppedEvents } = sample.usage;
    const figure = (name: string, value: string, importance: number, alarming: boolean): BarItem => ({
      spans: [
        { text: ` ${name} `, style: "muted" },
        { text: value, style: alarming ? "warning" : undefined },
        { text: " " },
      ],
      importance,
      right: true,
    });
    const memory = `${mebibytes(memoryBytes).toFixed(1)}/${Number(mebibytes(memoryLimitBytes).toFixed(1))} MiB`;
    return [
      figure("CPU", `${sample.percent}%`.padStart(3), 3, false),
      figure("Memory", memory, 2, memoryBytes > memoryLimitBytes * 0.9),
      figure("Dropped events", `${droppedEvents}`, droppedEvents > 0 ? 4 : 1, droppedEvents > 0),
    ];
  }
}
