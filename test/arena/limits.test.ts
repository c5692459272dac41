import { describe, expect, test } from "vitest";
import { Match } from "../../src/arena/index.js";
import { ENGINES } from "../../src/index.js";
import { FACING, planOf, playBots } from "./support.js";

const COUNTER = "local ticks = 0 function onTick() ticks = ticks + 1 if ticks == 30 then print('thirty') end end";
const limits = { botFuel: 20_000, botFuelBucket: 20_000, botStall: 0.5, botMemory: 1 };

describe.each(ENGINES)("on %s", (engine) => {
  test.each([
    ["loops as it loads", "while true do end", /botStall/],
    ["loops in its name", "function getName() while true do pcall(error) end end", /botStall/],
    ["hogs memory", "function onTick() hoard = ('x'):rep(2^30) end", /botMemory/],
    ["has a syntax error", "function onTick(", /^a\.bot:1:/],
    ["raises", "\nfunction onTick() error('oops') end", /^a\.bot:2: oops$/],
    ["is too long", "-".repeat(300_000), /botSize/],
  ])("a bot that %s loses only its own place", (_, source, error) => {
    const { bots, winner } = playBots([source, COUNTER], { engine, limits });
    expect(bots[0].error).toMatch(error);
    expect(bots[1]).toMatchObject({ error: null, log: ["thirty"] });
    expect(winner).toBe("Red");
  });

  test("a bot that runs out of fuel goes on at the next tick", () => {
    const slow =
      "function onTick() local start = getMachineTime() for _ = 1, 1e5 do end print(getMachineTime() > start) end";
    const { bots } = playBots([slow], { engine, limits });
    expect(bots[0].error).toBeNull();
    expect(new Set(bots[0].log)).toEqual(new Set(["true"]));
  });

  test("a costly query costs more fuel than a cheap one", () => {
    const walls = Array.from(
      { length: 40 },
      (_, index) => `BarrierMaker 10 ${100 + index * 100} -200 ${100 + index * 100} 200`,
    );
    const asking = (x) => `function onTick() bot:getWaypoint(point.new(${x}, 0)) end`;
    const { bots } = playBots([asking(-50), "", asking(4500)], { engine, level: FACING + walls.join("\n") });
    expect(bots[2].fuel).toBeGreaterThan(10 * bots[0].fuel);
  });

  test("a flood of lines and messages is cut short, and says why", () => {
    const flood = "function onTick() for _ = 1, 50 do print(('x'):rep(5000)) globalMsg('hi') end end";
    const listener =
      "heard = 0 function onMsgReceived() heard = heard + 1 end function onGameOver() print(heard) end subscribe(Event.MsgReceived) subscribe(Event.GameOver)";
    const { bots } = playBots([flood, listener], { engine });
    expect(bots[0].log.length).toBeLessThan(240);
    expect(bots[0].log[0]).toMatch(/^x{4096}… \(limit: botMessageSize\)$/);
    expect(bots[0].log.join()).toMatch(/botMessages.*botLogLines/);
    expect(bots[1].log).toEqual([String(31 * 16)]);
  });

  test("a reload keeps what was persisted, survives bad code, and brings a failed bot back", async () => {
    const version = (label) => `local state = persist("state", { loads = 0 }) state.loads = state.loads + 1
      function main() Timer:scheduleRepeating(function() print("${label}" .. state.loads) end, 0) end`;
    const match = Match.start(planOf([version("a")], { engine }));
    const linesAfter = async (source) => {
      await match.reload(0, Buffer.from(source));
      match.step();
      return match.takeLog().map(({ text }) => text);
    };
    expect(await linesAfter(version("b"))).toEqual(["was reloaded", "b2"]);
    expect(await linesAfter("error('no')")).toEqual(["was not reloaded: a.bot:1: no", "b2"]);
    expect(await linesAfter("function onTick() error('late') end")).toContainEqual(
      expect.stringMatching(/^was removed: a.bot:1: late/),
    );
    expect(await linesAfter(version("c"))).toEqual(["c1"]);
    expect(match.result).toMatchObject({ bots: [{ error: null }], winner: "Blue" });
  });
});
