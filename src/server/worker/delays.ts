import { stopwatch } from "../../base/clock.js";
import type { Owner } from "../../computer/index.js";

/** A wait this long is a delay for someone who is typing. For a program it takes a whole tick. */
const TYPIST_DELAY_MS = 6;
const PROGRAM_DELAY_MS = 50;

/** How long someone counts as typing after an input, and as delayed after a delay. */
const MEMORY_MS = 10_000;

/** Whether one user's computers are being kept waiting by whatever else their worker does. */
export class Delays {
  private typingUntil = -Infinity;
  private delayedUntil = -Infinity;

  constructor(private readonly owner: Owner) {}

  get isDelayed(): boolean {
    this.update();
    return stopwatch() < this.delayedUntil;
  }

  noteInput(): void {
    // Holding the cause back ends the delays, and letting it go would bring them back, so a typist stays protected.
    if (this.isDelayed) this.delayedUntil = stopwatch() + MEMORY_MS;
    this.typingUntil = stopwatch() + MEMORY_MS;
  }

  /** Takes note of the waits since the last call. */
  update(): void {
    const { owner } = this;
    const now = stopwatch();
    const isDelay = owner.longestWaitMs > (now < this.typingUntil ? TYPIST_DELAY_MS : PROGRAM_DELAY_MS);
    if (isDelay) this.delayedUntil = now + MEMORY_MS;
    owner.longestWaitMs = 0;
  }
}
