import { encode } from "fast-png";
import type { Terminal } from "../../computer/terminal/index.js";
import { Picture } from "./picture.js";

/** A screen as a PNG file, with six by nine pixels to a cell. */
export function pngOf(terminal: Terminal): Uint8Array {
  const picture = new Picture(terminal, 0);
  picture.paintRows(Array(terminal.height).keys());
  if (terminal.cursorBlink) picture.paintCursor();
  return encode({ width: picture.width, height: picture.height, data: picture.rgba });
}
