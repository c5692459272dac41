import { toUnicode } from "./charset.js";
import type { Terminal } from "./terminal.js";

/**
 * What a screen shows, as Unicode lines, without the blanks at the end of each line and below the last.
 * Pixels have none.
 */
export function screenText(terminal: Terminal): string {
  if (terminal.graphicsMode !== 0) return "";
  const rows = Array.from({ length: terminal.height }, (_, row) => toUnicode(terminal.line(row)).trimEnd());
  return rows.join("\n").trimEnd();
}
