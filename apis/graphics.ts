/** CraftOS-PC's graphics modes, for a computer's terminal and for monitors. Pixels count from 0. */

import { toLatin1, writeLatin1 } from "../src/base/bytes.js";
import {
  BLACK,
  CELL_HEIGHT,
  CELL_WIDTH,
  type GraphicsMode,
  MAX_PIXELS,
  type Pixels,
  pixelsOfCells,
  type Terminal,
} from "../src/computer/terminal/index.js";
import {
  arg,
  type HostResult,
  type HostStep,
  hostStep,
  isTable,
  LuaError,
  type LuaTable,
  type LuaValue,
  luaMethod,
  type Members,
  pauseThen,
  reserveMemory,
  spendFuel,
  TABLE_BYTES,
  toLua,
  typeNameOf,
} from "../src/lua/index.js";

export interface HasTerminal {
  readonly terminal: Terminal;
}

/** A long call gives way after about this many pixels of tables, which take a fraction of a millisecond. */
const PIXELS_AT_ONCE = 16_384;
/** What `getPixels` gives in a table for a place off the screen. `drawPixels` takes it as transparent. */
const OUTSIDE = -1;
/** What a number in a list counts for as memory. */
const NUMBER_BYTES = 12;

const badArgument = (position: number, problem: string): LuaError =>
  new LuaError(`bad argument #${position} (${problem})`);

const wrongType = (position: number, expected: string, got: LuaValue): LuaError =>
  badArgument(position, `expected ${expected}, got ${typeNameOf(got)}`);

/** The place in the palette of a colour as programs write it: itself in mode 2, and otherwise one of `colours`. */
const indexOf = (mode: GraphicsMode, colour: number): number =>
  mode === 2 || colour < 0 ? Math.trunc(colour) : 31 - Math.clz32(colour | 1);

const colourOf = (mode: GraphicsMode, index: number): number => (mode === 2 ? index : 1 << (index & 15));

export const pixelSize = ({ width, height }: Terminal): [number, number] => [width * CELL_WIDTH, height * CELL_HEIGHT];

/** Gives the screen's pixels, which it has only once a program has asked for them. */
function paint(terminal: Terminal, top: number, bottom: number): Pixels {
  if (!terminal.pixels) {
    if (!terminal.fitsPixels) throw new LuaError(`Screen is too large for graphics (over ${MAX_PIXELS} pixels)`);
    const count = pixelsOfCells(terminal.width, terminal.height);
    reserveMemory(count);
    spendFuel(count >> 6);
  }
  return terminal.paint(top, bottom);
}

function checkExtent(value: number | undefined, position: number, name: string): void {
  if (value !== undefined && value < 0) throw badArgument(position, `${name} cannot be negative`);
}

export function fillPixels(terminal: Terminal, x: number, y: number, index: number, width: number, height: number) {
  const pixels = paint(terminal, y, y + height);
  const [left, right] = [Math.max(x, 0), Math.min(x + width, pixels.width)];
  for (let row = Math.max(y, 0); left < right && row < Math.min(y + height, pixels.height); row++) {
    pixels.bytes.fill(index, row * pixels.width + left, row * pixels.width + right);
    spendFuel(2 + ((right - left) >> 6));
  }
}

/** A rectangle that is worked through line by line. `line` is the next, counted from its top. */
interface Area {
  readonly screen: HasTerminal;
  readonly x: number;
  readonly y: number;
  readonly height: number;
  readonly lines: LuaTable;
  line: number;
}

/** Draws one line of `drawPixels` on a row of the screen, and returns the fuel that it took. */
function drawLine(row: Uint8Array, mode: GraphicsMode, x: number, line: LuaValue, width: number | undefined): number {
  const first = Math.max(-x, 0);
  if (typeof line === "string") {
    const end = Math.min(width ?? line.length, row.length - x);
    if (first < end) writeLatin1(row, x + first, line.slice(first, end));
    // The first look at a string that was joined from pieces copies all of it.
    return 4 + (line.length >> 4);
  }
  if (!isTable(line)) return 1;
  const end = Math.min(width ?? line.length(), row.length - x);
  for (let index = first; index < end; index++) {
    const colour = line.get(index + 1);
    if (typeof colour === "number" && colour >= 0) row[x + index] = indexOf(mode, colour);
  }
  return 4 + Math.max(end - first, 0);
}

const drawLines: HostStep<Area & { readonly width: number | undefined }> = hostStep("term.drawPixels", (area) => {
  const { terminal } = area.screen;
  const end = Math.min(area.height, pixelSize(terminal)[1] - area.y);
  let work = 0;
  for (; area.line < end && work < PIXELS_AT_ONCE; area.line++) {
    const y = area.y + area.line;
    const row = paint(terminal, y, y + 1).row(y);
    work += drawLine(row, terminal.graphicsMode, area.x, area.lines.get(area.line + 1), area.width);
  }
  spendFuel(work);
  return area.line < end ? pauseThen(drawLines, area) : undefined;
});

function drawPixels(
  screen: HasTerminal,
  x: number,
  y: number,
  source: LuaValue,
  width: number | undefined,
  height: number | undefined,
): HostResult {
  const { terminal } = screen;
  checkExtent(width, 4, "width");
  checkExtent(height, 5, "height");
  if (isTable(source)) {
    const area = { screen, x, y, width, height: height ?? source.length(), lines: source, line: Math.max(-y, 0) };
    return drawLines.run(area, []);
  }
  if (typeof source !== "number") throw wrongType(3, "table or number", source);
  const size = [arg.integer.check(width, 4, []), arg.integer.check(height, 5, [])] as const;
  const index = indexOf(terminal.graphicsMode, source);
  if (index >= terminal.colourCount) throw badArgument(3, "color index out of bounds");
  if (index >= 0) fillPixels(terminal, x, y, index, ...size);
}

