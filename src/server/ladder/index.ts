/** The ladder: users submit bots, which are matched against one another and rated. */
import { randomInt } from "node:crypto";
import type { Settings } from "../../base/settings/index.js";
import { type Ladder, type LadderBot, type LadderSource, limitRefusal, Refusal } from "../../protocol/index.js";
import type { Extension } from "../extensions.js";
import type { User } from "../store/accounts.js";
import { Levels, readLevel } from "./levels.js";
import { Matches } from "./matches.js";
import { MatchQueue } from "./queue.js";
import { Roster, withOwnerName } from "./roster.js";

/** How many neighbours on the ladder a bot plays when it is submitted. */
const PLACEMENTS = 3;

/** A level and its files are one record, which a cluster's store must be able to take. */
const LARGEST_LEVEL = 512 * 1024;

const bytesOf = ({ source, files = {} }: LadderSource): number =>
  Buffer.byteLength([source, ...Object.values(files)].join(""));

function requireAdmin(user: User): void {
  if (!user.admin) throw new Refusal("forbidden", "Only an admin can change the ladder's levels.");
}

export const ladder: Extension = async ({ store, settings, requests, accounts, log }) => {
  const roster = new Roster(store);
  const queue = new MatchQueue(settings.matchTime);
  const levels = new Levels(store);
  const matches = new Matches(store, roster, levels, queue, settings);
  const report = (error: unknown): void => log.warn({ err: error }, "the ladder could not finish a task");

  /** For requests that may wait for a match, and move a script or a replay. `userMatches` bounds how many wait. */
  const addHeavy: typeof requests.add = (type, handler) => requests.add(type, handler, { cost: 2000, isSlow: true });
  const limitsOf = (user: User): Settings => ({ ...settings, ...user.settings });
  const roomFor = (user: User): number => limitsOf(user).userMatches - queue.waitingFor(user.id);
  const requireRoom = (user: User): void => {
    if (roomFor(user) <= 0) throw limitRefusal("You have too many matches waiting", "userMatches");
  };
  const place = (user: User, bot: LadderBot): void => {
    const gap = (other: LadderBot): number => Math.abs(other.rating - bot.rating);
    const rivals = roster.ranking.filter(({ owner }) => owner !== user.id).sort((a, b) => gap(a) - gap(b));
    const { inPlay } = levels;
    const first = randomInt(inPlay.length);
    for (const [index, rival] of rivals.slice(0, PLACEMENTS).entries()) {
      if (roomFor(user) > 0) matches.play(user.id, [bot, rival], inPlay[(first + index) % inPlay.length]).catch(report);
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
    (_, { user }): Ladder => ({
      bots: roster.ranking.map(withOwnerName),
      matches: matches.latestFor(user),
      levels: levels.inPlay,
      allLevels: levels.all,
      choice: levels.choice,
      waiting: queue.waitingFor(user.id),
    }),
  );

  addHeavy("submitBot", async ({ name, ...code }, { user }) => {
    const { userBots, userBotSize } = limitsOf(user);
    if (bytesOf(code) > userBotSize) throw limitRefusal(`A bot may be ${userBotSize} bytes long`, "userBotSize");
    roster.checkRoom(user.id, name, userBots);
    requireRoom(user);
    await matches.tryBot(user.id, { name, ...code });
    // Another of this user's bots may have taken the last place during the trial.
    roster.checkRoom(user.id, name, userBots);
    const bot = `user/${user.name}/${name}`;
    await roster.enrol({ id: bot, name, owner: user.id }, code);
    place(user, roster.get(bot));
    return { bot };
  });

  requests.add("readBot", ({ bot }, { user }) => {
    const { name } = roster.get(bot).owner === null ? roster.get(bot) : roster.getOwn(bot, user);
    return { name, ...roster.sourceOf(bot) };
  });

  requests.add("removeBot", ({ bot }, { user }) => {
    const isModerating = user.admin && roster.get(bot).owner !== null;
    return roster.remove(isModerating ? bot : roster.getOwn(bot, user).id);
  });

  addHeavy("challenge", async (fields, { user }) => {
    const bots = [roster.getOwn(fields.bot, user), roster.get(fields.opponent)];
    if (!levels.inPlay.includes(fields.level)) {
      throw new Refusal("invalid", `The level must be one of ${levels.inPlay.join(", ")}.`);
    }
    requireRoom(user);
    return { match: await matches.play(user.id, bots, fields.level) };
  });

  addHeavy("readReplay", async ({ match }, { user }) => {
    if (!matches.hasReplay(match)) requireRoom(user);
    return { bytes: await matches.replayFor(user, match) };
  });

  requests.add("chooseLevels", (choice, { user }) => {
    requireAdmin(user);
    return levels.choose(choice);
  });

  addHeavy("addLevel", async ({ name, ...level }, { user }) => {
    requireAdmin(user);
    const largest = Math.min(LARGEST_LEVEL, settings.levelSize);
    if (bytesOf(level) > largest) throw new Refusal("limit", `A level and its files may be ${largest} bytes long.`);
    levels.checkName(name);
    await matches.tryLevel(user.id, { name, ...level });
    await levels.add(name, level);
    return { warnings: readLevel(name, level.source).warnings.slice(0, 20) };
  });

  requests.add("removeLevel", ({ name }, { user }) => {
    requireAdmin(user);
    return levels.remove(name);
  });

  return queue;
};
