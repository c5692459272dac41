/**
 * The fuel that the host's work for a device costs a script, at about 10 ns a unit. Without these charges a loop of
 * such calls would hold the thread for many slices before the scheduler next looked at the clock.
 */
export const COSTS = {
  sample: 3,
  delivery: 100,
  task: 500,
  block: 500,
  /** Anything that touches the host's files, or builds a device or a screen. */
  device: 10_000,
  power: 100_000,
} as const;
