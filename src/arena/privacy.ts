import type { Replay } from "./replay.js";

/** What others are told of a bot's error, whose text may give its code away. */
export const HIDDEN_ERROR = "it was removed";

/** A replay as someone sees it who wrote only some of its scripts. The level's generator has no place in the list. */
export function replayFor(replay: Replay, isAuthorOf: (bot: number | undefined) => boolean): Replay {
  const { log, sketches, result } = replay;
  const bots = result.bots.map((bot, index) =>
    bot.error === null || isAuthorOf(index) ? bot : { ...bot, error: HIDDEN_ERROR },
  );
  return {
    ...replay,
    log: log.filter(({ bot, kind }) => kind === "news" || kind === "chat" || isAuthorOf(bot)),
    sketches: sketches.filter(({ bot }) => isAuthorOf(bot)),
    result: { ...result, bots },
  };
}
