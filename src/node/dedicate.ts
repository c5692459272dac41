/** For a process that runs one program of its user's own, and so is tuned to finish soon and not to share fairly. */
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { compileOnThisThread, primeNow } from "../lua/index.js";
import { lowerPriority } from "./priority.js";

/** Node starts this many threads for V8, however few cores there are. */
const HELPER_THREADS = 4;

/** Together they then weigh about as much as the program's thread, which so keeps a core to itself. */
const HELPER_NICENESS = 5;

export function dedicateProcess(): void {
  if (process.platform === "linux" && availableParallelism() <= HELPER_THREADS) demoteHelpers();
  compileOnThisThread(() => {
    inlineLess();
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
 * A large program waits for V8 to optimise hundreds of functions, which takes less long if each takes in fewer others.
 * A short run is spared this, since Node's own compiled code is of no use once a flag has changed.
 */
function inlineLess(): void {
  process.getBuiltinModule("node:v8").setFlagsFromString("--max-inlined-bytecode-size-cumulative=350");
}
