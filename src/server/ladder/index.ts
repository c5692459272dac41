/** The ladder: users submit bots, which are matched against one another and rated. */
import { z } from "zod";
import { overLimit, type Settings } from "../../base/settings/index.js";
import { stockNames } from "../../node/contest/stock.js";
import { type Ladder, type LadderBot, Refusal } from "../../protocol/index.js";
import type { Extension } from "../extensions.js";
import type { User } from "../store/accounts.js";
import { Matches } from "./matches.js";
import { MatchQueue } from "./queue.js";
import { Roster, withOwnerName } from "./roster.js";

/** How many neighbours on the ladder a bot plays when it is submitted. */
const PLACEMENTS = 3;
/** For requests that may wait for a match, and move a script or a replay. `userMatches` bounds how many wait. */
const HEAVY = { cost: 2000, isSlow: true };

const id = z.string().max(100);
const botName = z.string().regex(/^[\w-]{1,24}$/, "a bot's name is 1 to 24 letters, digits, dashes and underscores");

export const ladder: Extension = async ({ store, settings, requests, accounts, log }) => {
  const roster = new Roster(store);
  const queue = new MatchQueue(settings.matchTime);
  const matches = new Matches(store, roster, queue, settings);
  const levels = stockNames(".level");
  const report = (error: unknown): void => log.warn({ err: error }, "the ladder could not finish a task");

  const limitsOf = (user: User): Settings => ({ ...settings, ...user.settings });
  const roomFor = (user: User): number => limitsOf(user).userMatches - queue.waitingFor(user.id);
  const requireRoom = (user: User): void => {
    if (roomFor(user) <= 0) throw new Refusal("limit", overLimit("You have too many matches waiting", "userMatches"));
  };
  const place = (user: User, bot: LadderBot): void => {
    const gap = (other: LadderBot): number => Math.abs(other.rating - bot.rating);
    const rivals = roster.ranking.filter(({ owner }) => owner !== user.id).sort((a, b) => gap(a) - gap(b));
    for (const [index, rival] of rivals.slice(0, PLACEMENTS).entries()) {
      if (roomFor(user) > 0) matches.play(user.id, [bot, rival], levels[(index + 1) % levels.length]).catch(report);
    }
  };
  const removeOrphans = async (): Promise<void> => {
    const orphans = roster.ranking.filter(({ owner }) => owner !== null && !accounts.withId(owner));
    await Promise.all(orphans.map(({ id }) => roster.remove(id))).catch(report);
  };

  await roster.enrolStock();
  await removeOrphans();
  accounts.users.on("change", removeOrphans);

  requests.add(
    "ladder",
    z.object({}),
    (_, { user }): Ladder => ({
      bots: roster.ranking.map(withOwnerName),
      matches: matches.latest,
      levels,
      waiting: queue.waitingFor(user.id),
    }),
  );

  requests.add(
    "submitBot",
    z.object({ name: botName, source: z.string() }),
    async ({ name, source }, { user }) => {
      const { userBots, userBotSize } = limitsOf(user);
      if (Buffer.byteLength(source) > userBotSize)
        throw new Refusal("limit", overLimit(`A bot may be ${userBotSize} bytes long`, "userBotSize"));
      roster.checkRoom(user.id, name, userBots);
      requireRoom(user);
      await matches.trial(user.id, name, source);
      // Another of this user's bots may have taken the last place during the trial.
      roster.checkRoom(user.id, name, userBots);
      const bot = `user/${user.name}/${name}`;
      await roster.enrol({ id: bot, name, owner: user.id }, source);
      place(user, roster.get(bot));
      return { bot };
    },
    HEAVY,
  );

  requests.add("readBot", z.object({ bot: id }), ({ bot }, { user }) => {
    const { name } = roster.get(bot).owner === null ? roster.get(bot) : roster.getOwn(bot, user);
    return { name, source: roster.sourceOf(bot) ?? "" };
  });

  requests.add("removeBot", z.object({ bot: id }), ({ bot }, { user }) => {
    const isModerating = user.admin && roster.get(bot).owner !== null;
    return roster.remove(isModerating ? bot : roster.getOwn(bot, user).id);
  });

  requests.add(
    "challenge",
    z.object({ bot: id, opponent: id, level: z.enum(levels) }),
    async (fields, { user }) => {
      const bots = [roster.getOwn(fields.bot, user), roster.get(fields.opponent)];
      requireRoom(user);
      return { match: await matches.play(user.id, bots, fields.level) };
    },
    HEAVY,
  );

  requests.add(
    "readReplay",
    z.object({ match: id }),
    ({ match }, { user }) => {
      const kept = matches.keptReplay(match);
      if (kept) return { bytes: kept };
      requireRoom(user);
      return matches.playAgain(user.id, match).then((bytes) => ({ bytes }));
    },
    HEAVY,
  );

  return queue;
};
