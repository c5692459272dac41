import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { parseLevel, play } from "../../src/arena/index.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { openPlan } from "../../src/node/contest/plan.js";
import { stockPath } from "../../src/node/contest/stock.js";

export const stock = (name, extension = ".bot") => readFileSync(stockPath(name, extension), "utf8");

/** Two teams, whose ships begin 400 apart on the x axis. */
export const FACING = "Team Blue 0 0 1\nTeam Red 1 0 0\nSpawn 0 0 0\nSpawn 1 400 0\n";

/** `files` are beside the level and every bot, and `generator` is the source of the level's script. */
export const planOf = (sources, { level = FACING, limits, generator, files = {}, ...rest } = {}) =>
  openPlan({
    level: parseLevel(`LevelFormat 2\n${level}${generator ? "\nScript gen" : ""}`, "test.level"),
    entrants: sources.map((source, index) => ({
      file: `${"abcdefgh"[index]}.bot`,
      source: Buffer.from(source),
      place: files,
    })),
    places: [{ ...files, "gen.levelgen": generator ?? "" }],
    limits: { ...DEFAULT_SETTINGS, ...limits },
    seed: 1,
    seconds: 1,
    ...rest,
  });

/** Plays a match. The result has the game's own lines, and each bot has those that it logged. */
export function playBots(sources, options) {
  const lines = [];
  const { result } = play(planOf(sources, options), { onLog: (line) => lines.push(line) });
  const logOf = (wanted) => lines.filter(({ bot }) => bot === wanted).map(({ text }) => text);
  return { ...result, log: logOf(undefined), bots: result.bots.map((bot, index) => ({ ...bot, log: logOf(index) })) };
}

/** A bot that runs `body` from top to bottom. `hold(ms, action)` lets time pass, doing `action` on each tick. */
export const story = (body) => `
  function hold(ms, action)
    for _ = 1, math.ceil(ms / 33) do
      if action then action() end
      coroutine.yield()
    end
  end
  function near(actual, expected, margin)
    if not (math.abs(actual - expected) <= (margin or 1e-9)) then error(actual .. " is not " .. expected, 2) end
  end
  function raises(text, ...)
    local ok, message = pcall(...)
    if ok or not message:find(text, 1, true) then error("expected " .. text .. ", got " .. tostring(message), 2) end
  end
  function first(kind) return bf:findAllObjects(kind)[1] end
  function fly(x, y) return function() bot:setThrustToPt(bot:getWaypoint(point.new(x, y))) end end
  local run = coroutine.wrap(function() ${body}
    print("the end") unsubscribe(Event.Tick) if levelgen then levelgen:setGameTime(1e-6) end
  end)
  function onTick() run() end subscribe(Event.Tick)`;

/** Checks that a story gets to its end, in a match with `others`. */
export function tell(body, { others = [], seconds = 20, ...options } = {}) {
  const result = playBots([story(body), ...others], { seconds, ...options });
  expect(result.bots.map(({ error }) => error)).toEqual(result.bots.map(() => null));
  expect(result.bots[0].log).toContain("the end");
  return result;
}

export const IDLE = "function onTick() end";

/** Checks that a level generator's story gets to its end. In it `a`, `b` and `c` are the ships, without spawn shields. */
export function direct(body, { bots = [IDLE, IDLE], seconds = 60, ...options } = {}) {
  const generator = story(`
    local a, b, c = unpack(bf:findAllObjects(ObjType.Robot))
    local game = bf:getGameInfo()
    local function at(x, y) return point.new(x, y) end
    local function put(object, x, y) object:setPos(at(x, y)) object:setVel(at(0, 0)) hold(66) end
    local function scores()
      local all = {}
      for index = 1, game:isTeamGame() and game:getTeamCount() or 0 do all[index] = game:getTeam(index):getScore() end
      for player in values(game:getPlayers()) do all[#all + 1] = player:getScore() end
      return table.concat(all, " ")
    end
    local function scored(expected) if scores() ~= expected then error("the scores are " .. scores(), 2) end end
    local function shoot(ship, target, ms)
      hold(ms, function() ship:setAngle(target:getPos()) ship:fireWeapon(Weapon.Phaser) end)
    end
    for ship in values({ a, b, c }) do ship:setThrust(1e-9, 0) end
    hold(33)
    ${body}`);
  const result = playBots(bots, { seconds, generator, ...options });
  expect(result.log.filter((line) => line.startsWith("gen.levelgen: ")).at(-1)).toBe("gen.levelgen: the end");
  return result;
}
