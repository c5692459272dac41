import type { Site } from "../../site/index.js";
import { filterOf, listenToTraffic } from "../../site/traffic.js";
import type { Grid, KeyInput, Rectangle } from "./raw/index.js";
import { drawBox, shorten } from "./widgets.js";

const KEPT_LINES = 5000;

const SCROLLS: Readonly<Record<string, number>> = { up: 1, down: -1, pageUp: 10, pageDown: -10 };

/** The latest events and rednet messages. While it has the keyboard the list stands still, to be filtered and scrolled. */
export class TrafficPane {
  readonly close: () => void;
  private lines: string[] = [];
  private held: readonly string[] | undefined;
  private filter = "";
  /** How many of the last lines are out of view. */
  private scroll = 0;

  constructor(site: Site) {
    this.close = listenToTraffic(site, (line) => {
      if (this.lines.push(line) > 2 * KEPT_LINES) this.lines = this.lines.slice(-KEPT_LINES);
    });
  }

  get hasFocus(): boolean {
    return this.held !== undefined;
  }

  toggleFocus(): void {
    this.held = this.held ? undefined : [...this.lines];
    this.scroll = 0;
  }

  key({ action, name = "", text, ctrl, alt }: Omit<KeyInput, "name"> & { readonly name?: string }): void {
    if (action === "release") return;
    if (name === "enter" || name === "escape") this.toggleFocus();
    else if (name === "backspace") this.filter = this.filter.slice(0, -1);
    else if (Object.hasOwn(SCROLLS, name)) this.scroll = Math.max(0, this.scroll + SCROLLS[name]);
    else if (text !== undefined && !ctrl && !alt) this.filter += text;
  }

  draw(grid: Grid, area: Rectangle): void {
    const { filter, hasFocus } = this;
    const rows = area.height - 2;
    if (rows < 0) return;
    const passed = (this.held ?? this.lines).filter(filterOf(filter));
    this.scroll = Math.min(this.scroll, Math.max(0, passed.length - rows));
    const end = passed.length - this.scroll;
    drawBox(grid, {
      ...area,
      style: hasFocus ? "focusedFrame" : "frame",
      title: `Traffic${filter || hasFocus ? `: ${filter}` : ""}${hasFocus ? "_" : ""}`,
      footer: hasFocus ? "type words or -words, arrows scroll, Enter goes on" : "",
      lines: passed.slice(Math.max(0, end - rows), end).map((line) => [{ text: shorten(line, area.width - 2) }]),
    });
  }
}
