/** For a process that runs one program of its user's own, and so is tuned to finish soon and not to share fairly. */
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { compileAtOnce, primeNow, whenBusy } from "../lua/index.js";
import { lowerPriority } from "./priority.js";

/** Node starts this many threads for V8, however few cores there are. */
const HELPER_THREADS = 4;

/** Together they then weigh under half as much as the program's thread, which so keeps a core to itself. */
const HELPER_NICENESS = 10;

/** Each slice's end unwinds the program's stack, which costs it 2 or 3% in slices of a millisecond. */
export const DEDICATED_SLICE_MS = 10;

export function dedicateProcess(): void {
  if (process.platform === "linux" && availableParallelism() <= HELPER_THREADS) demoteHelpers();
  whenBusy(setFlags);
  compileAtOnce(() => {
    setFlags();
    primeNow();
  });
}

/** Linux keeps a priority for each thread. */
function demoteHelpers(): void {
  try {
    for (const thread of readdirSync("/proc/self/task").map(Number)) {
      if (thread !== process.pid) lowerPriority(thread, HELPER_NICENESS);
    }
  } catch {
    // A container may hide the threads, and it only saves time.
  }
}

/**
 * A program waits for V8 to optimise hundreds of functions. These make each take less long, by taking in fewer
 * others and leaving out passes that gain little, and let the young generation reach its full size at once.
 */
const QUICK_START = [
  "--max-inlined-bytecode-size-cumulative=350",
  "--no-turbo-loop-peeling",
  "--no-turbo-loop-variable",
  "--no-turbo-store-elimination",
  "--no-turbo-move-optimization",
  "--no-turbo-cf-optimization",
  "--no-turbo-splitting",
  "--semi-space-growth-factor=8",
  // Tables of every kind come from a few places in the runtime, so V8's guesses at which will last are wrong.
  "--no-allocation-site-pretenuring",
];

/** By the version of V8, which complains of a flag that it does not know. So a later one than these is given none. */
const FLAGS: Record<number, readonly string[]> = {
  // It has no middle tier, so it is made to optimise sooner and with one more pass left out. Nor does it optimise a
  // function a second time for the loop that it is in, which the next slice enters afresh anyway.
  11: [...QUICK_START, "--interrupt-budget=40000", "--no-turbo-escape", "--no-use-osr"],
  12: QUICK_START,
  13: QUICK_START,
};

let hasFlags = false;

/** A short run is spared this, since Node's own compiled code is of no use once a flag has changed. */
function setFlags(): void {
  if (hasFlags) return;
  hasFlags = true;
  const { setFlagsFromString } = process.getBuiltinModule("node:v8");
  for (const flag of FLAGS[Number.parseInt(process.versions.v8, 10)] ?? []) setFlagsFromString(flag);
}
