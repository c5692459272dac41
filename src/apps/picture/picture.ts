import { BLACK } from "../../computer/terminal/palette.js";
import { CELL_HEIGHT, CELL_WIDTH, type Pixels } from "../../computer/terminal/pixels.js";
import type { Terminal } from "../../computer/terminal/terminal.js";
import { FONT } from "./font.js";

const CURSOR_GLYPH = "_".charCodeAt(0);

/** A terminal as an image, with one pixel for each of the font's. */
export class Picture {
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and alpha for each pixel. */
  readonly rgba: Uint8ClampedArray<ArrayBuffer>;
  private readonly pixels: Uint32Array;
  private readonly inks = new Uint32Array(256);

  /** @param margin Pixels around the cells, in the background colour of the nearest one. */
  constructor(
    private readonly terminal: Terminal,
    private readonly margin: number,
  ) {
    this.width = terminal.width * CELL_WIDTH + 2 * margin;
    this.height = terminal.height * CELL_HEIGHT + 2 * margin;
    this.rgba = new Uint8ClampedArray(4 * this.width * this.height);
    this.pixels = new Uint32Array(this.rgba.buffer);
  }

  /** Rows off the screen are ignored. */
  paintRows(rows: Iterable<number>): void {
    const inkBytes = new DataView(this.inks.buffer);
    const { palette, colourCount, height, graphicsMode, pixels } = this.terminal;
    for (let index = 0; index < colourCount; index++) inkBytes.setUint32(index * 4, (palette.rgb(index) << 8) | 0xff);
    for (const row of rows) {
      if (row < 0 || row >= height) continue;
      if (graphicsMode !== 0 && pixels) this.paintBand(row, pixels);
      else this.paintRow(row);
    }
  }

  paintCursor(): void {
    const { cursorX, cursorY, width, height, foreground, graphicsMode } = this.terminal;
    if (graphicsMode !== 0 || cursorX < 0 || cursorX >= width || cursorY < 0 || cursorY >= height) return;
    this.paintGlyph(cursorX, cursorY, CURSOR_GLYPH, this.inks[foreground]);
  }

  private paintBand(row: number, { bytes, width }: Pixels): void {
    const { pixels, inks, margin } = this;
    const mask = this.terminal.colourCount - 1;
    const [top, bottom] = this.extent(row, this.terminal.height, CELL_HEIGHT);
    pixels.fill(inks[BLACK], top * this.width, bottom * this.width);
    for (let y = row * CELL_HEIGHT; y < (row + 1) * CELL_HEIGHT; y++) {
      const start = (margin + y) * this.width + margin;
      for (let x = 0; x < width; x++) pixels[start + x] = inks[bytes[y * width + x] & mask];
    }
  }

  private paintRow(row: number): void {
    const { width: stride, pixels, inks } = this;
    const { width, height, text, colours } = this.terminal;
    const [top, bottom] = this.extent(row, height, CELL_HEIGHT);
    const start = top * stride;
    for (let column = 0; column < width; column++) {
      const [left, right] = this.extent(column, width, CELL_WIDTH);
      pixels.fill(inks[colours[row * width + column] >> 4], start + left, start + right);
    }
    for (let y = top + 1; y < bottom; y++) pixels.copyWithin(y * stride, start, start + stride);
    for (let column = 0; column < width; column++) {
      const cell = row * width + column;
      this.paintGlyph(column, row, text[cell], inks[colours[cell] & 15]);
    }
  }

  private paintGlyph(column: number, row: number, code: number, ink: number): void {
    const { width: stride, pixels, margin } = this;
    for (let y = 0; y < CELL_HEIGHT; y++) {
      let pixel = (margin + row * CELL_HEIGHT + y) * stride + margin + column * CELL_WIDTH;
      for (let bits = FONT[code * CELL_HEIGHT + y]; bits !== 0; bits >>= 1, pixel++) if (bits & 1) pixels[pixel] = ink;
    }
  }

  /** Where a cell's background starts and ends along one axis. The first and last take in the margin. */
  private extent(index: number, cells: number, size: number): [number, number] {
    const { margin } = this;
    return [index === 0 ? 0 : margin + index * size, (index + 1) * size + (index === cells - 1 ? 2 * margin : margin)];
  }
}
