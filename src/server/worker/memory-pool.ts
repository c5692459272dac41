import { setTimeout as sleep } from "node:timers/promises";
import { stopwatch } from "../../base/clock.js";
import { Meter } from "../../base/meter.js";
import { overLimit, type Settings } from "../../base/settings/index.js";
import type { MemoryPool } from "../../lua/index.js";

const MIB = 2 ** 20;

/** By default this is enough for a program that fills a computer's memory and ends. */
const SAVED_MS = 64_000;

/** At any moment a program has some garbage in use, such as a frame that it is drawing. This much of it is free. */
const PASSING_BYTES = MIB / 2;

/** A computer that waits answers no keys, so it never waits longer than this at once. */
const LONGEST_WAIT_MS = 2000;

/**
 * The memory of one user's computers.
 *
 * What is kept a while and then dropped makes V8 collect the whole heap, which delays every computer in the worker.
 * So a user who does much of that waits. Short-lived garbage, and what stays, cost nothing here.
 */
export function memoryPoolOf(settings: Settings, computers: { readonly size: number }): MemoryPool {
  const turnover = new Meter(SAVED_MS, stopwatch);
  return {
    used: 0,
    message: overLimit("not enough memory", "userMemory"),
    get limit() {
      return settings.userMemory * MIB;
    },
    pace(bytes) {
      const costMs = (1000 * Math.max(bytes - PASSING_BYTES, 0)) / (settings.userTurnover * MIB);
      // A debt that waiting cannot repay would outlast the program that ran it up.
      if (turnover.debtMs < LONGEST_WAIT_MS * computers.size) turnover.spend(costMs);
      // A computer waits in proportion to its own part, so a shell stays quick beside its user's hog.
      const waitMs = Math.min(turnover.debtMs, costMs * computers.size, LONGEST_WAIT_MS);
      return waitMs >= 1 ? sleep(waitMs) : undefined;
    },
  };
}
