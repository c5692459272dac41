/** The native terminal. The ROM adds redirection on top. */

import { BLACK, type Channels, channelsOf, DEFAULT_COLOURS, type Terminal } from "../src/computer/terminal/index.js";
import {
  arg,
  defineApi,
  LuaError,
  luaMethod,
  type Members,
  type Param,
  quickMethod,
  spendFuel,
  values,
} from "../src/lua/index.js";
import { alsoSpelt } from "./aliases.js";
import { refined } from "./checks.js";
import { fillPixels, graphicsMethods, type HasTerminal, pixelSize } from "./graphics.js";

/** One of the `colours` constants, as its index in the palette. As in the game, only the highest bit counts. */
export const colourIndex = refined(arg.integer, (colour) => {
  const bits = colour | 0;
  if (bits <= 0 || bits > 0xffff) throw new LuaError("Colour out of range");
  return 31 - Math.clz32(bits);
});

/** In graphics mode 2, the palette has 256 colours, which go by their index. */
function paletteIndex({ graphicsMode }: Terminal, value: number): number {
  if (graphicsMode !== 2) return colourIndex.check(value, 1, []);
  if (value < 0 || value > 255) throw new LuaError(`bad argument #1 (invalid color ${value})`);
  return value;
}

/** Either one number written as `0xRRGGBB`, or three from 0 to 1. */
const channels: Param<Channels> = {
  type: "number",
  rest: true,
  check(value, position, all) {
    if (all.length === position) return channelsOf(arg.integer.check(value, position, all));
    const channel = (offset: number): number => arg.finite.check(all[position - 1 + offset], position + offset, all);
    return [channel(0), channel(1), channel(2)];
  },
};

const spendOnLine = (terminal: Terminal, text: string): void => spendFuel(Math.min(text.length, terminal.width) >> 2);
const spendOnScreen = (terminal: Terminal): void => spendFuel(terminal.height + (terminal.text.length >> 6));

/** What a computer's terminal and a monitor have in common. */
export const terminalMethods: Members<HasTerminal> = alsoSpelt<HasTerminal>("Colour", "Color", {
  "write(text)": "Writes a value at the cursor and moves the cursor past it. It does not wrap.",
  write: quickMethod([arg.text], ({ terminal }, text) => {
    spendOnLine(terminal, text);
    terminal.write(text);
  }),

  "blit(text, foreground, background)":
    "Like `write`, with a hexadecimal digit for each character's text colour and background colour.",
  blit: quickMethod([arg.string, arg.string, arg.string], ({ terminal }, text, foreground, background) => {
    if (foreground.length !== text.length || background.length !== text.length) {
      throw new LuaError("Arguments must be the same length");
    }
    spendOnLine(terminal, text);
    terminal.blit(text, foreground, background);
  }),

  "scroll(lines)": "Moves the text up by some lines, or down if negative.",
  scroll: luaMethod([arg.integer], ({ terminal }, lines) => {
    spendOnScreen(terminal);
    terminal.scroll(lines);
  }),

  "clear()": "Fills the screen with the background colour. In a graphics mode, it makes the pixels black instead.",
  clear: luaMethod([], ({ terminal }) => {
    spendOnScreen(terminal);
    if (terminal.graphicsMode === 0) terminal.clear();
    else fillPixels(terminal, 0, 0, BLACK, ...pixelSize(terminal));
  }),

  "clearLine()": "Fills the cursor's line with the background colour.",
  clearLine: luaMethod([], ({ terminal }) => terminal.clearLine()),

  "getCursorPos(): integer, integer": "Returns the cursor's column and line, counted from 1.",
  getCursorPos: quickMethod([], ({ terminal }) => values(terminal.cursorX + 1, terminal.cursorY + 1)),

  "setCursorPos(x, y)": "Moves the cursor, which may leave the screen.",
  setCursorPos: quickMethod([arg.integer, arg.integer], ({ terminal }, x, y) => terminal.setCursor(x - 1, y - 1)),

  "getCursorBlink(): boolean": "Returns whether the cursor is shown.",
  getCursorBlink: quickMethod([], ({ terminal }) => terminal.cursorBlink),

  "setCursorBlink(blink)": "Shows or hides the cursor.",
  setCursorBlink: quickMethod([arg.boolean], ({ terminal }, blink) => terminal.setCursorBlink(blink)),

  "getSize(mode): integer, integer": "Returns the width and height in characters or, given a graphics mode, in pixels.",
  getSize: quickMethod([{ ...arg.raw, type: "boolean|integer?" }], ({ terminal }, mode) => {
    const inPixels = mode === true || (typeof mode === "number" && mode > 0);
    return inPixels ? values(...pixelSize(terminal)) : values(terminal.width, terminal.height);
  }),

  "isColour(): boolean": "Returns whether the screen shows colours, rather than greys.",
  isColour: quickMethod([], ({ terminal }) => terminal.colour),

  "getTextColour(): integer": "Returns the colour that text is written in.",
  getTextColour: quickMethod([], ({ terminal }) => 1 << terminal.foreground),

  "setTextColour(colour)": "Sets the colour that text is written in.",
  setTextColour: quickMethod([colourIndex], ({ terminal }, index) => terminal.setForeground(index)),

  "getBackgroundColour(): integer": "Returns the colour that text is written on, and that clearing leaves.",
  getBackgroundColour: quickMethod([], ({ terminal }) => 1 << terminal.background),

  "setBackgroundColour(colour)": "Sets the colour that text is written on, and that clearing leaves.",
  setBackgroundColour: quickMethod([colourIndex], ({ terminal }, index) => terminal.setBackground(index)),

  "getPaletteColour(colour): number, number, number":
    "Returns how a colour is shown: its red, green and blue, each from 0 to 1.",
  getPaletteColour: quickMethod([arg.integer], ({ terminal }, value) =>
    values(...terminal.palette.get(paletteIndex(terminal, value))),
  ),

  "setPaletteColour(colour, ...)": "Changes how a colour is shown, everywhere on the screen.",
  setPaletteColour: quickMethod([arg.integer, channels], ({ terminal }, value, rgb) =>
    terminal.setPaletteColour(paletteIndex(terminal, value), rgb),
  ),

  ...graphicsMethods,
});

export const termApi = defineApi<HasTerminal>("term", {
  ...terminalMethods,
  ...alsoSpelt<HasTerminal>("Colour", "Color", {
    "nativePaletteColour(colour): number, number, number":
      "Returns the red, green and blue that a colour has at start-up.",
    nativePaletteColour: luaMethod([colourIndex], (_, index) => values(...channelsOf(DEFAULT_COLOURS[index]))),
  }),
});
