import { type ColourDepth, colourSequence } from "./colour.js";
import { Grid } from "./grid.js";
import { paintImages } from "./kitty-images.js";

const moveTo = (x: number, y: number): string => `\x1b[${y + 1};${x + 1}H`;

/**
 * The output that turns the frame on the screen into the next: the changed part of each changed line.
 * It is empty if they are the same. With no frame on the screen, or one of another size, it starts from a clear one.
 */
export function paint(shown: Grid | undefined, next: Grid, depth: ColourDepth): string {
  const { width, height, characters, foregrounds, backgrounds, cursor } = next;
  const previous = shown?.width === width && shown.height === height ? shown : new Grid(width, height);
  const unchanged = (index: number): boolean =>
    characters[index] === previous.characters[index] &&
    foregrounds[index] === previous.foregrounds[index] &&
    backgrounds[index] === previous.backgrounds[index];

  let output = previous === shown ? "" : "\x1b[m\x1b[2J";
  let foreground: number | undefined;
  let background: number | undefined;
  for (let y = 0; y < height; y++) {
    let first = y * width;
    let last = first + width - 1;
    while (first <= last && unchanged(first)) first++;
    if (first > last) continue;
    while (unchanged(last)) last--;
    output += moveTo(first - y * width, y);
    for (let index = first; index <= last; index++) {
      if (foregrounds[index] !== foreground || backgrounds[index] !== background) {
        foreground = foregrounds[index];
        background = backgrounds[index];
        output += colourSequence(foreground, background, depth);
      }
      output += String.fromCodePoint(characters[index]);
    }
  }
  // Clearing the screen has taken its images away too.
  output += paintImages(previous.images ?? [], next.images ?? []);

  if (output === "" && cursor?.x === previous.cursor?.x && cursor?.y === previous.cursor?.y) return "";
  // Mode 2026 asks the terminal to show the frame all at once.
  return `\x1b[?2026h\x1b[?25l${output}${cursor ? `${moveTo(cursor.x, cursor.y)}\x1b[?25h` : ""}\x1b[?2026l`;
}
