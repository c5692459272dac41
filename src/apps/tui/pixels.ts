/** Draws a screen that is in a graphics mode: as an image where the terminal has those, and otherwise as half blocks. */
import type { Pixels, Terminal } from "../../computer/terminal/index.js";
import type { Colour, Grid, Point, Rectangle } from "./raw/index.js";

/** A cell is taken to be twice as tall as it is wide, so each half of one is square. */
const HALVES = 2;

export const pixelsShownBy = ({ graphicsMode, pixels }: Terminal): Pixels | undefined =>
  graphicsMode ? pixels : undefined;

/** The largest part in the middle of `room` that has the shape of the pixels. */
export function fitPixels({ width, height }: Pixels, room: Rectangle): Rectangle {
  const scale = Math.min(room.width / width, (room.height * HALVES) / height);
  const [columns, rows] = [width * scale, (height * scale) / HALVES].map((cells) => Math.max(1, Math.round(cells)));
  return {
    x: room.x + ((room.width - columns) >> 1),
    y: room.y + ((room.height - rows) >> 1),
    width: columns,
    height: rows,
  };
}

/** The pixel at the middle of a cell of the area, which is counted from its corner. */
export const pixelAt = ({ width, height }: Pixels, area: Rectangle, { x, y }: Point): Point => ({
  x: Math.floor(((x + 0.5) * width) / area.width),
  y: Math.floor(((y + 0.5) * height) / area.height),
});

function rgbOf({ palette, colourCount }: Terminal, { bytes }: Pixels): Uint8Array {
  const colours = Array.from({ length: colourCount }, (_, index) => palette.rgb(index));
  const rgb = new Uint8Array(3 * bytes.length);
  for (let at = 0; at < bytes.length; at++) {
    const colour = colours[bytes[at] & (colourCount - 1)];
    rgb[3 * at] = colour >> 16;
    rgb[3 * at + 1] = colour >> 8;
    rgb[3 * at + 2] = colour;
  }
  return rgb;
}

/** The pixels, at least one, that fall in the part with some index, when `length` is cut into `parts`. */
function spanOf(index: number, parts: number, length: number): [start: number, end: number] {
  const start = Math.floor((index * length) / parts);
  return [start, Math.max(start + 1, Math.floor(((index + 1) * length) / parts))];
}

export function drawPixels(grid: Grid, area: Rectangle, screen: Terminal, pixels: Pixels): void {
  const { width, height } = pixels;
  const rgb = rgbOf(screen, pixels);
  if (grid.images) {
    grid.images.push({ area, width, height, rgb });
    return;
  }
  // A mean keeps thin lines in sight, where picking one pixel would lose most of them.
  const meanAt = (column: number, half: number): Colour => {
    const [[left, right], [top, bottom]] = [
      spanOf(column, area.width, width),
      spanOf(half, area.height * HALVES, height),
    ];
    let [red, green, blue] = [0, 0, 0];
    for (let y = top; y < bottom; y++) {
      for (let at = 3 * (y * width + left); at < 3 * (y * width + right); at += 3) {
        red += rgb[at];
        green += rgb[at + 1];
        blue += rgb[at + 2];
      }
    }
    const count = (right - left) * (bottom - top);
    return ((red / count) << 16) | ((green / count) << 8) | (blue / count);
  };
  for (let y = 0; y < area.height; y++) {
    for (let x = 0; x < area.width; x++)
      grid.set(area.x + x, area.y + y, "▀", meanAt(x, HALVES * y), meanAt(x, HALVES * y + 1));
  }
}
