import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { DEFAULT_BOT_LIMITS, parseLevel, play } from "../../src/arena/index.js";
import { stockPath } from "../../src/node/contest/stock.js";

export const stock = (name, extension = ".bot") => readFileSync(stockPath(name, extension), "utf8");

/** Two teams, whose ships begin 400 apart on the x axis. */
export const FACING = "Team Blue 0 0 1\nTeam Red 1 0 0\nSpawn 0 0 0\nSpawn 1 400 0\n";

export const planOf = (sources, { level = FACING, limits, ...rest } = {}) => ({
  level: parseLevel(`LevelFormat 2\n${level}`, "test.level"),
  entrants: sources.map((source, index) => ({ file: `${"abcdefgh"[index]}.bot`, source: Buffer.from(source) })),
  limits: { ...DEFAULT_BOT_LIMITS, ...limits },
  seed: 1,
  seconds: 1,
  ...rest,
});

/** Plays a match. Each bot of the result also has the lines that it logged. */
export async function playBots(sources, options) {
  const logs = sources.map(() => []);
  const { result } = await play(planOf(sources, options), { onLog: ({ bot, text }) => logs[bot]?.push(text) });
  return { ...result, bots: result.bots.map((bot, index) => ({ ...bot, log: logs[index] })) };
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
    print("the end") unsubscribe(Event.Tick)
  end)
  function onTick() run() end`;

/** Checks that a story gets to its end, in a match with `others`. */
export async function tell(body, { others = [], seconds = 20, ...options } = {}) {
  const result = await playBots([story(body), ...others], { seconds, ...options });
  expect(result.bots.map(({ error }) => error)).toEqual(result.bots.map(() => null));
  expect(result.bots[0].log).toContain("the end");
  return result;
}
