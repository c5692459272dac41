/** How V8 collects garbage in a process that computers share. A collection stops all of them, so each is kept short. */
import { setFlagsFromString } from "node:v8";

/**
 * For starting a worker. A young collection takes over a millisecond for each megabyte that survives, and several
 * marking threads would take the core from the thread that runs the computers.
 */
export const COLLECTOR_OPTIONS = ["--max-semi-space-size=2", "--v8-pool-size=1"];

/** The nearest thing for a process that has started. Call it early, while the young generation is still small. */
export function tuneRunningCollector(): void {
  setFlagsFromString("--semi-space-growth-factor=1");
  tuneCollector();
}

export function tuneCollector(): void {
  // The other cores have work of their own, so a collector that waits for a second thread waits for its turn.
  setFlagsFromString("--no-parallel-scavenge");
  // Allocation sites are shared, so one script that keeps its tables would make everybody's start out old.
  setFlagsFromString("--no-allocation-site-pretenuring");
  // Marking then advances with allocation, mostly in the slices of whoever causes it, and not at each turn of the loop.
  setFlagsFromString("--no-incremental-marking-task");
  // Each young collection visits every page of the old generation. The task would start one with a fifth still free.
  setFlagsFromString("--no-minor-gc-task");
}
