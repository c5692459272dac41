/** `require`, and what libraries written for a desktop Lua expect to find. */
import { expect, test } from "vitest";
import { Sandbox } from "../../src/index.js";
import { brief, finish, sandboxesOn } from "./support.js";

const sandbox = sandboxesOn("jit");
const run = (box, source) => brief(finish(box, box.load(source, "bot.lua")));

const WORK = "local n = 0 for _ = 1, work do n = n + 1 end return { size = n }";

test.each(["paths", "paths.lua", "paths/init.lua", "paths.luax"])(
  "%s can be required after it ran out of fuel, or was cancelled",
  (file) => {
    for (const outOfFuel of ["fail", "pause"]) {
      const box = sandbox("function think(n) work = n return require('paths').size end", {
        outOfFuel,
        modules: { [file]: WORK },
      });
      expect(brief(box.tick("think", 1e9))).toMatch(outOfFuel === "fail" ? /^fuel: paths/ : /^paused/);
      box.cancel();
      expect(brief(box.tick("think", 100))).toEqual([100]);
    }
  },
);

test("a module that requires itself is still refused", () => {
  expect(run(sandbox("", { modules: { a: "require 'b'", b: "require 'a'" } }), "require 'a'")).toContain("loop");
});

test.each([
  ["tactics", "require 'tactics'", "bot.lua"],
  ["ai/tactics.lua", "require 'ai.tactics'", "bot.lua"],
  ["tactics.luax", "require 'tactics'", "bot.lua"],
  ["tactics", "require 'outer'", "bot.lua"],
  ["tactics.lua", "import tactics", "bot.luax"],
])("a syntax error in %s, reached by %s, has that file and line", (file, source, name) => {
  const box = new Sandbox({ modules: { [file]: "local M = {}\n\nM.range = = 5", outer: "\nrequire 'tactics'" } });
  for (const _ of ["first", "again"])
    expect(finish(box, box.load(source, name)).error).toMatchObject({ kind: "syntax", file, line: 3 });
});

test("os has the game's clock in UTC, and nothing of the host", () => {
  const source = `return os.clock(), os.time(), os.date("%F %T"), os.date("*t").yday, os.getenv("PATH"), os.execute,
    os.difftime(os.time { year = 1970, month = 1, day = 2, hour = 0 }, 400)`;
  expect(run(sandbox("", { clock: () => 90_061.5 }), source)).toEqual([
    90_061.5,
    90_061,
    "1970-01-02 01:01:01",
    2,
    undefined,
    undefined,
    86_000,
  ]);
  const box = sandbox();
  for (let tick = 0; tick < 90; tick++) box.tick();
  expect(run(box, "return os.clock()")).toEqual([1.5]);
  expect(run(sandbox("", { libraries: ["base"], modules: {} }), "return os, io, debug")).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});

test("a library finds package.config, searchers, and an io and a debug with nothing behind them", () => {
  const box = sandbox("", { modules: {} });
  const source = `table.insert(package.searchers, function(name) return name == "made" and function() return 7 end end)
    io.write("a", 1) io.stderr:write("b\\nc\\n")
    return package.config, require "made", io.type(io.stdout), require("debug").traceback():match("bot.lua:3"),
      debug.getinfo(1), debug.getregistry, io.open("/etc/hosts")`;
  expect(run(box, source)).toEqual([
    "/\n;\n?\n!\n-\n",
    7,
    "file",
    "bot.lua:3",
    undefined,
    undefined,
    undefined,
    "/etc/hosts: a sandbox has no files",
    2,
  ]);
  expect(box.takeOutput()).toBe("a1b\nc\n");
});
