import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/index.js";
import { resultOf, sandboxesOn } from "./support.js";

describe.each(ENGINES)("globals on %s", (engine) => {
  const sandbox = sandboxesOn(engine);

  test("a script has only what the host chose", () => {
    const box = sandbox("", { libraries: ["base", "math"], prelude: "load = nil math.tau = 2 * math.pi" });
    expect(box.load("return math.tau, string or load or require or io or os").values).toEqual([2 * Math.PI, undefined]);
  });

  test("strict globals catch a misspelt name and suggest the right one", () => {
    const box = sandbox(
      `target = nil
      function aim() local old = target target = 1 target = nil return old end
      function misread() return targt end
      function miswrite() tagret = 1 end
      function invent() return angle end`,
      { mode: "strict", globals: { targets: 1 } },
    );
    expect(box.call("aim").status).toBe("finished");
    expect(box.call("misread").error.message).toBe(
      `bot.lua:3: attempt to read undeclared global 'targt'. Did you mean "target"?`,
    );
    expect(box.call("miswrite").error.message).toMatch(
      /^bot.lua:4: attempt to create global 'tagret' inside a function/,
    );
    expect(box.call("invent").error.message).toBe("bot.lua:5: attempt to read undeclared global 'angle'");
  });

  test("nothing survives a scratch call", () => {
    const box = sandbox(
      `local calls = 0
      function count()
        calls, total, _G.other = calls + 1, (total or 0) + 1, (other or 0) + 1
        pcall(function() data.list[1] = 9 end)
        pcall(load "leak = 1")
        local module = require "module"
        module.n = module.n + 1
        return calls, total, other, data.list[1], module.n, leak
      end`,
      { mode: "scratch", globals: { data: { list: [1] } }, modules: { module: "return { n = 0 }" } },
    );
    box.call("count");
    expect(box.call("count").values).toEqual([1, 1, 1, 1, 1, undefined]);
  });

  test.each([
    "t.pi = 3",
    "t.new = 3",
    "t[1] = 3",
    "t[#t + 1] = 3",
    "rawset(t, 'pi', 3)",
    "setmetatable(t, {})",
    "debug.setmetatable(t, {})",
    "table.insert(t, 1)",
    "table.remove(t)",
    "table.sort(t)",
    "table.move({ 1 }, 1, 1, 1, t)",
  ])("read-only tables resist `%s`, also once it has run hot", (change) => {
    const box = sandbox(
      `function change(t) ${change} end
      for i = 1, 2000 do change { 2, 1, pi = 1 } end
      function try() return pcall(change, list) end`,
      {
        fuel: 1e7,
        libraries: ["base", "table", "debug"],
        globals: {
          list: new Map([
            [1, 2],
            [2, 1],
            ["pi", 1],
          ]),
        },
        readOnlyLibraries: ["list"],
      },
    );
    expect(box.call("try").values).toEqual([false, expect.stringContaining("read-only")]);
    expect(box.load("return #list, list[1], list.pi").values).toEqual([2, 2, 1]);
  });

  test.each([
    "string.rep = nil",
    "getmetatable('').__index.rep = nil",
    "getmetatable('').__index = {}",
    "debug.setmetatable('', {})",
  ])("the string library resists `%s`", (change) => {
    const box = sandbox("", { libraries: ["base", "string", "debug"], readOnlyLibraries: true });
    expect(box.load(change).error.message).toContain("read-only");
  });

  test("require finds the host's modules, once each", async () => {
    const modules = async (name) => ({ a: "print(...) return require('b').n", b: { n: 7 } })[name];
    const box = sandbox("", { modules });
    box.load("return require 'a' + require 'a', pcall(require, 'c')");
    expect((await box.settle()).values).toEqual([14, false, expect.stringContaining("module 'c' not found")]);
    expect(box.takeOutput()).toBe("a\n");
  });

  test.each(["normal", "strict"])("a reload keeps the state that is named, and no other, when %s", async (mode) => {
    const box = sandbox("persist('state').n = 1 score, stale = 5, 1 function stuck() while true do end end", { mode });
    box.set("level", 3);
    box.tick("stuck");
    const source = "score = 0 function look() return persist('state').n, score, level, rawget(_G, 'stale') end";
    resultOf(await box.reload(source, { keep: ["score"] }));
    expect(box.tick("look").values).toEqual([1, 5, 3, undefined]);
  });

  test.each([
    ["function version( return 2 end", "syntax"],
    ["function version() return 2 end error('no')", "runtime"],
    ["function version() return 2 end while true do end", "fuel"],
  ])("a reload that fails leaves the old code running: %s", async (source, kind) => {
    const old = "function version() return 1 end function slow() coroutine.yield() return version() end";
    const box = sandbox(old, { fuel: 100 });
    box.call("slow");
    expect((await box.reload(source)).error).toMatchObject({ kind, file: "bot.lua" });
    expect(resultOf(box.tick())).toBe(1);
  });
});
