/** What a seeded script sees depends on nothing but its source, its seed and its inputs. */
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { arg, defineClass, luaFunction, Sandbox } from "../../src/index.js";
import { parseInLane } from "../../src/lua/compile/lanes.js";
import { brief, finish, longSource, resultOf } from "./support.js";

/** Waits until the compiler's lane has answered all that it was asked. */
async function laneIsDone() {
  const last = { offloadedMs: Number.POSITIVE_INFINITY };
  await parseInLane({ source: "", syntaxDepth: 1, memory: 1, compileTime: 10, owner: last });
  await setImmediate();
}

/** How a script loads. It has `text` as a module and as a global, and `between` runs before the first tick. */
async function story(script, { text = "", name = "bot.lua", between, ...options } = {}) {
  const box = new Sandbox({ seed: 1, fuel: 10_000, modules: { text }, globals: { text }, ...options });
  let outcome = box.load(script ?? text, name);
  await between?.();
  let ticks = 0;
  for (; outcome.status === "paused"; ticks++) outcome = box.tick();
  return { ticks, fuel: box.fuelUsed, outcome: brief(outcome) };
}

describe("a seeded compile", () => {
  test("ends on the same tick whether a lane, the tick itself or the cache has the answer", async () => {
    const dense = `return #{${"{},".repeat(12_000)}}`;
    for (const [script, text, outcome] of [
      [undefined, longSource(1000, "a"), [1000]],
      ["return (require 'text')", longSource(1000, "b"), [1000]],
      ["return load(text)()", longSource(1000, "c"), [1000]],
      [undefined, `${longSource(1000)} = 1`, expect.stringMatching(/^syntax: bot.lua:1002:/)],
      [undefined, dense, [12_000]],
    ]) {
      const byLane = await story(script, { text, between: laneIsDone });
      expect(byLane).toMatchObject({ outcome });
      expect(byLane.ticks).toBeGreaterThan(3);
      expect(await story(script, { text })).toEqual(byLane);
      // As long, and new to the cache.
      expect(await story(script, { text: text.replace(" ", "\t") })).toEqual(byLane);
    }
  });

  test("of a dialect never waits either", async () => {
    expect(await story(longSource(400), { name: "bot.luax" })).toMatchObject({ outcome: [400] });
  });

  test("pauses a script that would fail for lack of fuel, and stops at compileTime", async () => {
    expect(await story(longSource(1000), { outOfFuel: "fail" })).toMatchObject({ outcome: [1000] });
    expect((await story("x=y ".repeat(10_000), { limits: { compileTime: 0.05 } })).outcome).toContain(
      "compileTime = 0.05",
    );
  });

  test("is refused for its memory even if a larger sandbox has compiled it", () => {
    const source = `return #{${"function() end,".repeat(8000)}}`;
    const attempt = (memory) => new Sandbox({ seed: 1, fuel: 1e8, limits: { memory } }).load(source);
    const refusal = brief(attempt(1));
    expect([refusal, brief(attempt(64)), brief(attempt(1))]).toEqual([
      expect.stringMatching(/^memory/),
      [8000],
      refusal,
    ]);
  });
});

test('with compile: "inline" nothing waits', () => {
  const modules = { plain: longSource(400, "d"), "dialect.luax": longSource(400, "e") };
  const box = new Sandbox({ compile: "inline", fuel: 1e7, modules, globals: { text: longSource(400, "f") } });
  expect(brief(box.load("return load(text)(), require 'plain', (require 'dialect')"))).toEqual([400, 400, 400]);
});

test("a seeded script's callbacks count until they are released, whenever V8 collects", async () => {
  setFlagsFromString("--expose-gc");
  const collect = runInNewContext("gc");
  async function lifetime(onNextHit, between) {
    const box = new Sandbox({ seed: 1, limits: { memory: 1 }, globals: { onNextHit } });
    box.load("function think(n) local plan = ('x'):rep(100000) .. n onNextHit(function() return plan end) end");
    for (let tick = 1; tick <= 20; tick++) {
      if (box.tick("think", tick).error) return tick;
      if (tick === 8) await between?.();
    }
  }
  const death = await lifetime(() => {});
  expect(death).toBeGreaterThan(8);
  expect(
    await lifetime(
      () => {},
      () =>
        setImmediate()
          .then(collect)
          .then(() => setImmediate()),
    ),
  ).toBe(death);
  expect(await lifetime((fn) => fn.release())).toBeUndefined();
});

