import { messageOf } from "../../base/errors.js";
import type { ComputerView } from "../../protocol/site-view.js";
import { ORDERS_HELP, obey } from "./player-orders.js";
import type { Grid, KeyInput, Rectangle } from "./raw/index.js";
import { drawBox, type Span, wrap } from "./widgets.js";

const KEPT_LINES = 100;
const PROMPT = "» ";

/** A command line for acting as the player, in the world of the computer that has the focus. */
export class PlayerPane {
  hasFocus = true;
  private shown: Span[] = ORDERS_HELP.map((text) => ({ text, style: "muted" }));
  private line = "";
  private readonly history: string[] = [];
  /** How many lines back in the history the line is. */
  private recalled = 0;

  /** @param computer Gives the one that has the focus. */
  constructor(private readonly computer: () => ComputerView | undefined) {}

  toggleFocus(): void {
    this.hasFocus = !this.hasFocus;
  }

  key({ action, name = "", text, ctrl, alt }: Omit<KeyInput, "name"> & { readonly name?: string }): void {
    if (action === "release") return;
    if (name === "escape") this.toggleFocus();
    else if (name === "enter" || name === "numPadEnter") void this.enter();
    else if (name === "backspace") this.line = this.line.slice(0, -1);
    else if (name === "up" || name === "down") this.recall(name === "up" ? 1 : -1);
    else if (text !== undefined && !ctrl && !alt) this.line += text;
  }

  draw(grid: Grid, area: Rectangle): void {
    const { hasFocus } = this;
    if (area.height < 3) return;
    const spans: Span[] = [...this.shown, { text: `${PROMPT}${this.line}${hasFocus ? "_" : ""}`, style: "accent" }];
    const lines = spans
      .slice(2 - area.height)
      .flatMap(({ text, style }) => wrap(text, area.width - 2).map((part) => [{ text: part, style }]));
    drawBox(grid, {
      ...area,
      style: hasFocus ? "focusedFrame" : "frame",
      title: "Player",
      footer: hasFocus ? "Esc goes back to the computer" : "",
      lines: lines.slice(2 - area.height),
    });
    if (hasFocus) grid.cursor = undefined;
  }

  private recall(step: number): void {
    this.recalled = Math.max(0, Math.min(this.history.length, this.recalled + step));
    this.line = this.history[this.history.length - this.recalled] ?? "";
  }

  private async enter(): Promise<void> {
    const { line } = this;
    const computer = this.computer();
    this.line = "";
    this.recalled = 0;
    if (!computer) return;
    this.history.push(line);
    this.show([{ text: PROMPT + line, style: "muted" }]);
    try {
      this.show((await obey(line, computer.view.request, computer.info.id)).map((text) => ({ text })));
    } catch (error) {
      this.show([{ text: messageOf(error), style: "warning" }]);
    }
  }

  private show(spans: readonly Span[]): void {
    this.shown = [...this.shown, ...spans].slice(-KEPT_LINES);
  }
}
