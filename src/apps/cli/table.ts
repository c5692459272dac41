import { formatTable } from "../../base/text-table.js";
import { printable } from "../../computer/terminal/index.js";
import { encodeUtf8 } from "../../lua/index.js";

/** Anyone's text, with its control characters disarmed. */
export const plainText = (text: string): string => printable(encodeUtf8(text));

/** Prints rows under a heading, each on one line. Numbers stand to the right of their column. */
export function printTable(heading: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  const cells = [heading, ...rows].map((row) => row.map((cell) => plainText(String(cell).replace(/\s/g, " "))));
  console.log(formatTable(cells, (column) => typeof rows[0]?.[column] === "number"));
}
