/**
 * What happens as a worker's heap fills, by the share of `workerMemory` that is alive. The rest is for garbage, for
 * snapshots, and for what machines allocate between two counts.
 */
export const HEAP_SHARES = {
  /** Idle computers are put to sleep, and users are moved to other workers. Whoever grows waits for that. */
  crowded: 0.5,
  /** A user who has more than an equal part is refused more. */
  full: 0.62,
  /** So is everybody, and computers wait to boot or wake. */
  reserve: 0.72,
};
