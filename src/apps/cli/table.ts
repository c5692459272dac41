import { formatTable } from "../../base/text-table.js";
import { plainText } from "./messages.js";

/** Prints some fields of each row on one line, under their names. Numbers stand to the right of their column. */
export function printTable<Row>(rows: readonly Row[], fields: readonly (keyof Row & string)[]): void {
  const heading = fields.map((field) => field[0].toUpperCase() + field.slice(1));
  const cells = rows.map((row) => fields.map((field) => plainText(String(row[field] ?? "").replace(/\s/g, " "))));
  console.log(formatTable([heading, ...cells], (column) => typeof rows[0]?.[fields[column]] === "number"));
}
