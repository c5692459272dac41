import { GLYPHS, type Size, type Terminal } from "../../computer/terminal/index.js";
import type { ComputerView, MonitorView, SiteView } from "../../protocol/site-view.js";
import type { Tile } from "./layout.js";
import { pixelsShownBy } from "./pixels.js";
import type { Grid, Point, Rectangle } from "./raw/index.js";

/** One thing to look at, with a tab of its own. Panes are made afresh from the view for each frame. */
export interface Pane extends Tile {
  readonly kind: "computer" | "monitor" | "map";
  /** The same from frame to frame. */
  readonly key: string;
  readonly tab: string;
  readonly title: string;
  readonly footer: string;
  readonly computer: ComputerView;
  readonly monitor?: MonitorView;
  readonly screen: Terminal;
}

const SMALLEST_MAP = { width: 32, height: 13 };

const withBorder = ({ width, height }: Size): Size => ({ width: width + 2, height: height + 2 });
/** Pixels are scaled, so they use all the room that there is. */
const tileOf = (screen: Terminal): Tile => ({ size: withBorder(screen), stretches: screen.graphicsMode !== 0 });

function measure(screen: Terminal): string {
  const { width, height } = pixelsShownBy(screen) ?? screen;
  return `${width}×${height}`;
}

export function insideBorder({ x, y, width, height }: Rectangle): Rectangle {
  return { x: x + 1, y: y + 1, width: width - 2, height: height - 2 };
}

export function nameOf({ id, info: { kind, label } }: ComputerView): string {
  return `${label || kind} #${id}`;
}

/** A computer's own screen, then its map if it is a turtle, then its monitors. */
function panesOf(computer: ComputerView): Pane[] {
  const { id, terminal: screen, map } = computer;
  const name = nameOf(computer);
  const footer = computer.info.on ? measure(screen) : "off";
  const panes: Pane[] = [
    { kind: "computer", key: `${id}`, tab: name, title: name, footer, ...tileOf(screen), computer, screen },
  ];
  if (map) {
    panes.push({
      kind: "map",
      key: `${id} map`,
      tab: `map #${id}`,
      title: `map of ${name}`,
      footer: "",
      size: withBorder(SMALLEST_MAP),
      stretches: true,
      computer,
      screen: map.terminal,
    });
  }
  for (const monitor of computer.monitors) {
    panes.push({
      kind: "monitor",
      key: `${id} monitor ${monitor.name}`,
      tab: `monitor ${monitor.name.replace(/^monitor_/, "")}`,
      title: `${monitor.name} of #${id}`,
      footer: measure(monitor.terminal),
      ...tileOf(monitor.terminal),
      computer,
      monitor,
      screen: monitor.terminal,
    });
  }
  return panes;
}

/** Each computer's panes, without those that an earlier computer already has. */
export function groupsOf(view: SiteView): Pane[][] {
  const seen = new Set<Terminal>();
  return view
    .computers()
    .map((computer) => panesOf(computer).filter(({ screen }) => !seen.has(screen) && seen.add(screen)));
}

/** Draws the part of a screen that starts at `corner` and fits the area. */
export function drawScreen(grid: Grid, area: Rectangle, screen: Terminal, corner: Point): void {
  const palette = Array.from({ length: 16 }, (_, index) => screen.palette.rgb(index));
  for (let y = 0; y < area.height; y++) {
    for (let x = 0; x < area.width; x++) {
      const index = (corner.y + y) * screen.width + corner.x + x;
      const colours = screen.colours[index];
      grid.set(area.x + x, area.y + y, GLYPHS[screen.text[index]], palette[colours & 15], palette[colours >> 4]);
    }
  }
}
