/**
 * Fair shares across worker processes.
 *
 * A worker's scheduler is fair among the users there. But a user who is alone in a worker
 * would get more than one in a crowded worker. So each worker that is out of time reports its level, the
 * part of a core that its busiest users get, and the lowest level is the ceiling in the other workers.
 */

/** A worker that is less busy than this has time for whoever wants more. */
export const SATURATED = 0.9;

/** The host's own work can fill a worker too, and must not bring the others to a halt. */
const LOWEST_CEILING = 0.02;

/** Levels are measured with some noise, and equal workers should not hold each other back. */
const TOLERANCE = 1.05;

/** Users with this much of the top one's use count as busy too. The top one's alone is too high, by its luck. */
const NEAR_TOP = 0.6;

export interface Demand {
  /** The part of a core that the user had. */
  readonly used: number;
  readonly weight: number;
}

/**
 * What the busiest users would get for each unit of weight, if the worker's idle time were dealt out among them.
 * @param ran The part of a core that the worker had. Time spent waiting for one counts as theirs, or a worker that the
 * system had held up would slow all the others, and leave cores idle.
 */
export function levelOf(busy: number, demands: readonly Demand[], ran = busy): number {
  const top = demands.reduce((most, { used, weight }) => Math.max(most, used / weight), 0);
  if (busy < SATURATED || top === 0) return Infinity;
  const busiest = demands.filter(({ used, weight }) => used / weight >= top * NEAR_TOP);
  const total = (field: keyof Demand): number => busiest.reduce((sum, demand) => sum + demand[field], 0);
  return (total("used") * Math.max(1, busy / ran) + 1 - busy) / total("weight");
}

/**
 * The part of their weight that a user has in one worker, if they have computers in others too. It is in proportion to
 * what they use in each, but no worker counts for more than this one, so a quiet computer here keeps a useful part.
 */
export const partOfWeight = (usedHere: number, usedElsewhere: readonly number[]): number =>
  1 / usedElsewhere.reduce((parts, used) => parts + (used > usedHere ? 1 : used / (usedHere || 1)), 1);

export const ceilingOf = (otherLevels: readonly number[]): number =>
  Math.max(Math.min(...otherLevels) * TOLERANCE, LOWEST_CEILING);
