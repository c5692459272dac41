import { CELL_HEIGHT } from "../../computer/terminal/pixels.js";
import drawing from "./font.txt";

const GLYPHS_IN_BAND = 16;

const PIXEL_LINES = drawing.match(/^[#.][#. ]*$/gm) ?? [];

/** For each character, its rows from the top. Bit 0 of a row is its leftmost pixel. */
export const FONT = Uint8Array.from({ length: 256 * CELL_HEIGHT }, (_, index) => {
  const code = Math.floor(index / CELL_HEIGHT);
  const line = PIXEL_LINES[Math.floor(code / GLYPHS_IN_BAND) * CELL_HEIGHT + (index % CELL_HEIGHT)];
  const pixels = [...line.split(" ")[code % GLYPHS_IN_BAND]];
  return pixels.reduce((bits, pixel, x) => (pixel === "#" ? bits | (1 << x) : bits), 0);
});
