/** What is particular to the fengari engine. The language, the limits and the ROM are tested on both engines. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { evaluate, runLua } from "../support/lua.js";

const engine = "fengari";

test("a program runs where Node forbids code generation", () => {
  const folder = mkdtempSync(join(tmpdir(), "moonrack-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, "big.lua"), `print(load("local n = 0 " .. ("n = n + 1 "):rep(5000) .. "return n")())`);
  const args = [
    "--disallow-code-generation-from-strings",
    packagePath("bin", "moonrack"),
    "run",
    "--engine=fengari",
    join(folder, "big.lua"),
  ];
  expect(spawnSync(process.execPath, args, { encoding: "utf8" })).toMatchObject({ status: 0, stdout: "5000\n" });
});

test("a host application's own Fengari keeps its integers", async () => {
  expect(await evaluate("return 100000 * 100000", { engine })).toEqual([1e10]);
  const { lauxlib, lua, to_luastring } = createRequire(import.meta.url)("fengari");
  const state = lauxlib.luaL_newstate();
  lauxlib.luaL_dostring(state, to_luastring("return 100000 * 100000"));
  expect(lua.lua_tonumber(state, -1)).toBe(1_410_065_408);
});

test("many short coroutines share one count, and are paused", async () => {
  const source = "while true do coroutine.wrap(function() end)() end";
  const { status, fuel } = await runLua(source, { engine, slice: 1000, maxFuel: 0 });
  expect(status).toBe("paused");
  expect(fuel).toBeLessThan(1100);
});

test("a variable outlives the error that ended its function, though the thread is used again", async () => {
  const source = `
    local getters = {}
    for i = 1, 3 do pcall(function() local kept = i getters[i] = function() return kept end error() end) end
    return getters[1](), getters[2](), getters[3]()`;
  expect(await evaluate(source, { engine })).toEqual([1, 2, 3]);
});

test("a finished call leaves nothing alive in its registers", async () => {
  const source = `
    local weak = setmetatable({}, { __mode = "v" })
    local function fill() local a, b, c, value = 1, 2, 3, {} weak[#weak + 1] = value end
    fill() pcall(fill)
    collectgarbage()
    return next(weak)`;
  expect(await evaluate(source, { engine })).toEqual([undefined]);
});

test("tail calls take no depth, at any depth and through __call", async () => {
  const source = `
    local callable = setmetatable({}, { __call = function(self, n) if n == 0 then return "done" end return self(n - 1) end })
    local function below(depth) if depth == 0 then return callable(1000) end return (below(depth - 1)) end
    for depth = 55, 70 do assert(below(depth) == "done") end
    return true`;
  expect(await evaluate(source, { engine, limits: { callDepth: 100 } })).toEqual([true]);
});

test("a stack that a long argument list grew is given back", async () => {
  const source = `
    local function count(...) return select("#", ...) end
    local counted = count(table.unpack({}, 1, 100000))
    collectgarbage()
    return counted, collectgarbage("count") < 1024`;
  expect(await evaluate(source, { engine })).toEqual([100_000, true]);
});
