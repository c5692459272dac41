import { stopwatch } from "../base/clock.js";
import { Meter } from "../base/meter.js";
import type { Settings } from "../base/settings/index.js";

const TRAFFIC_SAVED_MS = 1000;

/**
 * One direction of a user's traffic, which must keep within both `userMessages` and `userBandwidth`. Each has a debt of
 * its own, so a user may have all of both at once.
 */
export class TrafficMeter {
  private readonly messages: Meter;
  private readonly bytes: Meter;

  constructor(
    private readonly settings: Pick<Settings, "userMessages" | "userBandwidth">,
    makeMeter = (savedMs: number): Meter => new Meter(savedMs, stopwatch),
  ) {
    this.messages = makeMeter(TRAFFIC_SAVED_MS);
    this.bytes = makeMeter(TRAFFIC_SAVED_MS);
  }

  get debtMs(): number {
    return Math.max(this.messages.debtMs, this.bytes.debtMs);
  }

  count(messages: number, bytes: number): void {
    const now = stopwatch();
    this.messages.spend((1000 * messages) / this.settings.userMessages, now);
    this.bytes.spend((1000 * bytes) / this.settings.userBandwidth, now);
  }
}
