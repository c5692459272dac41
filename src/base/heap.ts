export interface HeapItem {
  /** The item with the least key comes first. It must not change while the item is in a heap. */
  key: number;
  /** Set by the heap, so that equal keys come out in the order that they went in. */
  order: number;
  /** Set by the heap: where the item is, or -1 while it is in none. */
  position: number;
}

const precedes = (a: HeapItem, b: HeapItem): boolean => a.key < b.key || (a.key === b.key && a.order < b.order);

/** A binary heap whose items know their place, so that any of them can be removed in logarithmic time. */
export class Heap<Item extends HeapItem> {
  private readonly items: Item[] = [];
  private pushes = 0;

  get size(): number {
    return this.items.length;
  }

  /** Every item, in the order in which they would come out. */
  sorted(): Item[] {
    return this.items.toSorted((a, b) => a.key - b.key || a.order - b.order);
  }

  peek(): Item | undefined {
    return this.items.length > 0 ? this.items[0] : undefined;
  }

  push(item: Item): void {
    item.order = this.pushes++;
    this.place(item, this.items.length);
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
    if (last !== item) this.place(last, item.position);
    item.position = -1;
  }

  /** Puts an item in a vacant position, and moves it up or down until the heap is in order. */
  private place(item: Item, vacant: number): void {
    const { items } = this;
    let position = vacant;
    while (position > 0 && precedes(item, items[(position - 1) >> 1])) {
      position = this.fill(position, (position - 1) >> 1);
    }
    for (let child = 2 * position + 1; child < items.length; child = 2 * position + 1) {
      if (child + 1 < items.length && precedes(items[child + 1], items[child])) child++;
      if (!precedes(items[child], item)) break;
      position = this.fill(position, child);
    }
    items[position] = item;
    item.position = position;
  }

  /** Moves the item at `from` into a vacant position, and returns the position that this leaves vacant. */
  private fill(vacant: number, from: number): number {
    const moved = this.items[from];
    this.items[vacant] = moved;
    moved.position = vacant;
    return from;
  }
}
