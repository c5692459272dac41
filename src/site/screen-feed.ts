/** Screens cross from a worker to the server, and from there to each viewer, as the rows that changed. */
import { channelsOf } from "../computer/terminal/palette.js";
import { CELL_HEIGHT, pixelsOfCells } from "../computer/terminal/pixels.js";
import { Terminal } from "../computer/terminal/terminal.js";
import type { TerminalView } from "../computer/terminal/view.js";
import type { PixelRow, Row, ScreenUpdate } from "./messages.js";

/** The name of a monitor's screen is this, and then the monitor's name. */
export const MONITOR_SCREEN = "monitor:";

/** Brings a copy of a screen up to date, and tells its viewers. It is made if there is none yet. */
export function applyScreen(mirror: Terminal | undefined, update: ScreenUpdate): Terminal {
  const { width, height, cursor, palette = [], rows, graphics } = update;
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
  terminal.setGraphicsMode(graphics?.mode ?? 0);
  for (const [y, pixels] of graphics?.rows ?? []) {
    const top = y * CELL_HEIGHT;
    terminal
      .paint(top, top + CELL_HEIGHT)
      .band(y)
      .set(pixels);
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
    const { computer, screen } = this;
    const terminal = this.terminal.shown;
    const { width, height, cursorX: x, cursorY: y, cursorBlink: blink, foreground: colour } = terminal;
    const copy = this.copy?.width === width && this.copy.height === height ? this.copy : undefined;
    const marked = this.view.takeChanges();
    const rows = marked
      .filter(
        (row) =>
          !copy || differ(terminal.text, copy.text, row, width) || differ(terminal.colours, copy.colours, row, width),
      )
      .map((row): Row => {
        const [start, end] = [row * width, (row + 1) * width];
        return [row, terminal.text.slice(start, end), terminal.colours.slice(start, end)];
      });
    const palette = marked.length === height ? this.takePalette(terminal) : undefined;
    const graphics = changedGraphics(terminal, copy, marked);
    const samePixels = copy?.graphicsMode === terminal.graphicsMode && !graphics?.rows.length;
    const sameCursor =
      copy?.cursorBlink === blink &&
      (!blink || (copy.cursorX === x && copy.cursorY === y && copy.foreground === colour));
    if (rows.length === 0 && !palette && samePixels && sameCursor) return undefined;
    const update = { computer, screen, width, height, cursor: { x, y, blink, colour }, palette, rows, graphics };
    this.copy = applyScreen(copy, update);
    return update;
  }

  close(): void {
    this.view.close();
  }

  private takePalette(terminal: Terminal): number[] | undefined {
    const palette = Array.from({ length: terminal.colourCount }, (_, index) => terminal.palette.rgb(index));
    const before = this.palette;
    this.palette = palette.join();
    return this.palette === before ? undefined : palette;
  }
}

function changedGraphics(terminal: Terminal, copy: Terminal | undefined, marked: number[]): ScreenUpdate["graphics"] {
  const { graphicsMode: mode, pixels } = terminal;
  if (mode === 0 || !pixels) return undefined;
  // A viewer that is not shown pixels need not keep them, so each spell of graphics starts with them all.
  const known = copy?.graphicsMode ? copy.pixels : undefined;
  const rows = marked
    .filter((row) => !known || differ(pixels.bytes, known.bytes, row, CELL_HEIGHT * pixels.width))
    .map((row): PixelRow => [row, pixels.band(row).slice()]);
  return { mode, rows };
}

/** How many bytes of cells and pixels an update carries. */
export function sizeOfUpdate({ width, rows, graphics }: ScreenUpdate): number {
  return width * 2 * rows.length + pixelsOfCells(width, graphics?.rows.length ?? 0);
}

function differ(one: Uint8Array, other: Uint8Array, row: number, rowLength: number): boolean {
  for (let at = row * rowLength, end = at + rowLength; at < end; at++) if (one[at] !== other[at]) return true;
  return false;
}
