import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { arg, defineClass, luaFunction, Sandbox, SnapshotError } from "../../src/index.js";

const Ship = defineClass("Ship", {
  getters: { name: (ship) => ship.name },
  metamethods: { __tostring: (handle) => `ship ${handle.target.name}` },
});

function loaded(source, options) {
  const box = new Sandbox(options);
  expect(box.load(source).error).toBeUndefined();
  return box;
}

describe("a restored sandbox", () => {
  test("does, tick for tick, what the one that was left alone does", () => {
    const optionsFor = (log) => ({
      seed: 5,
      fuel: 500,
      fuelPer: "tick",
      prelude: "function twice(n) return 2 * n end",
      globals: { game: { log: luaFunction([arg.any], (value) => void log.push(value)) } },
    });
    const source = `
      local total = 0
      function think(step)
        for _ = 1, 300 do total = total + math.random(step) end
        game.log(twice(total)) coroutine.yield() print(getFuel())
      end`;
    const [expected, actual] = [[], []];
    const alone = loaded(source, optionsFor(expected));
    let box = loaded(source, optionsFor(actual));
    for (let tick = 1; tick <= 60; tick++) {
      if (tick % 20 === 0) for (const each of [alone, box]) each.call("think", 7);
      box = Sandbox.restore(box.snapshot(), optionsFor(actual));
      expect(box.tick("think", tick).status).toBe(alone.tick("think", tick).status);
    }
    expect(actual.length).toBeGreaterThan(5);
    expect([actual, box.takeOutput(), box.fuelUsed]).toEqual([expected, alone.takeOutput(), alone.fuelUsed]);
  });

  test("finishes a syn.crypt call that it was in the middle of", () => {
    const options = { dev: true, fuel: 5000, fuelBucket: 5000 };
    const source = `local text, crypt = ("ab"):rep(15000), syn.crypt
      return crypt.decrypt(crypt.encrypt(text, "key"), "key") == text, crypt.hash(text)`;
    const finish = (box) => {
      let outcome = box.tick();
      while (outcome.status === "paused") outcome = box.tick();
      return outcome.values;
    };
    const expected = [true, createHash("sha384").update("ab".repeat(15000)).digest("hex")];
    const box = loaded(source, options);
    let saves = 0;
    for (; box.isBusy; box.tick(), saves++) expect(finish(Sandbox.restore(box.snapshot(), options))).toEqual(expected);
    expect(saves).toBeGreaterThan(10);
  });

  test("keeps the functions of a host module that was required before a reload", async () => {
    const options = { modules: { sums: { twice: (n) => 2 * n } } };
    const source = `local kept = persist("kept", { twice = require("sums").twice }) function run() return kept.twice(2) end`;
    const box = loaded(source, options);
    await box.reload(source);
    expect(Sandbox.restore(box.snapshot(), options).call("run").value).toBe(4);
  });

  test("finds host objects by their globals or through the host, and loses those that are gone", () => {
    const ships = Object.fromEntries(["me", "foe", "sunk", "lost"].map((name) => [name, { name }]));
    const box = loaded(
      `function see(...) seen = { ... } end
      function report() return tostring(bot), seen[1].name, seen[1] == foe(), select(2, pcall(tostring, seen[2])), isValid(seen[2]), isValid(seen[3]) end`,
      { globals: { bot: Ship.wrap(ships.me), foe: () => undefined } },
    );
    box.call("see", Ship.wrap(ships.foe), Ship.wrap(ships.sunk), Ship.wrap(ships.lost));
    Ship.wrap(ships.sunk).revoke("sunk");
    expect(() => box.snapshot()).toThrow("the script holds a Ship");
    const bytes = box.snapshot({ saveObject: (ship) => (ship === ships.me ? undefined : ship.name) });
    const foe = { name: "new foe" };
    const globals = { bot: Ship.wrap({ name: "new me" }), foe: () => Ship.wrap(foe) };
    const restored = Sandbox.restore(bytes, { globals, restoreObject: (name) => ({ foe })[name] });
    expect(restored.call("report").values).toEqual(["ship new me", "new foe", true, expect.any(String), false, false]);
    expect(() => Sandbox.restore(bytes, { globals })).toThrow("needs restoreObject");
  });

  test("keeps its rules, its modules and what it persists, and can reload", async () => {
    const options = { mode: "strict", readOnlyLibraries: true, modules: { maths: { half: (n) => n / 2 } } };
    const first = `local half, state = require("maths").half, persist("state", { n = 8 })
      function step() state.n = half(state.n) return state.n end
      function cheat() string.rep = nil end function typo() return stpe end`;
    const box = Sandbox.restore(loaded(first, options).snapshot(), options);
    expect(box.call("step").value).toBe(4);
    expect(box.call("cheat").error.message).toContain("read-only");
    expect(box.call("typo").error.message).toContain("undeclared global");
    expect((await box.reload(`return persist("state").n, rawget(_G, "step")`)).values).toEqual([4, undefined]);
  });

  test("carries on with a script in a dialect, from any point of loading it", async () => {
    const options = { fuel: 20_000, fuelBucket: 20_000, compile: "inline", modules: { maths: { half: (n) => n / 2 } } };
    let box = new Sandbox(options);
    let outcome = box.load(`import maths { half; }\nfunction get() return half(8) end`, "bot.luax");
    while (outcome.status === "paused") {
      box = Sandbox.restore(box.snapshot(), options);
      outcome = box.tick();
    }
    expect(outcome.error).toBeUndefined();
    expect(Sandbox.restore(box.snapshot(), options).call("get").value).toBe(4);
  });

  test("carries on with a scratch call", () => {
    const options = { mode: "scratch", fuel: 1000, fuelBucket: 1000 };
    let box = new Sandbox(options);
    const finish = (outcome) => {
      while (outcome.status === "paused") {
        box = Sandbox.restore(box.snapshot(), options);
        outcome = box.tick();
      }
      return outcome;
    };
    finish(box.load("n = 0 for _ = 1, 2000 do n = n + 1 end function get(more) return n + more end"));
    expect(finish(box.call("get", 1)).value).toBe(2001);
  });

  test("compiles again what was compiling, fails the call to a promise, and hands back the host's callbacks", async () => {
    const callbacks = [];
    const globals = { ask: () => new Promise(() => {}), on: (fn) => callbacks.push(fn) };
    const box = loaded("local n = 1 on(function() n = n + 1 return n end) function wait() return pcall(ask) end", {
      globals,
    });
    expect(box.call("wait").status).toBe("waiting");
    box.load(`${"x = 1 ".repeat(3000)} late = true`);
    const functions = {};
    const restoreFunction = (name, fn) => Object.assign(functions, { [name]: fn });
    const restored = Sandbox.restore(box.snapshot({ functions: { callback: callbacks[0] } }), {
      globals,
      restoreFunction,
    });
    expect((await restored.settle()).status).toBe("finished");
    expect([restored.get("late"), restored.call(functions.callback).value]).toEqual([true, 2]);
  });
});

test("a sandbox says what keeps it from being saved or restored", () => {
  const globals = { api: { make: () => () => 1 } };
  const bytes = new Sandbox({ globals }).snapshot();
  expect(() => loaded("kept = api.make()", { globals }).snapshot()).toThrow("has no name");
  expect(() => new Sandbox({ engine: "fengari" }).snapshot()).toThrow("only the jit engine");
  expect(() => Sandbox.restore(bytes, { globals, mode: "strict" })).toThrow('the mode "normal"');
  expect(() => Sandbox.restore(bytes.subarray(0, -1), { globals })).toThrow(SnapshotError);
});
