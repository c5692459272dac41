/** Programs compare error messages with the game's, so what Moonrack adds to one goes to the person instead. */
import type { Clock } from "../base/clock.js";
import { detachString } from "../lua/index.js";

/** The name of a limit, or the setting that would permit something. */
const ADVICE = / \((?:limit: \w+|[^()]* setting\b[^()]*)\)$/;

/** Advice may quote a path or an address that a script chose. */
const LONGEST = 400;

/** In each period, a computer gives each piece of advice once, and only so many in all. */
const PERIOD_MS = 60_000;
const MOST_IN_PERIOD = 8;

export class Adviser {
  private readonly given = new Set<string>();
  private periodEnd = 0;

  constructor(
    private readonly clock: Clock,
    private readonly listener: (message: string) => void,
  ) {}

  /** Passes on a message that ends in advice, and answers it without. Any other is answered as it is. */
  filter(message: string): string {
    const end = message.slice(-LONGEST);
    const [advice] = ADVICE.exec(end) ?? [];
    // The game has no limit on memory, so no program knows other words for it.
    if (advice === undefined || message.startsWith("not enough memory")) return message;
    this.tell(end);
    return message.slice(0, -advice.length);
  }

  tell(message: string): void {
    const { given } = this;
    const now = this.clock.now();
    if (now >= this.periodEnd) {
      given.clear();
      this.periodEnd = now + PERIOD_MS;
    }
    const kept = detachString(message.slice(0, LONGEST));
    if (given.has(kept) || given.size >= MOST_IN_PERIOD) return;
    given.add(kept);
    this.listener(kept);
  }
}
