import { BLACK, type Channels, Palette, WHITE } from "./palette.js";
import { CELL_HEIGHT, type GraphicsMode, MAX_PIXELS, Pixels, pixelsOfCells } from "./pixels.js";
import { TerminalView } from "./view.js";

export interface Size {
  readonly width: number;
  readonly height: number;
}

/** All that a screen shows, as plain data. */
export type SavedTerminal = ReturnType<Terminal["save"]>;

const SPACE = 32;

/** The colour that each character stands for in a blit string. */
function blitDigits(otherwise: number): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, code) => {
    const digit = Number.parseInt(String.fromCharCode(code), 16);
    return Number.isNaN(digit) ? otherwise : digit;
  });
}

const FOREGROUND_DIGITS = blitDigits(WHITE);
const BACKGROUND_DIGITS = blitDigits(BLACK);

/**
 * A grid of cells with a cursor. Rows and columns count from 0, text is bytes of ComputerCraft's character set, and
 * colours are indexes into the palette. The cursor may lie outside the grid, where writing has no effect.
 * In a graphics mode it shows pixels instead, and keeps its text for later.
 * Anyone may read the fields; change them through the methods, which tell the viewers.
 */
export class Terminal {
  /** One character a cell, row by row. */
  text: Uint8Array;
  /** One byte a cell: the background in the high four bits, and the foreground in the low four. */
  colours: Uint8Array;
  cursorX = 0;
  cursorY = 0;
  cursorBlink = false;
  foreground = WHITE;
  background = BLACK;
  readonly palette: Palette;
  graphicsMode: GraphicsMode = 0;
  /** Most screens never have any. */
  pixels: Pixels | undefined = undefined;
  /** If set, it is told what a teleprinter would show: each text written, and a line end for each change of row. */
  transcribe: ((bytes: string) => void) | undefined = undefined;
  private views: readonly TerminalView[] = [];
  /** A copy from the moment at which it was frozen. */
  private still: Terminal | undefined = undefined;

  constructor(
    public width: number,
    public height: number,
    readonly colour: boolean,
  ) {
    this.palette = new Palette(colour);
    this.text = new Uint8Array(width * height).fill(SPACE);
    this.colours = new Uint8Array(width * height).fill(this.pen);
  }

  /**
   * Adds a viewer, for whom every row starts as changed. `onChange` is called at the first change after each
   * `takeChanges`, in the middle of Lua's call, so it should only schedule a frame.
   */
  watch(onChange: () => void): TerminalView {
    let watching = false;
    const view = new TerminalView(
      () => watching && onChange(),
      () => {
        this.views = this.views.filter((other) => other !== view);
      },
    );
    view.mark(0, this.height);
    watching = true;
    this.views = [...this.views, view];
    return view;
  }

  /** What a viewer should draw: itself, unless it is frozen. */
  get shown(): Terminal {
    return this.still ?? this;
  }

  get isFrozen(): boolean {
    return this.still !== undefined;
  }

  /** How many colours of the palette can be seen. */
  get colourCount(): number {
    return this.graphicsMode === 2 ? 256 : 16;
  }

  /** Whether it is small enough to have pixels. */
  get fitsPixels(): boolean {
    return pixelsOfCells(this.width, this.height) <= MAX_PIXELS;
  }

  /** Whether a mouse event can be at this place: a cell counted from 1 or, in a graphics mode, a pixel from 0. */
  contains(x: number, y: number): boolean {
    if (this.graphicsMode !== 0) return this.pixels?.contains(x, y) === true;
    return x >= 1 && x <= this.width && y >= 1 && y <= this.height;
  }

  /** The characters of one row, as bytes. */
  line(row: number): string {
    return String.fromCharCode(...this.text.subarray(row * this.width, (row + 1) * this.width));
  }

  /** The colours of one row, as `blit` takes them. */
  digitsOf(row: number): [foreground: string, background: string] {
    const cells = [...this.colours.subarray(row * this.width, (row + 1) * this.width)];
    const digits = (shift: number): string => cells.map((cell) => ((cell >> shift) & 15).toString(16)).join("");
    return [digits(0), digits(4)];
  }

  /** Writes at the cursor in the current colours, and moves the cursor past the text. */
  write(text: string): void {
    const { cursorX, pen } = this;
    const origin = this.cursorY * this.width + cursorX;
    const end = this.visibleLength(text);
    for (let index = Math.max(0, -cursorX); index < end; index++) {
      this.text[origin + index] = text.charCodeAt(index);
      this.colours[origin + index] = pen;
    }
    this.advance(text, end);
  }

  /** Like `write`, with a hexadecimal digit for each character's colours. The strings are of one length. */
  blit(text: string, foreground: string, background: string): void {
    const { cursorX } = this;
    const origin = this.cursorY * this.width + cursorX;
    const end = this.visibleLength(text);
    for (let index = Math.max(0, -cursorX); index < end; index++) {
      this.text[origin + index] = text.charCodeAt(index);
      this.colours[origin + index] =
        (BACKGROUND_DIGITS[background.charCodeAt(index)] << 4) | FOREGROUND_DIGITS[foreground.charCodeAt(index)];
    }
    this.advance(text, end);
  }

  /** Moves the text up by some rows, or down if negative. */
  scroll(rows: number): void {
    if (rows === 0) return;
    if (rows > 0) this.transcribe?.("\n".repeat(Math.min(rows, this.height)));
    const cells = this.text.length;
    const shift = Math.min(Math.abs(rows), this.height) * this.width;
    const [target, source, blank] = rows > 0 ? [0, shift, cells - shift] : [shift, 0, 0];
    this.text.copyWithin(target, source);
    this.colours.copyWithin(target, source);
    this.erase(blank, blank + shift);
    this.changed(0, this.height);
  }

