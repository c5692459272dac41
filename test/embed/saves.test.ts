/** Saves that are restored by a later version of the game, or that have been in a player's hands. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { defineClass, Sandbox, SnapshotError } from "../../src/index.js";
import { oldGame } from "./old-game.js";
import { brief, finish, resultOf, sandboxesOn } from "./support.js";

const sandbox = sandboxesOn("jit");
const run = (box, source) => brief(finish(box, box.load(source, "bot.lua")));
const byId = { saveObject: ({ id }) => id };

describe("classes of one name", () => {
  const unit = { id: 1, x: 5, orders: "attack at dawn" };
  const SPY = "local enemy = scan() function spy() return enemy.x, enemy.orders, tostring(enemy) end";

  test("stay apart", () => {
    const Seen = defineClass("Unit", { getters: { x: (u) => u.x }, metamethods: { __tostring: () => "a unit" } });
    const Own = defineClass("Unit", {
      getters: { x: (u) => u.x, orders: (u) => u.orders },
      metamethods: { __tostring: (handle) => handle.target.orders },
    });
    const globals = { scan: () => Seen.wrap(unit), mine: Own.wrap(unit) };
    const box = Sandbox.restore(sandbox(SPY, { globals }).snapshot(byId), { globals, restoreObject: () => unit });
    expect(brief(box.call("spy"))).toEqual([5, undefined, "a unit"]);
  });

  test("that cannot be told apart are refused, until the host says which it means", () => {
    const Rough = defineClass("Blip", { getters: { x: () => 0 } });
    const bytes = sandbox(SPY, { globals: { scan: () => Rough.wrap(unit) } }).snapshot(byId);
    defineClass("Blip", { getters: { x: (u) => u.x } });
    expect(() => Sandbox.restore(bytes, { restoreObject: () => unit })).toThrow("more than one class");
    expect(resultOf(Sandbox.restore(bytes, { restoreObject: () => Rough.wrap(unit) }).call("spy"))).toBe(0);
  });

  test("are one class if a definition is run again for each match", () => {
    const match = (bonus) => {
      const Pawn = defineClass("Pawn", { getters: { x: (u) => u.x + bonus } });
      return { globals: { scan: () => Pawn.wrap(unit) } };
    };
    const bytes = sandbox(SPY, match(1)).snapshot(byId);
    expect(resultOf(Sandbox.restore(bytes, { ...match(2), restoreObject: () => unit }).call("spy"))).toBe(7);
  });
});

describe("a script that a later version restores", () => {
  const move = () => "moved";

  test("gains the functions that were added, also after a reload, and keeps what is its own", async () => {
    const old = sandbox("shout = 'mine' Game.size = 9 maths = require 'maths'", {
      globals: { Game: { move, size: 8 } },
      modules: { maths: { half: (n) => n / 2 } },
    });
    const box = Sandbox.restore(old.snapshot(), {
      globals: { Game: { move, size: 8, RANGE: 3, map: { at: () => "grass" } }, shout: () => "!", wave: () => "~" },
      modules: { maths: { half: (n) => n / 2, twice: (n) => 2 * n } },
    });
    expect(run(box, "return Game.map.at(), Game.RANGE, Game.size, wave(), shout, maths.twice(2)")).toEqual([
      "grass",
      3,
      9,
      "~",
      "mine",
      4,
    ]);
    expect(brief(await box.reload("return shout(), wave()"))).toEqual(["!", "~"]);
  });

  test.each(["normal", "strict", "scratch"])("gets what the prelude adds, and not what it hides, when %s", (mode) => {
    const first = { mode, readOnlyLibraries: ["Game", "Map"], globals: { raw: move }, prelude: "raw, load = nil" };
    const bytes = sandbox(
      "function try() return rawget(_G, 'raw'), rawget(_G, 'load'), rawget(_G, 'rawFire'), fire(), math.tau > 6, (pcall(rawset, Map, 1, 1)) end function name() return 'me' end",
      first,
    ).snapshot();
    const box = Sandbox.restore(bytes, {
      ...first,
      globals: { raw: move, rawFire: () => "bang", Map: { at: move } },
      prelude:
        "local shoot = rawFire raw, load, rawFire = nil math.tau = 6.28 function fire() return string.upper(shoot()) end",
    });
    expect(brief(box.call("try"))).toEqual([undefined, undefined, undefined, "BANG", true, false]);
  });

  test("does not run the prelude again, nor get back what it had removed, if nothing has changed", () => {
    let runs = 0;
    const options = { globals: { Game: { move }, begin: () => runs++ }, prelude: "begin()" };
    const box = Sandbox.restore(sandbox("Game.move = nil", options).snapshot(), options);
    expect([runs, box.has("Game.move")]).toEqual([1, false]);
  });

  test("fails only when it calls a function that is gone, and can be saved for a version that has it again", () => {
    const bytes = sandbox("local jump = Game.jump function go() return Game.move(), jump() end", {
      globals: { Game: { move, jump: move }, me: defineClass("Ghost", {}).wrap({}) },
    }).snapshot();
    const box = Sandbox.restore(bytes, { globals: { Game: { move } } });
    expect(brief(box.call("go"))).toBe("runtime: bot.lua:1: the game no longer provides the function 'Game.jump'");
    expect(run(box, "return isValid(me)")).toEqual([false]);
    const later = Sandbox.restore(box.snapshot(), { globals: { Game: { move, jump: () => "jumped" } } });
    expect(brief(later.call("go"))).toEqual(["moved", "jumped"]);
  });

  test("sees an object's members as they are now", () => {
    const First = defineClass("Tank", { methods: { fire: () => "bang", honk: () => "honk" } });
    const bytes = sandbox("fire, honk = me.fire, me.honk", { globals: { me: First.wrap({}) } }).snapshot();
    const Second = defineClass("Tank", { methods: { fire: () => "boom" }, getters: { fuel: () => 3 } });
    const box = Sandbox.restore(bytes, { globals: { me: Second.wrap({}) } });
    expect(run(box, "return fire(me), me.fuel, me.honk, pcall(honk, me)")).toEqual([
      "boom",
      3,
      undefined,
      false,
      expect.stringContaining("this Tank has no method 'honk'"),
    ]);
  });
});

describe("a function that a script keeps in a local is saved", () => {
  const Game = {
    step: 2,
    move(distance) {
      return this.step * distance;
    },
  };
  const KEEP =
    "local move function keep(Game) move = move or (Game or _G.Game or get()).move end function go() return move(4) end";

  test.each([
    [
      "set, and then set again",
      { globals: { Game } },
      (box) => [box.set("Game", { ...Game }), box.call("keep"), box.set("Game", { ...Game })],
    ],
    [
      "set by its path",
      { globals: { Game } },
      (box) => [box.set("Game.move", Game.move), box.set("Game.move", (n) => n), box.call("keep")],
    ],
    ["an argument that is a global too", { globals: { Game } }, (box) => box.call("keep", Game)],
    ["an argument with a name", { namedValues: { Game } }, (box) => box.call("keep", Game)],
    ["a result with a name", { globals: { get: () => Game }, namedValues: { Game } }, (box) => box.call("keep")],
  ])("if it was %s", (_, options, give) => {
    const box = sandbox(KEEP, options);
    give(box);
    const again = Sandbox.restore(Sandbox.restore(box.snapshot(), options).snapshot(), options);
    expect(brief(again.call("go"))).toEqual([8]);
  });

  test("if every tick passes it", () => {
    const box = sandbox(KEEP);
    box.tick("keep", Game);
    const restored = Sandbox.restore(box.snapshot());
    restored.tick("keep", Game);
    expect(brief(restored.call("go"))).toEqual([8]);
  });

  test("but not if it could come back as another object's", () => {
    const box = sandbox(KEEP, { globals: { Game } });
    box.call("keep", { ...Game, step: 3 });
    expect(() => box.snapshot()).toThrow("argument.move has no name by which it could be found again");
  });
});

test("with a key, only what that key signed is restored", () => {
  const key = "clé";
  const signed = sandbox("gold = 5", { key }).snapshot();
  expect(Sandbox.restore(signed, { key }).get("gold")).toBe(5);
  expect(Sandbox.restore(sandbox("gold = 6").snapshot({ key }), { key: Buffer.from(key) }).get("gold")).toBe(6);

  const forged = sandbox("gold = 999").snapshot();
  expect(() => Sandbox.restore(forged, { key })).toThrow("not signed");
  expect(() => Sandbox.restore(Buffer.concat([signed.subarray(0, 40), forged]), { key })).toThrow("has been changed");
  expect(() => Sandbox.restore(signed, { key: "other" })).toThrow("another key");
  expect(() => Sandbox.restore(signed)).toThrow("is signed");
  expect(() => Sandbox.restore(signed.subarray(0, 20), { key })).toThrow(SnapshotError);
  expect(() => sandbox("", { key: "" }).snapshot()).toThrow("not an empty one");
});

describe("a snapshot of the first release", () => {
  const fixture = (name) => readFileSync(new URL(`../fixtures/sandbox/${name}.snapshot`, import.meta.url));
  const { foe, options } = oldGame({ defineClass });

  test("carries on with its calls, objects, modules and callbacks, and gains the game's additions", async () => {
    const functions = {};
    const box = Sandbox.restore(fixture("first-release"), {
      ...options,
      globals: { ...options.globals, wave: () => "~" },
      restoreObject: () => foe,
      restoreFunction: (name, fn) => Object.assign(functions, { [name]: fn }),
    });
    expect(brief(finish(box, box.call(functions.report)))).toEqual(["ship me", "Hi, foe", true, 42, 4, "A"]);
    expect(box.takeOutput()).toBe("300000\nqueued\n");
    const again = Sandbox.restore(box.snapshot({ saveObject: () => 1 }), { ...options, restoreObject: () => foe });
    expect(run(box, "return wave(), secret")).toEqual(["~", undefined]);
    expect(brief(await again.reload("return persist('state').n, require('lib.half')(2)"))).toEqual([21, 1]);
  });

  test("of a scratch script in a dialect can be called", () => {
    const box = Sandbox.restore(fixture("first-release-scratch"), { mode: "scratch", modules: options.modules });
    expect(brief(finish(box, box.call("get", 4)))).toEqual([8]);
  });
});
