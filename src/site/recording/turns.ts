/** Runs one computer's turn, for the first time or again. A debugger can stop it anywhere, and have it go on. */

import { stopwatch } from "../../base/clock.js";
import type { Processor } from "../../computer/processor.js";
import { Slice } from "../../computer/scheduler.js";
import type { Gate } from "../../lua/index.js";
import type { Turn } from "./log.js";

/** A replay has not done what the log says. */
export class Divergence extends Error {
  override readonly name = "Divergence";
}

/** Why a turn is not over yet: a debugger has stopped it, or it waits for the compiler. */
export type Delay = "stopped" | Promise<void>;

/** What a replay is given when it has used the recorded fuel and is not there yet, and how often. */
const EXTRA_FUEL = 1000;
const MOST_EXTRAS = 10_000;

const REPLAY_SLICE_MS = 20;

export class OpenTurn {
  private readonly fuelBefore: number;
  private isSettling = false;
  private endsAtCharge = false;
  private hasRun = false;
  private extras = 0;

  /** @param stops Asked whenever the computer has halted for a debugger. */
  constructor(
    readonly processor: Processor,
    private readonly gate: Gate,
    private readonly stops: (turn: OpenTurn) => boolean,
  ) {
    this.fuelBefore = processor.ownFuel;
    Object.assign(gate, { calls: 0, limit: Infinity, isBlocking: false });
  }

  /** Its own fuel so far. */
  get fuel(): number {
    return this.processor.ownFuel - this.fuelBefore;
  }

  /** It ends where the scheduler's slice does, so a wait for the compiler ends it too. */
  live(slice: Slice): Delay | undefined {
    if (!this.isSettling) this.gate.limit = Infinity;
    const delay = this.isSettling ? undefined : this.run(slice);
    return delay ?? this.settle();
  }

  replay(turn: Turn): Delay | undefined {
    const { processor, gate } = this;
    const slice = new Slice();
    if (!this.isSettling) gate.limit = turn.calls;
    while (!this.isSettling && !this.hasReached(turn)) {
      if (!processor.hasWork || gate.isBlocking || this.extras > MOST_EXTRAS) {
        throw new Divergence(
          `Computer ${turn.computer} has not done at ${(turn.time / 1000).toFixed(3)} s what it did before.`,
        );
      }
      // Without fuel it goes as far as its next call, and passes no place at which the recorded turn may have ended.
      const [calls, fuel] = [gate.calls, this.fuel];
      slice.fuel = turn.fuel > fuel ? turn.fuel - fuel : this.extras > 0 ? EXTRA_FUEL : 0;
      slice.deadline = stopwatch() + REPLAY_SLICE_MS;
      const delay = this.run(slice);
      if (delay) return delay;
      if (turn.fuel <= fuel && calls === gate.calls && !slice.expired()) this.extras++;
    }
    this.endsAtCharge ||= turn.endsAtCharge;
    return turn.endsAtCharge ? undefined : this.settle();
  }

  describe(time: number): Turn {
    const { processor, gate, fuel, endsAtCharge } = this;
    const end = processor.isWaiting ? "waiting" : processor.isOverdue ? "overdue" : "busy";
    return { type: "turn", time, computer: processor.computer.id, calls: gate.calls, fuel, end, endsAtCharge };
  }

  private hasReached({ calls, fuel, end }: Turn): boolean {
    const { processor, gate } = this;
    if (gate.calls < calls) return false;
    // Its last turn may have got a little further this time. Only a boot is still to be made.
    if (processor.isWaiting) return this.hasRun || fuel === 0 || processor.task !== undefined || !processor.hasWork;
    return end !== "waiting" && (this.fuel >= fuel || gate.isBlocking);
  }

  /**
   * A slice can end at several places between two charges of fuel, and this goes on to the last of them. Some natives
   * make a charge even with no fuel, and then a replay that did the same once more would be ahead for good.
   */
  private settle(): Delay | undefined {
    if (this.processor.isWaiting || this.processor.computer.isAsleep) return undefined;
    this.isSettling = true;
    this.gate.limit = this.gate.calls;
    const { fuel } = this;
    const delay = this.run(Object.assign(new Slice(), { fuel: 0, deadline: Infinity }));
    this.endsAtCharge ||= this.fuel > fuel;
    return delay === "stopped" ? delay : undefined;
  }

  private run(slice: Slice): Delay | undefined {
    const { processor } = this;
    for (;;) {
      const ready = processor.run(slice);
      this.hasRun = true;
      if (!processor.isHalted) return ready;
      if (this.stops(this)) return "stopped";
      if (slice.expired()) return undefined;
    }
  }
}
