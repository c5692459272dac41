/** Lines up rows of text in columns. The first row is the heading. */
export function formatTable(
  rows: readonly (readonly string[])[],
  alignsRight: (column: number) => boolean = () => false,
): string {
  const widths = rows[0].map((_, column) => rows.reduce((width, row) => Math.max(width, row[column].length), 0));
  const pad = (cell: string, column: number): string =>
    alignsRight(column) ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return rows.map((row) => row.map(pad).join("  ").trimEnd()).join("\n");
}