function readLine(terminal: Terminal, x: number, y: number, width: number, asString: boolean): string | number[] {
  const pixels = paint(terminal, 0, 0);
  const [first, end] = [Math.max(-x, 0), pixels.contains(0, y) ? Math.min(width, pixels.width - x) : 0];
  const bytes = new Uint8Array(width).fill(BLACK);
  if (first < end) bytes.set(pixels.row(y).subarray(x + first, x + end), first);
  if (asString) return toLatin1(bytes);
  return Array.from(bytes, (index, at) => (at >= first && at < end ? colourOf(terminal.graphicsMode, index) : OUTSIDE));
}

const readLines: HostStep<Area & { readonly width: number; readonly asStrings: boolean }> = hostStep(
  "term.getPixels",
  (area) => {
    const { screen, x, y, width, height, lines, asStrings } = area;
    let work = 0;
    while (area.line < height && work < PIXELS_AT_ONCE) {
      const line = toLua(readLine(screen.terminal, x, y + area.line, width, asStrings));
      lines.set(++area.line, line);
      work += 32 + (asStrings ? width >> 4 : width);
    }
    spendFuel(work);
    return area.line < height ? pauseThen(readLines, area) : lines;
  },
);

/** These are for the window that CraftOS-PC draws in, and do nothing in its own terminal interfaces either. */
const windowOnly = (name: string): Members<HasTerminal> => ({
  [`${name}()`]: "Does nothing: it is for CraftOS-PC's own window.",
  [name]: luaMethod([], () => undefined),
});

export const graphicsMethods: Members<HasTerminal> = {
  "setGraphicsMode(mode)":
    "Shows text (0 or false), pixels in the 16 `colours` (1 or true), or pixels in 256 colours numbered from 0 (2). " +
    "A screen without colour stays with text.",
  setGraphicsMode: luaMethod([{ ...arg.raw, type: "boolean|integer" }], ({ terminal }, value) => {
    if (typeof value !== "boolean" && typeof value !== "number") throw wrongType(1, "boolean or number", value);
    const mode = Math.trunc(Number(value)) + 0;
    if (mode !== 0 && mode !== 1 && mode !== 2) throw badArgument(1, `invalid mode ${mode}`);
    if (!terminal.colour) return;
    if (mode !== 0) paint(terminal, 0, 0);
    terminal.setGraphicsMode(mode);
  }),

  "getGraphicsMode(): integer|false": "Returns 1 or 2, or false while the screen shows text.",
  getGraphicsMode: luaMethod([], ({ terminal }) => terminal.graphicsMode || false),

  "setPixel(x, y, colour)": "Colours one pixel.",
  setPixel: luaMethod([arg.integer, arg.integer, arg.integer], ({ terminal }, x, y, colour) => {
    const pixels = paint(terminal, y, y + 1);
    if (!pixels.contains(x, y)) return;
    const index = indexOf(terminal.graphicsMode, colour);
    if (index < 0 || index >= terminal.colourCount) throw badArgument(3, `invalid color ${index}`);
    pixels.bytes[y * pixels.width + x] = index;
  }),

  "getPixel(x, y): integer?": "Returns a pixel's colour; nil off the screen, and nothing while it shows text.",
  getPixel: luaMethod([arg.integer, arg.integer], ({ terminal: { graphicsMode, pixels } }, x, y) => {
    if (graphicsMode === 0 || !pixels) return undefined;
    return pixels.contains(x, y) ? colourOf(graphicsMode, pixels.bytes[y * pixels.width + x]) : null;
  }),

  "drawPixels(x, y, pixels, width, height)":
    "Draws a list of lines, each a string with a place in the palette for each byte, or a list of colours in which " +
    "a negative one is transparent. Given one colour, it fills `width` by `height`.",
  drawPixels: luaMethod(
    [
      arg.integer,
      arg.integer,
      { ...arg.raw, type: "table|integer" },
      arg.optional(arg.integer),
      arg.optional(arg.integer),
    ],
    drawPixels,
  ),

  "getPixels(x, y, width, height, asStrings): table": "Returns a rectangle as `drawPixels` takes it.",
  getPixels: luaMethod(
    [arg.integer, arg.integer, arg.integer, arg.integer, arg.optional(arg.boolean)],
    (screen, x, y, width, height, asStrings = false) => {
      checkExtent(width, 3, "width");
      checkExtent(height, 4, "height");
      // One line is made at once, and none can be wider than the widest screen to any purpose.
      if (width > PIXELS_AT_ONCE) throw badArgument(3, "width is too large");
      // No census sees the result until it is whole.
      reserveMemory(height * (TABLE_BYTES + width * (asStrings ? 1 : NUMBER_BYTES)));
      return readLines.run({ screen, x, y, width, height, asStrings, lines: toLua([]) as LuaTable, line: 0 }, []);
    },
  ),

  "setFrozen(frozen)": "While a screen is frozen, it goes on showing what it did, whatever is drawn.",
  setFrozen: luaMethod([arg.boolean], ({ terminal }, frozen) => {
    spendFuel(terminal.height + ((2 * terminal.text.length + (terminal.pixels?.bytes.length ?? 0)) >> 5));
    terminal.setFrozen(frozen);
  }),

  "getFrozen(): boolean": "Returns whether the screen is frozen.",
  getFrozen: luaMethod([], ({ terminal }) => terminal.isFrozen),

  ...windowOnly("screenshot"),
  ...windowOnly("showMouse"),
  ...windowOnly("relativeMouse"),
};
