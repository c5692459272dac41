import { BLACK } from "./palette.js";

/** The pixels of one cell. */
export const CELL_WIDTH = 6;
export const CELL_HEIGHT = 9;

/** The most pixels of a screen in a graphics mode. It holds 1920 × 1080, and bounds the work of one fill or frame. */
export const MAX_PIXELS = 2 ** 21;

/** 0 shows text. 1 shows pixels in 16 colours, and 2 in 256. */
export type GraphicsMode = 0 | 1 | 2;

export const pixelsOfCells = (width: number, height: number): number => width * CELL_WIDTH * height * CELL_HEIGHT;

/** What CraftOS-PC's graphics modes show: an index into the palette for each pixel, row by row, counted from 0. */
export class Pixels {
  readonly width: number;
  readonly height: number;
  readonly bytes: Uint8Array;

  /** The size is in cells. It takes the pixels of `old` that fit. */
  constructor(columns: number, rows: number, old?: Pixels) {
    this.width = columns * CELL_WIDTH;
    this.height = rows * CELL_HEIGHT;
    this.bytes = new Uint8Array(this.width * this.height).fill(BLACK);
    for (let y = 0; old && y < Math.min(this.height, old.height); y++) {
      this.row(y).set(old.row(y).subarray(0, this.width));
    }
  }

  contains(x: number, y: number): boolean {
    return x >= 0 && x < this.width && y >= 0 && y < this.height;
  }

  row(y: number): Uint8Array {
    return this.bytes.subarray(y * this.width, (y + 1) * this.width);
  }

  /** The rows of pixels that lie in one row of cells. */
  band(row: number): Uint8Array {
    const length = CELL_HEIGHT * this.width;
    return this.bytes.subarray(row * length, (row + 1) * length);
  }
}
