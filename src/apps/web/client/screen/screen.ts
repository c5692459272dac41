import "./screen.css";
import { CELL_HEIGHT, CELL_WIDTH } from "../../../../computer/terminal/pixels.js";
import { screenText } from "../../../../computer/terminal/screen-text.js";
import type { Terminal } from "../../../../computer/terminal/terminal.js";
import type { TerminalView } from "../../../../computer/terminal/view.js";
import { applyScreen, type ScreenUpdate } from "../../../../protocol/index.js";
import { Picture } from "../../../picture/picture.js";
import { box, element, onAbort } from "../ui/dom.js";

/** So that no letter touches the edge. */
const MARGIN = 2;

/** The game's cursor changes every eight ticks. */
const BLINK_MS = 400;

/** On a display this dense, nobody can see that some of the font's pixels are one device pixel wider than others. */
const DENSE_RATIO = 2.5;

/** In a window this narrow, size matters more than even pixels. */
const NARROW = matchMedia("(width < 720px)");

/** As in events: a cell counted from 1 or, in a graphics mode, a pixel counted from 0. */
export interface Cell {
  readonly x: number;
  readonly y: number;
}

interface Mirror {
  readonly terminal: Terminal;
  readonly view: TerminalView;
  readonly picture: Picture;
  readonly image: ImageData;
}

/** A remote screen on a canvas, as large as fits the width and the `max-height` of its element. */
export class Screen {
  readonly canvas = element("canvas", { width: 0, height: 0 });
  /** What the canvas shows, for screen readers and the browser's search. */
  readonly transcript = element("pre", { className: "unseen" });
  readonly element = box("screen", this.canvas, this.transcript);
  private mirror: Mirror | undefined;
  private cursorRow = 0;
  private blinkOn = true;
  private blinkTimer: number | undefined;
  private framePending = false;

  constructor(signal: AbortSignal) {
    // Fitting changes the height that is observed, which an observer may not do itself.
    const observer = new ResizeObserver(() => requestAnimationFrame(() => this.fit()));
    addEventListener("resize", () => this.fit(), { signal });
    observer.observe(this.element);
    onAbort(signal, () => {
      observer.disconnect();
      clearTimeout(this.blinkTimer);
    });
    this.followPixelRatio(signal);
  }

  get awaitsTyping(): boolean {
    return this.mirror?.terminal.cursorBlink ?? false;
  }

  update(update: ScreenUpdate): void {
    const { width, height } = this.mirror?.terminal ?? {};
    const terminal = applyScreen(this.mirror?.terminal, update);
    if (terminal.width !== width || terminal.height !== height) this.adopt(terminal);
    this.showCursor(true);
  }

  /** The cell or pixel under a pointer, or the nearest one. */
  cellAt({ clientX, clientY }: MouseEvent): Cell {
    const { left, top, width: shownWidth } = this.canvas.getBoundingClientRect();
    const { width = 1, height = 1, graphicsMode } = this.mirror?.terminal ?? {};
    const along = (offset: number, size: number, cells: number): number => {
      const unbounded = Math.floor((offset * this.canvas.width) / shownWidth - MARGIN);
      const pixel = Math.min(cells * size - 1, Math.max(0, unbounded));
      return graphicsMode ? pixel : Math.floor(pixel / size) + 1;
    };
    return { x: along(clientX - left, CELL_WIDTH, width), y: along(clientY - top, CELL_HEIGHT, height) };
  }

  private adopt(terminal: Terminal): void {
    this.mirror?.view.close();
    const picture = new Picture(terminal, MARGIN);
    const { width, height } = picture;
    const image = new ImageData(picture.rgba, width, height);
    this.mirror = { terminal, view: terminal.watch(() => this.requestFrame()), picture, image };
    Object.assign(this.canvas, { width, height });
    this.fit();
  }

  private showCursor(on: boolean): void {
    this.blinkOn = on;
    clearTimeout(this.blinkTimer);
    if (this.awaitsTyping) this.blinkTimer = setTimeout(() => this.showCursor(!on), BLINK_MS);
    this.requestFrame();
  }

  private requestFrame(): void {
    if (!this.framePending) requestAnimationFrame(() => this.draw());
    this.framePending = true;
  }

  private draw(): void {
    this.framePending = false;
    const { terminal, view, picture, image } = this.mirror as Mirror;
    const rows = view.takeChanges();
    picture.paintRows(new Set(rows).add(this.cursorRow));
    if (terminal.cursorBlink && this.blinkOn) picture.paintCursor();
    this.cursorRow = terminal.cursorY;
    this.canvas.getContext("2d")?.putImageData(image, 0, 0);
    if (rows.length === 0) return;
    // Setting it lays the page out again, and most frames of pixels leave it as it was.
    const text = screenText(terminal);
    if (text !== this.transcript.textContent) this.transcript.textContent = text;
  }

  /** Gives each of the font's pixels a whole number of the device's, so that none is blurred. */
  private fit(): void {
    const { canvas, element: room } = this;
    if (!this.mirror || room.clientWidth === 0) return;
    const tallest = Number.parseFloat(getComputedStyle(room).maxHeight);
    const most = Math.min(room.clientWidth / canvas.width, tallest / canvas.height) * devicePixelRatio;
    const scale = most < 1 || devicePixelRatio >= DENSE_RATIO || NARROW.matches ? most : Math.floor(most);
    canvas.classList.toggle("smoothed", scale < 2 && !Number.isInteger(scale));
    canvas.style.width = `${(canvas.width * scale) / devicePixelRatio}px`;
    canvas.style.height = `${(canvas.height * scale) / devicePixelRatio}px`;
  }

  /** The ratio changes when the page is zoomed, or moves to another display. */
  private followPixelRatio(signal: AbortSignal): void {
    const refit = (): void => {
      this.fit();
      this.followPixelRatio(signal);
    };
    matchMedia(`(resolution: ${devicePixelRatio}dppx)`).addEventListener("change", refit, { once: true, signal });
  }
}
