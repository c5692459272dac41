import type { Settings } from "../base/settings/index.js";
import { stopwatch } from "../computer/clock.js";

/**
 * Holds something to a rate. Use is never refused: it runs up a debt, and the caller waits until that is paid.
 * Use is counted in the time that the rate would take to allow it, so the rate may change at any moment.
 */
export class Meter {
  private paidAt = -Infinity;
  /** When the clock was last read. Every message asks several meters, and most owe nothing. */
  private now = 0;

  /** @param savedMs How much unused allowance may be saved up. */
  constructor(private readonly savedMs: number) {}

  get debtMs(): number {
    if (this.paidAt > this.now) this.now = stopwatch();
    return Math.max(0, this.paidAt - this.now);
  }

  spend(milliseconds: number, now = stopwatch()): void {
    this.now = now;
    this.paidAt = Math.max(this.paidAt, now - this.savedMs) + milliseconds;
  }
}

const TRAFFIC_SAVED_MS = 1000;

/**
 * One direction of a user's traffic, which must keep within both `userMessages` and `userBandwidth`. Each has a debt of
 * its own, so a user may have all of both at once.
 */
export class TrafficMeter {
  private readonly messages = new Meter(TRAFFIC_SAVED_MS);
  private readonly bytes = new Meter(TRAFFIC_SAVED_MS);

  constructor(private readonly settings: Pick<Settings, "userMessages" | "userBandwidth">) {}

  get debtMs(): number {
    return Math.max(this.messages.debtMs, this.bytes.debtMs);
  }

  count(messages: number, bytes: number): void {
    const now = stopwatch();
    this.messages.spend((1000 * messages) / this.settings.userMessages, now);
    this.bytes.spend((1000 * bytes) / this.settings.userBandwidth, now);
  }
}