test("a seeded script's dumps are the same everywhere, and only its own are loaded", () => {
  const dumping = () => {
    const box = new Sandbox({ seed: 1 });
    return [box, resultOf(box.load("dumped = string.dump(function() return 7 end) return dumped"))];
  };
  const [[box, dumped], [, again]] = [dumping(), dumping()];
  expect(again).toEqual(dumped);
  expect(brief(Sandbox.restore(box.snapshot(), { seed: 1 }).load("return load(dumped)()"))).toEqual([7]);
  expect(brief(new Sandbox({ seed: 1, globals: { dumped } }).load("return load(dumped)"))[1]).toContain("not made by");
});

test("a sandbox that is saved before every tick has the outcomes, fuel and bytes of one that never is", () => {
  const Unit = defineClass("Soldier", { getters: { id: (unit) => unit.id }, metamethods: { __len: () => 1 } });
  const script = `
    local move, seen, kept = Game.move, {}, persist("kept", {})
    on(function(n) kept[#kept + 1] = load("return " .. n % 3) return #kept end)
    function think(unit, api)
      seen[#seen % 9 + 1] = unit
      on(function() return seen end)
      for _, other in ipairs(seen) do print(pcall(function() return other.id + #other end)) end
      for i = 1, 300 do kept[-i] = { move(i), api.say(math.random(9)), ("x"):rep(500) .. i } end
      print(os.clock(), getFuel(), collectgarbage("count"), tostring({}), require("sums").twice(require "big"))
      coroutine.yield()
    end`;

  function play(isSaving) {
    const units = Array.from({ length: 7 }, (_, id) => ({ id }));
    const api = { say: (n) => n };
    const functions = {};
    const on = luaFunction([arg.function], (fn) => void Object.assign(functions, { event: functions.event ?? fn }));
    const options = {
      seed: 3,
      fuel: 15_000,
      fuelBucket: 15_000,
      fuelPer: "tick",
      limits: { memory: 1 },
      globals: { on, Game: { move: (n) => n + 1, time: 0 } },
      modules: { sums: { twice: (n) => 2 * n }, big: longSource(300) },
      restoreObject: (id) => units[id],
      restoreFunction: (name, fn) => Object.assign(functions, { [name]: fn }),
    };
    const { restoreObject: _, restoreFunction: __, ...plain } = options;
    let box = new Sandbox(plain);
    finish(box, box.load(script));
    return Array.from({ length: 32 }, (_, tick) => {
      const unit = () => Unit.wrap(units[tick % 7]);
      box.set("Game.time", tick);
      if (tick % 5 === 4) unit().revoke("killed");
      if (tick % 11 === 3) box.revoke(unit());
      if (tick === 20) box.reloadNow(script);
      const bytes = box.snapshot({ saveObject: ({ id }) => id, functions });
      if (isSaving) {
        box = Sandbox.restore(bytes, options);
        box.set("Game.time", tick);
      }
      if (tick % 4 === 0) box.interrupt(functions.event, tick);
      const outcome = brief(box.tick("think", unit(), api));
      return { outcome, fuel: box.fuelUsed, output: box.takeOutput(), bytes: Buffer.from(bytes).toString("base64") };
    });
  }

  const [alone, saved] = [play(false), play(true)];
  expect(alone.map(({ output }) => output).join("")).toMatch(/killed \d+ ticks ago.*\t600\n/s);
  for (const [tick, expected] of alone.entries()) {
    expect({ ...saved[tick], bytes: saved[tick].bytes === expected.bytes }, `tick ${tick}`).toEqual({
      ...expected,
      bytes: true,
    });
  }
});
