/** First in, first out, in constant time however long it grows, which an array's `shift` is not. */
export class Queue<Item> {
  /** What its items weigh together. */
  bytes = 0;
  /** Items arrive on one stack and leave from the other, which holds them in reverse. */
  private arriving: Item[] = [];
  private leaving: Item[] = [];

  constructor(private readonly weigh?: (item: Item) => number) {}

  get length(): number {
    return this.arriving.length + this.leaving.length;
  }

  get oldest(): Item | undefined {
    return this.leaving.at(-1) ?? this.arriving[0];
  }

  get newest(): Item | undefined {
    return this.arriving.at(-1) ?? this.leaving[0];
  }

  /** Oldest first. */
  list(): Item[] {
    return [...this.leaving.toReversed(), ...this.arriving];
  }

  push(item: Item): void {
    this.arriving.push(item);
    this.bytes += this.weigh?.(item) ?? 0;
  }

  /** Removes the oldest. There must be one. */
  take(): Item {
    const { leaving, arriving } = this;
    if (leaving.length === 0) {
      this.leaving = arriving.length > 1 ? arriving.reverse() : arriving;
      this.arriving = leaving;
    }
    const item = this.leaving.pop() as Item;
    this.bytes -= this.weigh?.(item) ?? 0;
    return item;
  }

  clear(): void {
    this.arriving.length = this.leaving.length = this.bytes = 0;
  }
}
