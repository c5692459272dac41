import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { temporaryFolder } from "../support/cli.js";
import { eventually, startServer } from "../support/server.js";
import { FACING } from "./support.js";

const settings = { ladderSeconds: 3 };
const settled = (user) =>
  eventually(async () => {
    const ladder = await user.request("ladder");
    expect([ladder.waiting, ladder.matches.length >= 3]).toEqual([0, true]);
    return ladder;
  });

const replayFor = async (user, { id }) =>
  JSON.parse(gunzipSync((await user.request("readReplay", { match: id })).bytes));

test("a submitted bot is rated, keeps its secrets, and its matches can be watched whatever happens to it", async () => {
  const server = await startServer({ settings });
  const [alice, bob] = [await server.signIn("alice"), await server.signIn("bob")];
  const source =
    "print('mine') bot:teamMsg('ours') globalMsg('hi') function onTick() bot:drawLabel(point.zero, 'plan') end Timer:scheduleOnce(function() error('late') end, 2000)";
  const { bot } = await alice.request("submitBot", { name: "frail", source });
  const { bots, matches } = await settled(alice);
  expect(bots.at(-1)).toMatchObject({ id: bot, owner: "alice", won: 0, lost: 3 });
  expect(bots.reduce((sum, { rating }) => sum + rating, 0)).toBe(4000);
  expect(matches[0].sides[0].error).toBe("frail.bot:1: late");

  await expect(alice.request("submitBot", { name: "frail", source: "oops(" })).rejects.toThrow(/^frail.bot:1:/);
  expect(await alice.request("readBot", { bot })).toEqual({ name: "frail", source });
  for (const type of ["readBot", "removeBot", "challenge"]) {
    await expect(bob.request(type, { bot, opponent: bot, level: "crossfire" })).rejects.toThrow("not yours");
  }

  const replay = await replayFor(alice, matches[0]);
  expect(replay.pictures.length).toBeGreaterThan(20);
  const secretsIn = (seen) =>
    ["mine", "ours", "plan", "late", "hi"].filter((word) => new RegExp(`[" ]${word}\\b`).test(JSON.stringify(seen)));
  expect(secretsIn(replay)).toEqual(["mine", "ours", "plan", "late", "hi"]);
  const watched = await replayFor(bob, matches[0]);
  expect(secretsIn([watched, await bob.request("ladder")])).toEqual(["hi"]);

  await server.restart();
  const again = await server.signIn("alice");
  expect((await again.request("ladder")).bots).toEqual(bots);
  await again.request("submitBot", { name: "frail", source: "" });
  expect(await replayFor(again, matches[0])).toEqual(replay);

  await server.user("remove", "alice");
  const admin = await server.signIn("admin");
  await eventually(async () => expect((await admin.request("ladder")).bots).toHaveLength(3));
  expect(await replayFor(admin, matches[0])).toEqual(watched);
});

test("an admin chooses levels and game types, a bot may be several files, and none can cheat", async () => {
  const server = await startServer({ settings });
  const [admin, player] = [await server.signIn("admin"), await server.signIn("player1")];
  const level = {
    name: "drill",
    source: `LevelFormat 2\nSoccerGameType 1 9\n${FACING}GoalZone 1 0 200 90 200 0 900\nScript ball`,
  };
  const files = { "ball.levelgen": "bf:addItem(SoccerBallItem.new(point.new(0, 100)))" };
  for (const type of ["addLevel", "removeLevel", "chooseLevels"]) {
    await expect(player.request(type, level)).rejects.toThrow("Only an admin");
  }
  await expect(admin.request("addLevel", level)).rejects.toThrow("there is no ball.levelgen");
  await admin.request("addLevel", { ...level, files });
  await expect(admin.request("chooseLevels", { gameTypes: ["Core"] })).rejects.toThrow("at least one level");
  await admin.request("chooseLevels", { gameTypes: ["Soccer"] });
  expect((await player.request("ladder")).levels).toEqual(["drill"]);

  const submit = (code) => player.request("submitBot", { name: "striker", source: "", ...code });
  await expect(submit({ source: "bot:setHealth(1)" })).rejects.toThrow("in a fair match");
  await expect(submit({ files: { "../a.lua": "" } })).rejects.toThrow("other files are named like");
  const code = {
    source: "onTick = require('ai.kick')",
    files: { "ai/kick.lua": "return function() bot:setThrust(1, math.pi / 2) end" },
  };
  const { bot } = await submit(code);
  expect(await player.request("readBot", { bot })).toMatchObject(code);
  const { matches } = await settled(player);
  expect(matches.map(({ level, game }) => `${level} ${game}`)).toEqual(Array(3).fill("drill Soccer"));
  // The goal is worth 5 to the player, and the ladder gives the team's 1.
  expect(Math.max(...matches.map(({ sides }) => sides[0].score))).toBe(1);
  await expect(player.request("challenge", { bot, opponent: bot, level: "crossfire" })).rejects.toThrow("one of drill");
  await admin.request("removeLevel", { name: "drill" });
  expect((await replayFor(player, matches[0])).scenery.game).toBe("Soccer");
});

