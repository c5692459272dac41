/** The limits of bots, matches and the server's ladder. `docs/reference/settings.md` says what each one means. */
import { DEFAULT_BOT_LIMITS as BOT } from "./bot.js";
import { setting } from "./define.js";

export const ARENA_LIMITS = {
  botFuel: setting.whole(BOT.botFuel, 1000),
  botFuelBucket: setting.whole(BOT.botFuelBucket, 1000),
  botStall: setting.number(BOT.botStall, 0.1),
  botMemory: setting.number(BOT.botMemory, 1, 65_536),
  botSize: setting.whole(BOT.botSize, 1),
  botLogLines: setting.whole(BOT.botLogLines, 1),
  botMessages: setting.whole(BOT.botMessages),
  botMessageSize: setting.whole(BOT.botMessageSize, 64, 16_384),
  botEvents: setting.whole(BOT.botEvents, 1),
  botDrawings: setting.whole(BOT.botDrawings),
  levelPoints: setting.whole(BOT.levelPoints),
  levelSize: setting.whole(1024 * 1024, 1),
  replaySize: setting.number(16, 0.1, 256),
  matchTime: setting.number(300, 0.1, 86_400),
  ladderSeconds: setting.number(90, 1, 3600),
  ladderHistory: setting.whole(50, 1, 1000),
};
