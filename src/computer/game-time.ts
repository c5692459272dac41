/** The time in the game, where a day lasts twenty minutes. A clock starts at six in the morning of day 1. */

import { TICK_MS } from "./ticks.js";

const TICKS_AN_HOUR = 1000;
const TICKS_A_DAY = 24 * TICKS_AN_HOUR;
const FIRST_TICK = TICKS_A_DAY + 6 * TICKS_AN_HOUR;

const ticksAt = (now: number): number => FIRST_TICK + Math.floor(now / TICK_MS);

export const gameDay = (now: number): number => Math.floor(ticksAt(now) / TICKS_A_DAY);

/** From 0 up to 24. */
export const gameHour = (now: number): number => (ticksAt(now) % TICKS_A_DAY) / TICKS_AN_HOUR;

/** The game's own milliseconds since day 0. */
export const gameEpoch = (now: number): number => ticksAt(now) * (3_600_000 / TICKS_AN_HOUR);

/** The time of the clock at which it will next be this hour in the game. */
export function nextGameHour(now: number, hour: number): number {
  const day = gameDay(now) + (hour > gameHour(now) ? 0 : 1);
  return (Math.ceil(day * TICKS_A_DAY + hour * TICKS_AN_HOUR) - FIRST_TICK) * TICK_MS;
}