test("a ladder that release 0.1.0 stored opens, and its matches can be watched while their bots remain", async () => {
  const world = join(temporaryFolder(), "world.db");
  writeFileSync(world, gunzipSync(readFileSync(packagePath("test/fixtures/server-0.1.0/ladder.db.gz"))));
  const server = await startServer({ world, settings });
  server.tokens.set("player1", await server.user("reset", "player1"));
  const owner = await server.signIn("player1");
  const { bots, matches } = await owner.request("ladder");
  expect(bots.at(-1)).toMatchObject({ name: "frail", owner: "player1", lost: 3 });
  expect(matches[0].sides[0].error).toBe("frail.bot:1: late");
  const { log, result } = await replayFor(owner, matches[0]);
  expect([log[0].text, result.bots[0].error]).toEqual([expect.stringContaining("played again"), "frail.bot:1: late"]);

  await owner.request("removeBot", { bot: bots.at(-1).id });
  expect((await owner.request("ladder")).matches.map(({ canBeWatched }) => canBeWatched)).toEqual([true, false, false]);
});

test("each user's bots and matches are bounded, and users take turns", async () => {
  const server = await startServer({ settings: { ...settings, userBots: 1, userMatches: 4, userBotSize: 100 } });
  const [alice, bob] = [await server.signIn("alice"), await server.signIn("bob")];
  const [{ bot }, other] = await Promise.all(
    [alice, bob].map((user) => user.request("submitBot", { name: "one", source: "" })),
  );
  await expect(alice.request("submitBot", { name: "two", source: "" })).rejects.toThrow("(limit: userBots)");
  await expect(alice.request("submitBot", { name: "one", source: "-".repeat(101) })).rejects.toThrow(
    "(limit: userBotSize)",
  );
  await expect(alice.request("submitBot", { name: "../x", source: "" })).rejects.toThrow("a bot's name is");
  for (const user of [alice, bob]) await settled(user);

  const order = [];
  const challenge = (user, own, label) =>
    user.request("challenge", { bot: own, opponent: "stock/sentry", level: "citadels" }).then(
      () => order.push(label),
      ({ message }) => order.push(message),
    );
  await Promise.all([
    ...Array.from({ length: 5 }, () => challenge(alice, bot, "alice")),
    challenge(bob, other.bot, "bob"),
  ]);
  expect(order[0]).toContain("(limit: userMatches)");
  expect(order.indexOf("bob")).toBeLessThan(4);
});

test("a match that takes too long is abandoned, and the next is played", async () => {
  const server = await startServer({ settings: { botFuel: 1e12, botFuelBucket: 1e12, matchTime: 4, ...settings } });
  const alice = await server.signIn("alice");
  const spinning = alice.request("submitBot", { name: "spin", source: "while true do end" });
  expect((await alice.request("ladder")).waiting).toBe(1);
  await expect(spinning).rejects.toThrow("(limit: matchTime)");
  await eventually(() => alice.request("submitBot", { name: "calm", source: "" }));
});

test("a slow bot holds up neither other users' bots nor its opponents' other matches", async () => {
  const server = await startServer({ settings: { botFuel: 1e13, botFuelBucket: 1e13, ...settings } });
  const [slow, other] = [await server.signIn("player1"), await server.signIn("player2")];
  const source = "Timer:scheduleOnce(function() while true do end end, 2000)";
  const { bot: opponent } = await slow.request("submitBot", { name: "slow", source });
  const { bot } = await other.request("submitBot", { name: "calm", source: "" });
  other.request("challenge", { bot, opponent, level: "crossfire" }).catch(() => {});
  await other.request("challenge", { bot, opponent: "stock/sentry", level: "crossfire" });
  expect((await slow.request("ladder")).waiting).toBe(3);
  await server.stop();
});
