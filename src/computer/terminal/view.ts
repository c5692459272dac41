/** What one viewer of a terminal has yet to draw. Each viewer has its own, and draws at its own pace. */
export class TerminalView {
  private readonly changed = new Set<number>();
  private told = false;

  constructor(
    private readonly onChange: () => void,
    /** Stops watching. */
    readonly close: () => void,
  ) {}

  /** The rows that changed since the last call, from the top. It is empty if only the cursor changed. */
  takeChanges(): number[] {
    const rows = [...this.changed].sort((a, b) => a - b);
    this.changed.clear();
    this.told = false;
    return rows;
  }

  /** For the terminal: notes that the rows from `first` up to `end` changed. */
  mark(first: number, end: number): void {
    for (let row = first; row < end; row++) this.changed.add(row);
    if (this.told) return;
    this.told = true;
    this.onChange();
  }

  /** For the terminal: drops the rows that it no longer has. */
  forgetRows(): void {
    this.changed.clear();
  }
}
