/** Holding something to a rate. Use is never refused here: it runs up a debt, and the caller decides what follows. */

/** An allowance that is saved up to a capacity. Its owner fills it, so it can follow ticks as well as time. */
export class TokenBucket {
  /** Below zero when it is overdrawn. */
  level: number;

  constructor(protected readonly capacity: number) {
    this.level = capacity;
  }

  add(amount: number): void {
    this.level = Math.min(this.level + amount, this.capacity);
  }
}

/** A bucket that time fills. Use is counted in the time that the rate takes to allow it, so the rate may change. */
export class Meter {
  private readonly bucket: TokenBucket;
  private filledAt = -Infinity;

  /** @param savedMs How much unused allowance may be saved up. */
  constructor(
    savedMs: number,
    private readonly now: () => number,
  ) {
    this.bucket = new TokenBucket(savedMs);
  }

  /** How long it is until what has been used is paid for. */
  get debtMs(): number {
    // Every message asks several meters, and most owe nothing, so those need not read the clock.
    if (this.bucket.level < 0) this.spend(0);
    return Math.max(0, -this.bucket.level);
  }

  spend(milliseconds: number, now = this.now()): void {
    this.bucket.add(now - this.filledAt);
    this.bucket.level -= milliseconds;
    this.filledAt = now;
  }
}