  clear(): void {
    this.erase(0, this.text.length);
    this.changed(0, this.height);
  }

  clearLine(): void {
    const row = this.cursorY;
    if (row < 0 || row >= this.height) return;
    this.erase(row * this.width, (row + 1) * this.width);
    this.changed(row, row + 1);
  }

  setCursor(x: number, y: number): void {
    if (x === this.cursorX && y === this.cursorY) return;
    if (y !== this.cursorY) this.transcribe?.("\n");
    this.cursorX = x;
    this.cursorY = y;
    this.changed(0, 0);
  }

  setCursorBlink(blink: boolean): void {
    if (blink === this.cursorBlink) return;
    this.cursorBlink = blink;
    this.changed(0, 0);
  }

  /** The cursor is drawn in this colour too. */
  setForeground(colour: number): void {
    if (colour === this.foreground) return;
    this.foreground = colour;
    this.changed(0, 0);
  }

  setBackground(colour: number): void {
    this.background = colour;
  }

  setPaletteColour(index: number, channels: Channels): void {
    if (this.palette.set(index, channels)) this.changed(0, this.height);
  }

  /** A graphics mode needs `fitsPixels`. */
  setGraphicsMode(mode: GraphicsMode): void {
    if (mode === this.graphicsMode) return;
    this.graphicsMode = mode;
    this.pixels ??= new Pixels(this.width, this.height);
    this.changed(0, this.height);
  }

  /** Returns the pixels, for changing the rows of them from `top` up to `bottom`. It needs `fitsPixels`. */
  paint(top: number, bottom: number): Pixels {
    this.pixels ??= new Pixels(this.width, this.height);
    const [first, end] = [Math.floor(top / CELL_HEIGHT), Math.ceil(bottom / CELL_HEIGHT)];
    if (this.graphicsMode !== 0) this.changed(Math.max(first, 0), Math.min(end, this.height));
    return this.pixels;
  }

  /** While it is frozen, viewers go on seeing what it shows now. */
  setFrozen(frozen: boolean): void {
    if (frozen === this.isFrozen) return;
    this.still = frozen ? this.copy() : undefined;
    if (!frozen) this.changed(0, this.height);
  }

  /** Keeps the cells and pixels that still fit. */
  resize(width: number, height: number): void {
    const text = new Uint8Array(width * height).fill(SPACE);
    const colours = new Uint8Array(width * height).fill(this.pen);
    const kept = Math.min(width, this.width);
    for (let row = 0; row < Math.min(height, this.height); row++) {
      const start = row * this.width;
      text.set(this.text.subarray(start, start + kept), row * width);
      colours.set(this.colours.subarray(start, start + kept), row * width);
    }
    Object.assign(this, { width, height, text, colours });
    this.pixels = this.pixels && this.fitsPixels ? new Pixels(width, height, this.pixels) : undefined;
    if (!this.pixels) this.graphicsMode = 0;
    this.still?.resize(width, height);
    for (const view of this.views) {
      view.forgetRows();
      view.mark(0, height);
    }
  }

  /** Returns to the state of a screen that has just been switched on. */
  reset(): void {
    this.cursorX = 0;
    this.cursorY = 0;
    this.cursorBlink = false;
    this.foreground = WHITE;
    this.background = BLACK;
    this.graphicsMode = 0;
    this.pixels = this.still = undefined;
    this.palette.reset();
    this.clear();
  }

  /** The cells are not copied, so the answer has to be stored before the screen next changes. */
  save() {
    const { width, height, text, colours, cursorX, cursorY, cursorBlink, foreground, background } = this;
    const cells = { width, height, text, colours, cursorX, cursorY, cursorBlink, foreground, background };
    const graphics = { mode: this.graphicsMode, pixels: this.pixels?.bytes, frozen: this.isFrozen };
    return { ...cells, palette: this.palette.save(), ...(this.pixels || this.still ? { graphics } : {}) };
  }

  /** Takes on the saved size as well. */
  restore({ palette, graphics, ...fields }: SavedTerminal): void {
    this.pixels = this.still = undefined;
    this.resize(fields.width, fields.height);
    this.palette.restore(palette);
    Object.assign(this, fields);
    if (graphics?.pixels) this.paint(0, 0).bytes.set(graphics.pixels);
    this.graphicsMode = graphics?.mode ?? 0;
    this.changed(0, this.height);
    this.setFrozen(graphics?.frozen ?? false);
  }

  private copy(): Terminal {
    const copy = new Terminal(0, 0, this.colour);
    copy.restore({ ...this.save(), text: this.text.slice(), colours: this.colours.slice() });
    return copy;
  }

  private get pen(): number {
    return (this.background << 4) | this.foreground;
  }

  /** How much of a text written at the cursor lies before the right edge. */
  private visibleLength(text: string): number {
    if (this.cursorY < 0 || this.cursorY >= this.height) return 0;
    return Math.min(text.length, this.width - this.cursorX);
  }

  private advance(text: string, visible: number): void {
    this.transcribe?.(text);
    this.cursorX += text.length;
    this.changed(this.cursorY, visible > 0 ? this.cursorY + 1 : this.cursorY);
  }

  private erase(start: number, end: number): void {
    this.text.fill(SPACE, start, end);
    this.colours.fill(this.pen, start, end);
  }

  private changed(first: number, end: number): void {
    if (this.still) return;
    for (const view of this.views) view.mark(first, end);
  }
}
