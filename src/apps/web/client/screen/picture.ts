import type { Terminal } from "../../../../computer/terminal/terminal.js";
import { CELL_HEIGHT, CELL_WIDTH, FONT } from "./font.js";

/** Pixels around the cells, in the background colour of the nearest one, so that no letter touches the edge. */
export const MARGIN = 2;

const CURSOR_GLYPH = "_".charCodeAt(0);

/** A terminal as an image, with one pixel for each of the font's. */
export class Picture {
  readonly image: ImageData;
  private readonly pixels: Uint32Array;
  private readonly inks = new Uint32Array(16);

  constructor(private readonly terminal: Terminal) {
    this.image = new ImageData(terminal.width * CELL_WIDTH + 2 * MARGIN, terminal.height * CELL_HEIGHT + 2 * MARGIN);
    this.pixels = new Uint32Array(this.image.data.buffer);
  }

  /** Rows off the screen are ignored. */
  paintRows(rows: Iterable<number>): void {
    const inkBytes = new DataView(this.inks.buffer);
    for (const index of this.inks.keys()) inkBytes.setUint32(index * 4, (this.terminal.palette.rgb(index) << 8) | 0xff);
    for (const row of rows) if (row >= 0 && row < this.terminal.height) this.paintRow(row);
  }

  paintCursor(): void {
    const { cursorX, cursorY, width, height, foreground } = this.terminal;
    if (cursorX < 0 || cursorX >= width || cursorY < 0 || cursorY >= height) return;
    this.paintGlyph(cursorX, cursorY, CURSOR_GLYPH, this.inks[foreground]);
  }

  private paintRow(row: number): void {
    const { image, pixels, inks } = this;
    const { width, height, text, colours } = this.terminal;
    const [top, bottom] = extent(row, height, CELL_HEIGHT);
    const start = top * image.width;
    for (let column = 0; column < width; column++) {
      const [left, right] = extent(column, width, CELL_WIDTH);
      pixels.fill(inks[colours[row * width + column] >> 4], start + left, start + right);
    }
    for (let y = top + 1; y < bottom; y++) pixels.copyWithin(y * image.width, start, start + image.width);
    for (let column = 0; column < width; column++) {
      const cell = row * width + column;
      this.paintGlyph(column, row, text[cell], inks[colours[cell] & 15]);
    }
  }

  private paintGlyph(column: number, row: number, code: number, ink: number): void {
    const { image, pixels } = this;
    for (let y = 0; y < CELL_HEIGHT; y++) {
      let pixel = (MARGIN + row * CELL_HEIGHT + y) * image.width + MARGIN + column * CELL_WIDTH;
      for (let bits = FONT[code * CELL_HEIGHT + y]; bits !== 0; bits >>= 1, pixel++) if (bits & 1) pixels[pixel] = ink;
    }
  }
}

/** Where a cell's background starts and ends along one axis. The first and last take in the margin. */
const extent = (index: number, cells: number, size: number): [number, number] => [
  index === 0 ? 0 : MARGIN + index * size,
  (index + 1) * size + (index === cells - 1 ? 2 * MARGIN : MARGIN),
];
