import type { Attachment } from "../computer/index.js";
import { type SavedTerminal, type Size, Terminal } from "../computer/terminal/index.js";
import { Device } from "./device.js";

const PIXELS_PER_BLOCK = 64;
const FRAME_PIXELS = 20;
const CELL_PIXELS: Size = { width: 6, height: 9 };

/** The cells, at scale 1 and not yet rounded, of a monitor of so many blocks. */
export const cellsOfBlocks = ({ width, height }: Size): Size => ({
  width: (width * PIXELS_PER_BLOCK - FRAME_PIXELS) / CELL_PIXELS.width,
  height: (height * PIXELS_PER_BLOCK - FRAME_PIXELS) / CELL_PIXELS.height,
});

interface SavedMonitor {
  readonly scale: number;
  readonly terminal: SavedTerminal;
}

export class Monitor extends Device {
  readonly terminal: Terminal;

  /** @param cells The size at scale 1. */
  constructor(
    private readonly cells: Size,
    colour: boolean,
    public scale: number,
  ) {
    super();
    const { width, height } = this.size;
    this.terminal = new Terminal(width, height, colour);
  }

  private get size(): Size {
    const scaled = (cells: number): number => Math.max(1, Math.round(cells / this.scale));
    return { width: scaled(this.cells.width), height: scaled(this.cells.height) };
  }

  setScale(scale: number): void {
    this.scale = scale;
    const { terminal } = this;
    const { width, height } = this.size;
    if (width === terminal.width && height === terminal.height) return;
    terminal.resize(width, height);
    terminal.clear();
    this.announce("monitor_resize");
  }

  override save(): SavedMonitor {
    return { scale: this.scale, terminal: this.terminal.save() };
  }

  /** Setting the scale again tells the programs if the monitor is no longer of the size that it was. */
  override restore(_: Attachment, { scale, terminal }: SavedMonitor): void {
    this.terminal.restore(terminal);
    this.setScale(scale);
  }

  /** A touch at a cell, counted from 1. Only an advanced monitor feels it. */
  touch(x: number, y: number): void {
    const { colour, width, height } = this.terminal;
    if (colour && x >= 1 && x <= width && y >= 1 && y <= height) this.announce("monitor_touch", x, y);
  }
}
