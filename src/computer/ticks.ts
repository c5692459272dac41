import type { Clock } from "./index.js";

/** The game does all its work in steps of this length. */
export const TICK_MS = 50;

export const currentTick = (clock: Clock): number => Math.floor(clock.now() / TICK_MS);

/** When the next tick starts, on the clock's own scale. */
export const nextTick = (clock: Clock): number => (currentTick(clock) + 1) * TICK_MS;
