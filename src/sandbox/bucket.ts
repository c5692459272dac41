import { TokenBucket } from "../base/meter.js";

/** Stands for an endless supply. It is small enough that what is taken from it is counted exactly. */
export const ENDLESS = 2 ** 52;

export interface SavedBucket {
  readonly level: number;
  readonly credit: number;
}

/**
 * A sandbox's fuel.
 *
 * Counting a script's memory takes fuel too, or it could stall the host. But a script cannot tell when a count will
 * come, so that fuel stays to its credit: a count can make a call take more ticks, and never makes it fail. The same
 * goes for a paced compile.
 */
export class Bucket extends TokenBucket {
  private credit = 0;

  constructor(
    private readonly refill: number,
    capacity: number,
  ) {
    super(Math.min(capacity, ENDLESS));
  }

  /** What the level would be if memory were counted for free. */
  get allowance(): number {
    return this.level + this.credit;
  }

  fill(): void {
    this.add(this.refill);
    this.credit = Math.min(this.credit, this.capacity - this.level);
  }

  /** `onCounting` is the part of `used` that went on counting memory. */
  take(used: number, onCounting: number): void {
    this.level -= used;
    this.credit += onCounting;
  }

  save(): SavedBucket {
    return { level: this.level, credit: this.credit };
  }

  restore({ level, credit }: SavedBucket): void {
    this.level = Math.min(level, this.capacity);
    this.credit = credit;
  }

  /** A call that has failed for lack of fuel leaves neither debt nor credit to the next. */
  empty(): void {
    this.level = 0;
    this.credit = 0;
  }
}
