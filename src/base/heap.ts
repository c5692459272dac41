export interface HeapItem {
  /** The item with the least key comes first. It must not change while the item is in a heap. */
  key: number;
  /** Set by the heap: where the item is, or -1 while it is in none. */
  position: number;
}

/** Fewer levels than in a binary heap mean fewer items to tell of their new place. */
const CHILDREN = 4;

/** A heap whose items know their place, so that any of them can be removed in logarithmic time. */
export class Heap<Item extends HeapItem> {
  private readonly items: Item[] = [];
  /** Each item's key and then its turn. Reading them from a thousand items would be a wait for memory each time. */
  private readonly ranks: number[] = [];
  private pushes = 0;

  get size(): number {
    return this.items.length;
  }

  /** Every item, in the order in which they would come out. */
  sorted(): Item[] {
    const { ranks } = this;
    return this.items.toSorted((a, b) => a.key - b.key || ranks[2 * a.position + 1] - ranks[2 * b.position + 1]);
  }

  peek(): Item | undefined {
    return this.items.length > 0 ? this.items[0] : undefined;
  }

  /** Equal keys come out in the order that they went in. */
  push(item: Item): void {
    this.place(item, item.key, this.pushes++, this.items.length);
  }

  pop(): Item | undefined {
    const first = this.peek();
    if (first) this.remove(first);
    return first;
  }

  /** Does nothing if the item is in no heap. */
  remove(item: Item): void {
    if (item.position < 0) return;
    const last = this.items.pop() as Item;
    const turn = this.ranks.pop() as number;
    const key = this.ranks.pop() as number;
    if (last !== item) this.place(last, key, turn, item.position);
    item.position = -1;
  }

  /** Whether the item at a position comes out before one with this key and turn. */
  private precedes(position: number, key: number, turn: number): boolean {
    const own = this.ranks[2 * position];
    return own < key || (own === key && this.ranks[2 * position + 1] < turn);
  }

  /** Puts an item in a vacant position, and moves it up or down until the heap is in order. */
  private place(item: Item, key: number, turn: number, vacant: number): void {
    const { items, ranks } = this;
    let position = vacant;
    while (position > 0) {
      const parent = ((position - 1) / CHILDREN) | 0;
      if (this.precedes(parent, key, turn)) break;
      position = this.fill(position, parent);
    }
    for (let first = CHILDREN * position + 1; first < items.length; first = CHILDREN * position + 1) {
      let least = first;
      for (let child = first + 1; child < first + CHILDREN && child < items.length; child++) {
        if (this.precedes(child, ranks[2 * least], ranks[2 * least + 1])) least = child;
      }
      if (!this.precedes(least, key, turn)) break;
      position = this.fill(position, least);
    }
    this.put(item, key, turn, position);
  }

  /** Moves the item at `from` into a vacant position, and returns the position that this leaves vacant. */
  private fill(vacant: number, from: number): number {
    this.put(this.items[from], this.ranks[2 * from], this.ranks[2 * from + 1], vacant);
    return from;
  }

  private put(item: Item, key: number, turn: number, position: number): void {
    this.items[position] = item;
    this.ranks[2 * position] = key;
    this.ranks[2 * position + 1] = turn;
    item.position = position;
  }
}
