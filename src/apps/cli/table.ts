import { formatTable } from "../../base/text-table.js";
import { plainText } from "./messages.js";

/** Prints rows under a heading, each on one line. Numbers stand to the right of their column. */
export function printTable(heading: readonly string[], rows: readonly (readonly (string | number)[])[]): void {
  const cells = [heading, ...rows].map((row) => row.map((cell) => plainText(String(cell).replace(/\s/g, " "))));
  console.log(formatTable(cells, (column) => typeof rows[0]?.[column] === "number"));
}
