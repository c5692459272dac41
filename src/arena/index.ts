/** The bot game. It is built on the public library alone, and it neither reads files nor prints. */

export { type BotLimits, DEFAULT_BOT_LIMITS } from "../base/settings/bot.js";
export type { Entrant } from "./bot.js";
export { ArenaError } from "./errors.js";
export type { Level } from "./level/level.js";
export { parseLevel } from "./level/parse.js";
export { Match, type MatchPlan } from "./match.js";
export { blastsOf, pictureOf, sceneryOf } from "./picture.js";
export { type Played, type PlayOptions, play, Showing } from "./play.js";
export type * from "./replay.js";
export { TICK_MS } from "./rules.js";
export { boundsOf, contains } from "./space/geometry.js";
