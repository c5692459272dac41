/** The limits of bots, matches and the server's ladder. */
import { setting, type ValuesOf } from "./define.js";

export const ARENA_LIMITS = {
  /** Fuel that a bot gets each tick. */
  botFuel: setting.whole(200_000, 1000),
  /** Unused fuel that a bot can save. */
  botFuelBucket: setting.whole(2_000_000, 1000),
  /** Seconds of game time that one turn may last before the bot is removed. */
  botStall: setting.number(5, 0.1),
  /** MiB for each bot. */
  botMemory: setting.number(16, 1, 65_536),
  /** A bot's source, with the files that it requires. */
  botSize: setting.whole(256 * 1024, 1),
  /** Lines that a bot may log at once. It earns one more each tick. */
  botLogLines: setting.whole(200, 1),
  /** Chat messages and `sendData` calls in one tick. More are dropped. */
  botMessages: setting.whole(16),
  /** A logged line or a message, which is cut short; or sent data. */
  botMessageSize: setting.whole(4096, 64, 16_384),
  /** Events that wait for a bot's turn. More are dropped. */
  botEvents: setting.whole(1024, 1),
  /** Lines, circles and labels in one tick. More are dropped. */
  botDrawings: setting.whole(100),
  /** Points in scripts' objects. One that moves counts 50, and a robot 1,000. */
  levelPoints: setting.whole(50_000),
  /** A level file. */
  levelSize: setting.whole(1024 * 1024, 1),
  /** MiB of a replay, roughly. A longer match is kept at fewer pictures a second. */
  replaySize: setting.number(16, 0.1, 256),
  /** Real seconds to play one match of a tournament or the ladder. */
  matchTime: setting.number(300, 0.1, 86_400),
  /** Game time of a ladder match. */
  ladderSeconds: setting.number(90, 1, 3600),
  /** Ladder matches that are kept. */
  ladderHistory: setting.whole(50, 1, 1000),
};

export type BotLimits = Pick<
  ValuesOf<typeof ARENA_LIMITS>,
  Extract<keyof typeof ARENA_LIMITS, `bot${string}`> | "levelPoints"
>;
