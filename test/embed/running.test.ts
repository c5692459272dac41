import { describe, expect, test } from "vitest";
import { ENGINES, Sandbox, ScriptError } from "../../src/index.js";
import { resultOf, sandboxesOn } from "./support.js";

const SPIN =
  "function spin(n) for i = 1, n do end return n end function forever() while true do pcall(spin, 1e9) end end";

describe.each(ENGINES)("running on %s", (engine) => {
  const sandbox = sandboxesOn(engine);

  test("errors are typed, with file, line and traceback", () => {
    const box = sandbox("\ufefflocal function inner()\r\n error('boom')\r\nend\r\nfunction outer() inner() end", {
      limits: { memory: 1 },
    });
    const { error } = box.call("outer");
    expect(error).toBeInstanceOf(ScriptError);
    expect(error).toMatchObject({ kind: "runtime", file: "bot.lua", line: 2, message: "bot.lua:2: boom" });
    expect(error.traceback).toContain("bot.lua:4");
    expect(box.load("\nx = = 1", "é.lua").error).toMatchObject({ kind: "syntax", file: "é.lua", line: 2 });
    expect(box.load("local t = {} while true do t[#t + 1] = ('x'):rep(1e4) .. #t end").error.kind).toBe("memory");
    expect(box.call("absent").error.message).toContain("no function 'absent'");
  });

  test("a table that is raised describes itself, unless that takes long, yields or fails", () => {
    const box = sandbox("", { modules: {}, fuel: 1_000_000 });
    expect(box.load("\nrequire('luan:Luan').error('é')", "bot.lua").error).toMatchObject({
      message: "bot.lua:2: é",
      file: "bot.lua",
      line: 2,
    });
    expect(box.load("require 'lua51' os.exit(3)").error.message).toBe("exit with status 3");
    for (const body of ["while true do end", "coroutine.yield()", "error(self)", "return {}"]) {
      const { error } = box.load(`error(setmetatable({}, { __tostring = function(self) ${body} end }))`);
      expect([error.kind, error.message, box.isBusy]).toEqual(["runtime", expect.stringMatching(/^table: /), false]);
    }
  });

  test("a script can require a library that it has, and a module that it has unloaded", () => {
    const modules = { count: "runs = (runs or 0) + 1 return runs", host: { one: () => 1 } };
    const box = sandbox("", { modules, prelude: "coroutine = nil" });
    const { values } = box.load(`require "count" require "host"
      package.loaded.count, package.loaded.host = nil, nil
      return require "count", require("host").one(), require "math" == math, (pcall(require, "coroutine"))`);
    expect(values).toEqual([2, 1, true, false]);
  });

  test("a script that locks its globals can still be replaced", async () => {
    const box = sandbox("setreadonly(_G, true)", { dev: true });
    await box.reload("error()");
    expect(resultOf(box.load("return isreadonly(_G)"))).toBe(true);
    expect(resultOf(await box.reload("x = 1 return x"))).toBe(1);
  });

  test("a paused call carries on at later ticks, in place of new ones", () => {
    const box = sandbox(SPIN, { fuel: 1000, fuelBucket: 1000 });
    let outcome = box.tick("spin", 10_000);
    let ticks = 1;
    for (; outcome.status === "paused"; ticks++) outcome = box.tick("spin", 1);
    expect([outcome.value, ticks > 5, box.isBusy]).toEqual([10_000, true, false]);
  });

  test("unused fuel is saved up to the size of the bucket, and scripts can read it", () => {
    const box = sandbox(SPIN, { fuel: 1000, fuelBucket: 5000, fuelPer: "tick", outOfFuel: "fail" });
    expect(box.call("forever").error.kind).toBe("fuel");
    expect(box.call("spin", 1).error.kind).toBe("fuel");
    for (let tick = 0; tick < 3; tick++) box.tick();
    expect(resultOf(box.call("getFuel"))).toBeCloseTo(3000, -2);
    for (let tick = 0; tick < 9; tick++) box.tick();
    expect(box.fuelLeft).toBe(5000);
  });

  test("counting memory never makes a frugal script fail, nor saves a greedy one", () => {
    const box = sandbox(
      `${SPIN} kept = {}
      function grow() for i = 1, 50 do kept[#kept + 1] = {} end end
      function churn() return #("x"):rep(30000) end`,
      { fuel: 2000, fuelBucket: 2000, outOfFuel: "fail", limits: { memory: 2 } },
    );
    const statuses = new Set();
    for (let tick = 0; tick < 600; tick++) statuses.add(box.tick(tick < 100 ? "grow" : "churn").status);
    expect([...statuses].sort()).toEqual(["finished", "paused"]);
    box.cancel();
    let outcome = box.tick("forever");
    for (let tick = 0; tick < 100 && outcome.status === "paused"; tick++) outcome = box.tick();
    expect(outcome.error.kind).toBe("fuel");
  });

  test("calls wait their turn behind a promise, up to a limit", async () => {
    const globals = { ask: async () => "answer" };
    const box = sandbox("function log(text) print(text or ask()) end", { globals, limits: { callQueue: 2 } });
    expect([box.call("log").status, box.call("log", "second").status]).toEqual(["waiting", "waiting"]);
    expect(box.call("log", "third").error.message).toContain("callQueue = 2");
    await box.settle();
    expect(box.takeOutput()).toBe("answer\nsecond\n");
  });

  test("a host function may call its own sandbox, which runs later, or another, which runs at once", () => {
    const other = sandbox("function double(n) return 2 * n end");
    const globals = { later: (fn) => box.call(fn).status, double: (n) => other.call("double", n).value };
    const box = sandbox("function go() print(later(function() print('back') end), double(4)) end", { globals });
    box.call("go");
    box.tick();
    expect(box.takeOutput()).toBe("paused\t8\nback\n");
  });

  test("a yield sleeps until the next tick, and holds up no other call", () => {
    const box = sandbox("n = 0 function main() while true do n = n + 1 coroutine.yield() end end");
    expect(box.call("main").status).toBe("paused");
    box.tick();
    expect(resultOf(box.load("return n"))).toBe(2);
  });

  test("a long source compiles in the background, unless the host says otherwise", async () => {
    const source = `local n = 0 ${"n = n + 1 ".repeat(5000)} return n -- ${engine}`;
    const box = sandbox();
    expect(box.load(source).status).toBe("waiting");
    expect(resultOf(await box.settle())).toBe(5000);
    expect(resultOf(sandbox("", { compile: "inline" }).load(`${source} again`))).toBe(5000);
  });
});

test("a mistaken option is refused with a hint", () => {
  expect(() => new Sandbox({ limits: { memroy: 1 } })).toThrow('Did you mean "memory"?');
  expect(() => new Sandbox({ fuel: Number.NaN })).toThrow("fuel must be a number above 0");
  expect(() => new Sandbox({ libraries: ["io"] })).toThrow('Unknown library "io"');
});
