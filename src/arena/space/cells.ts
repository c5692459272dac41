import { type Box, clamp } from "./geometry.js";

const SMALLEST_CELL = 128;
const MOST_CELLS_ACROSS = 96;

/** Things filed by place on a square grid. The outermost cells also hold whatever lies beyond the bounds. */
export class Cells<Item> {
  private readonly size: number;
  private readonly columns: number;
  private readonly rows: number;
  private readonly cells: Item[][];
  private readonly filled: Item[][] = [];
  private readonly found: Item[][] = [];

  constructor(private readonly bounds: Box) {
    const [width, height] = [bounds.right - bounds.left, bounds.bottom - bounds.top];
    this.size = Math.max(SMALLEST_CELL, Math.max(width, height) / MOST_CELLS_ACROSS);
    this.columns = Math.floor(width / this.size) + 1;
    this.rows = Math.floor(height / this.size) + 1;
    this.cells = Array.from({ length: this.columns * this.rows }, () => []);
  }

  /** Files an item wherever a circle passes as it moves from (x, y) by (dx, dy). Answers how many cells that is. */
  add(item: Item, x: number, y: number, dx: number, dy: number, radius: number): number {
    const count = this.find(x, y, dx, dy, radius);
    for (let index = 0; index < count; index++) {
      const cell = this.found[index];
      if (cell.push(item) === 1) this.filled.push(cell);
    }
    return count;
  }

  /** Takes out an item that was filed along a line. Answers how many items it looked at. */
  remove(item: Item, x: number, y: number, dx: number, dy: number): number {
    let seen = 0;
    for (let index = 0, count = this.find(x, y, dx, dy, 0); index < count; index++) {
      const cell = this.found[index];
      seen += cell.length;
      cell.splice(cell.indexOf(item), 1);
      if (cell.length === 0) this.filled.splice(this.filled.lastIndexOf(cell), 1);
    }
    return seen;
  }

  clear(): void {
    for (let cell = this.filled.pop(); cell; cell = this.filled.pop()) while (cell.pop());
  }

  /**
   * Finds the cells that a moving circle passes, roughly from first to last, and answers how many there are.
   * `cell` then reads them, until the next search. Searches are the arena's inner loop, so they allocate nothing.
   */
  find(x: number, y: number, dx: number, dy: number, radius: number): number {
    const { size, columns, rows, bounds } = this;
    const step = dy < 0 ? -1 : 1;
    const lastRow = this.rowAt(y + dy + radius * step);
    let count = 0;
    for (let row = this.rowAt(y - radius * step); row * step <= lastRow * step; row += step) {
      const top = row === 0 ? -Infinity : bounds.top + row * size - radius;
      const bottom = row === rows - 1 ? Infinity : bounds.top + (row + 1) * size + radius;
      const a = dy === 0 ? x : x + dx * clamp((top - y) / dy, 0, 1);
      const b = dy === 0 ? x + dx : x + dx * clamp((bottom - y) / dy, 0, 1);
      const last = this.columnAt(Math.max(a, b) + radius);
      for (let column = this.columnAt(Math.min(a, b) - radius); column <= last; column++) {
        this.found[count++] = this.cells[row * columns + column];
      }
    }
    return count;
  }

  cell(index: number): readonly Item[] {
    return this.found[index];
  }

  private rowAt(y: number): number {
    return clamp((y - this.bounds.top) / this.size, 0, this.rows - 1) | 0;
  }

  private columnAt(x: number): number {
    return clamp((x - this.bounds.left) / this.size, 0, this.columns - 1) | 0;
  }
}
