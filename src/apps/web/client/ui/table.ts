import { box, type Child, element, fill } from "./dom.js";

export interface Row {
  /** It tells the row from the others, from one `show` to the next. */
  readonly key: string;
  readonly cells: readonly Child[];
  readonly className?: string;
}

const markupOf = (cell: Child): string => (cell instanceof Element ? cell.outerHTML : String(cell));

/** A table that changes only the cells that differ, so that a refresh breaks no click and takes no focus. */
export class Table {
  readonly element: HTMLElement;
  private readonly body = element("tbody");
  private shown = new Map<string, { readonly line: HTMLTableRowElement; readonly markup: readonly string[] }>();

  /** @param details The headings of the columns that a phone leaves out. */
  constructor(
    label: string,
    private readonly headings: readonly string[],
    private readonly details: readonly string[] = [],
  ) {
    const head = element("thead", {}, this.lineOf("th", headings));
    this.element = box("card table", element("table", { ariaLabel: label }, head, this.body));
  }

  /** Whether the user may be about to press something in it. */
  get isInUse(): boolean {
    return this.element.matches(":hover, :focus-within");
  }

  /** A cell that looks the same is kept, so what its buttons do must follow from the row's key. */
  show(rows: readonly Row[]): void {
    const before = this.shown;
    this.shown = new Map();
    for (const { key, cells, className = "" } of rows) {
      const old = before.get(key);
      const line = old?.line ?? this.lineOf("td", cells);
      const markup = cells.map(markupOf);
      for (const [column, cell] of cells.entries()) {
        if (old && old.markup[column] !== markup[column]) fill(line.cells[column], cell);
      }
      line.className = className;
      this.shown.set(key, { line, markup });
    }
    for (const [key, { line }] of before) if (!this.shown.has(key)) line.remove();
    for (const [index, { line }] of [...this.shown.values()].entries()) {
      const present = this.body.children[index] ?? null;
      if (present !== line) this.body.insertBefore(line, present);
    }
  }

  private lineOf(tag: "th" | "td", cells: readonly Child[]): HTMLTableRowElement {
    const classOf = (column: number): string => (this.details.includes(this.headings[column]) ? "wide-only" : "");
    return element("tr", {}, ...cells.map((cell, column) => element(tag, { className: classOf(column) }, cell)));
  }
}
