import type { Size } from "../../../computer/terminal/index.js";

/** A colour as 0xRRGGBB, or `DEFAULT_COLOUR`. */
export type Colour = number;

/** Whatever the user's terminal shows when no colour is asked for. */
export const DEFAULT_COLOUR: Colour = -1;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Rectangle extends Point, Size {}

/** Pixels, to be stretched over some cells. */
export interface Image extends Size {
  readonly area: Rectangle;
  /** Red, green and blue for each pixel, row by row. */
  readonly rgb: Uint8Array;
}

export function contains(area: Rectangle, { x, y }: Point): boolean {
  return x >= area.x && x < area.x + area.width && y >= area.y && y < area.y + area.height;
}

/** Controls, and characters that take no column or two, any of which would move the cells after it. */
const NOT_ONE_COLUMN =
  /[\p{C}\p{M}\p{Zl}\p{Zp}\p{Emoji_Presentation}\u1100-\u11ff\u2329\u232a\u2e80-\ua4cf\uac00-\ud7ff\uf900-\ufaff\ufe10-\ufe6f\uff00-\uffe6\u{16fe0}-\u{1b2ff}\u{20000}-\u{3ffff}]/u;
const REPLACEMENT = 0xfffd;
const SPACE = 0x20;

function printable(character: string): number {
  const code = character.codePointAt(0) ?? SPACE;
  return (code >= SPACE && code < 0x7f) || !NOT_ONE_COLUMN.test(character) ? code : REPLACEMENT;
}

/**
 * One frame: a character and two colours for each cell, counted from 0 at the top left.
 *
 * Everything shown passes through `set`, which stores one printable character. That is why no text, whoever wrote
 * it, can reach the terminal as a control sequence.
 */
export class Grid implements Size {
  readonly characters: Uint32Array;
  readonly foregrounds: Int32Array;
  readonly backgrounds: Int32Array;
  /** Where the terminal's own cursor blinks, if anywhere. */
  cursor: Point | undefined;
  /** Present if the terminal can show images. They hide the cells under them. */
  images: Image[] | undefined;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    this.characters = new Uint32Array(width * height).fill(SPACE);
    this.foregrounds = new Int32Array(width * height).fill(DEFAULT_COLOUR);
    this.backgrounds = new Int32Array(width * height).fill(DEFAULT_COLOUR);
  }

  /** Sets one cell. Cells outside the grid are ignored. */
  set(x: number, y: number, character: string, foreground: Colour, background: Colour): void {
    if (x < 0 || x >= this.width || y < 0 || y >= this.height) return;
    const index = y * this.width + x;
    this.characters[index] = printable(character);
    this.foregrounds[index] = foreground;
    this.backgrounds[index] = background;
  }

  /** Writes a line of text, one character a cell. */
  write(x: number, y: number, text: string, foreground: Colour, background: Colour): void {
    let column = x;
    for (const character of text.normalize()) this.set(column++, y, character, foreground, background);
  }
}
