/** The bot game. It is built on the public library alone, and it neither reads files nor prints. */

export type { Entrant } from "./bot.js";
export * from "./captions.js";
export { figuresOf } from "./figures.js";
export type { Level } from "./level/level.js";
export { parseLevel } from "./level/parse.js";
export { Match, type MatchPlan } from "./match.js";
export { blastsOf, pictureOf, sceneryOf, sketchesOf } from "./picture.js";
export { type Played, type PlayOptions, play, RecordedMatch } from "./play.js";
export { HIDDEN_ERROR, replayFor } from "./privacy.js";
export type * from "./replay.js";
export { requires } from "./requires.js";
export { GAME_TYPES, TICK_MS } from "./rules.js";
export { botDefinitions } from "./script/globals.js";
export type { Folder } from "./script/modules.js";
export type { ScriptFile } from "./script/script.js";
export { boundsOf, contains, distance, regularPolygon, sidesOf } from "./space/geometry.js";
