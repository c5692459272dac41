/** A shorter run of nils is quicker to walk over than to remember. No table with a shared shape has room for one. */
export const SHORTEST_GAP = 160;

const MOST_GAPS = 8;

/**
 * Long runs of a table's positions that are known to hold nil, so that a traversal need not walk over them again.
 * Without them, each `next(t)` of a table that is being emptied would pass every entry that has gone.
 */
export class Gaps {
  /** @param bounds The first position of each gap and the one after its last, in order. */
  constructor(readonly bounds: number[] = []) {}

  /** The first position from this one that may have a value. */
  skip(position: number): number {
    const at = this.indexFrom(position);
    return at < this.bounds.length && this.bounds[at] <= position ? this.bounds[at + 1] : position;
  }

  /** Where the next gap after a position starts. */
  nextStart(position: number): number {
    const at = this.indexFrom(position);
    return at < this.bounds.length ? this.bounds[at] : Number.POSITIVE_INFINITY;
  }

  /** Notes that every position from `from` up to `to` holds nil. */
  add(from: number, to: number): void {
    const { bounds } = this;
    const first = this.indexFrom(from - 1);
    let end = first;
    while (end < bounds.length && bounds[end] <= to) end += 2;
    if (end === first) bounds.splice(first, 0, from, to);
    else bounds.splice(first, end - first, Math.min(from, bounds[first]), Math.max(to, bounds[end - 1]));
    if (bounds.length > 2 * MOST_GAPS) this.dropShortest();
  }

  /** Notes that a position may have a value. */
  fill(position: number): void {
    const { bounds } = this;
    const at = this.indexFrom(position);
    if (at === bounds.length || bounds[at] > position) return;
    const [from, to] = bounds.splice(at, 2);
    if (position - from >= SHORTEST_GAP) this.add(from, position);
    if (to - position > SHORTEST_GAP) this.add(position + 1, to);
  }

  /** The index in `bounds` of the first gap that ends after a position. */
  private indexFrom(position: number): number {
    let at = 0;
    while (at < this.bounds.length && this.bounds[at + 1] <= position) at += 2;
    return at;
  }

  private dropShortest(): void {
    const { bounds } = this;
    let shortest = 0;
    for (let at = 2; at < bounds.length; at += 2) {
      if (bounds[at + 1] - bounds[at] < bounds[shortest + 1] - bounds[shortest]) shortest = at;
    }
    bounds.splice(shortest, 2);
  }
}
