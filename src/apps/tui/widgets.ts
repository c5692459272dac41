/**
 * The only module that knows blessed. blessed draws borders and lays out text on a screen that is connected to
 * nothing, and its cells are copied into our frame: left to drive the terminal, it loses true colour and drags.
 */
import { PassThrough } from "node:stream";
import blessed from "blessed";
import type { Grid, Rectangle } from "./raw/index.js";
import { type Style, THEME } from "./theme.js";

export interface Span {
  readonly text: string;
  readonly style?: Style;
}

export interface Box extends Rectangle {
  readonly style: Style;
  readonly lines?: readonly (readonly Span[])[];
  /** A box with a title has a border. */
  readonly title?: string;
  /** Shown in the lower border. */
  readonly footer?: string;
}

/** A cell of blessed's: its packed attributes and its character. */
type Cell = [attributes: number, character: string];

/** The parts of blessed's screen that its type declarations leave out. */
interface OffScreen extends blessed.Widgets.Screen {
  lines: Cell[][];
  _borderStops: object;
}

/** blessed has 256 colours, so a style travels through it as the foreground colour of that number. */
const STYLES = Object.keys(THEME) as Style[];
const styleOf = (attributes: number): Style | undefined => STYLES[(attributes >> 9) & 0x1ff];
/** blessed obeys control sequences in its content, and miscounts characters that need two code units. */
const plain = (text: string): string => text.normalize().replace(/[\p{C}\u{10000}-\u{10ffff}]/gu, "\ufffd");
const styled = ({ text, style }: Span): string =>
  style ? `\x1b[38;5;${STYLES.indexOf(style)}m${plain(text)}\x1b[m` : plain(text);

/** Enough for several frames' boxes, which seldom change from one to the next. */
const CACHE_SIZE = 64;
const cache = new Map<string, Cell[][]>();

const screen = blessed.screen({
  input: new PassThrough(),
  output: new PassThrough().resume(),
  // This description comes with blessed, which cannot parse many of those that systems have now.
  terminal: "windows-ansi",
  forceUnicode: true,
}) as OffScreen;
// Taking the screen down removes blessed's handlers for signals and crashes. Elements still draw on its cells.
screen.destroy();
screen._borderStops = {};

export function drawBox(grid: Grid, box: Box): void {
  const key = JSON.stringify(box);
  const rows = cache.get(key) ?? render(box);
  if (cache.size >= CACHE_SIZE) cache.clear();
  cache.set(key, rows);
  rows.forEach((row, y) => {
    row.forEach(([attributes, character], x) => {
      const [foreground, background] = THEME[styleOf(attributes) ?? box.style];
      grid.set(box.x + x, box.y + y, character, foreground, background);
    });
  });
}

/** Breaks a paragraph into lines at its spaces. */
export function wrap(text: string, width: number): string[] {
  clearScreen(width, 1);
  const element = blessed.box({ screen, parent: screen, content: plain(text) });
  const lines = element.getScreenLines();
  element.destroy();
  return lines;
}

function clearScreen(width: number, height: number): void {
  Object.assign(screen.program, { cols: width, rows: height });
  screen.realloc();
}

function render(box: Box): Cell[][] {
  clearScreen(box.width, box.height);
  const framed = box.title !== undefined;
  const content = (box.lines ?? []).map((line) => line.map(styled).join("")).join("\n");
  const element = blessed.box({ screen, parent: screen, content, wrap: false, border: framed ? "line" : undefined });
  const caption = (text: string | undefined, place: blessed.Widgets.BoxOptions): void => {
    if (!text) return;
    const fitted = ` ${shorten(plain(text), box.width - 6)} `;
    blessed.box({ screen, parent: element, content: fitted, wrap: false, width: fitted.length, height: 1, ...place });
  };
  caption(box.title, { top: -1, left: 1 });
  caption(box.footer, { bottom: -1, right: 1 });
  element.render();
  // Destroying an element wipes the cells that it drew.
  const rows = screen.lines.map((row) => row.map((cell): Cell => [...cell]));
  element.destroy();
  return rows;
}

/** Cuts text to a width, marking the cut. */
export function shorten(text: string, width: number): string {
  return text.length <= width ? text : `${text.slice(0, Math.max(0, width - 1))}…`;
}
