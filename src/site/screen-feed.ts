/** Screens cross from a worker to the server, and from there to each viewer, as the rows that changed. */
import { channelsOf } from "../computer/terminal/palette.js";
import { Terminal } from "../computer/terminal/terminal.js";
import type { TerminalView } from "../computer/terminal/view.js";
import type { Row, ScreenUpdate } from "./messages.js";

/** The name of a monitor's screen is this, and then the monitor's name. */
export const MONITOR_SCREEN = "monitor:";

const COLOURS = Array.from({ length: 16 }, (_, index) => index);

/** Brings a copy of a screen up to date, and tells its viewers. It is made if there is none yet. */
export function applyScreen(mirror: Terminal | undefined, update: ScreenUpdate): Terminal {
  const { width, height, cursor, palette = [], rows } = update;
  const terminal = mirror ?? new Terminal(width, height, true);
  if (width !== terminal.width || height !== terminal.height) terminal.resize(width, height);
  for (const [index, rgb] of palette.entries()) terminal.setPaletteColour(index, channelsOf(rgb));
  for (const [y, text, colours] of rows) {
    // Clearing the row is what tells the viewers that it has changed.
    terminal.setCursor(0, y);
    terminal.clearLine();
    terminal.text.set(text, y * width);
    terminal.colours.set(colours, y * width);
  }
  terminal.setCursor(cursor.x, cursor.y);
  terminal.setCursorBlink(cursor.blink);
  terminal.setForeground(cursor.colour);
  return terminal;
}

/** Makes the updates that keep one copy of a screen in step, at whatever pace they are taken. */
export class ScreenFeed {
  private readonly view: TerminalView;
  /** What the copy shows. Programs redraw far more than they change, so rows are compared with it. */
  private copy: Terminal | undefined;
  private palette = "";

  /** @param onChange Called once after each `take`, when there may be more to take. */
  constructor(
    private readonly computer: number,
    private readonly screen: string,
    readonly terminal: Terminal,
    onChange: () => void,
  ) {
    this.view = terminal.watch(onChange);
  }

  /** The next update, unless nothing looks different. */
  take(): ScreenUpdate | undefined {
    const { computer, screen, terminal } = this;
    const { width, height, cursorX: x, cursorY: y, cursorBlink: blink, foreground: colour } = terminal;
    const copy = this.copy?.width === width && this.copy.height === height ? this.copy : undefined;
    const marked = this.view.takeChanges();
    const rows = marked
      .filter((row) => !copy || differs(terminal, copy, row))
      .map((row): Row => {
        const [start, end] = [row * width, (row + 1) * width];
        return [row, terminal.text.slice(start, end), terminal.colours.slice(start, end)];
      });
    const palette = marked.length === height ? this.takePalette() : undefined;
    const sameCursor =
      copy?.cursorBlink === blink &&
      (!blink || (copy.cursorX === x && copy.cursorY === y && copy.foreground === colour));
    if (rows.length === 0 && !palette && sameCursor) return undefined;
    const update = { computer, screen, width, height, cursor: { x, y, blink, colour }, palette, rows };
    this.copy = applyScreen(copy, update);
    return update;
  }

  close(): void {
    this.view.close();
  }

  private takePalette(): number[] | undefined {
    const palette = COLOURS.map((index) => this.terminal.palette.rgb(index));
    const before = this.palette;
    this.palette = palette.join();
    return this.palette === before ? undefined : palette;
  }
}

function differs(one: Terminal, other: Terminal, row: number): boolean {
  for (let cell = row * one.width, end = cell + one.width; cell < end; cell++) {
    if (one.text[cell] !== other.text[cell] || one.colours[cell] !== other.colours[cell]) return true;
  }
  return false;
}
