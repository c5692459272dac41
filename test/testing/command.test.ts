import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { packagePath } from "../../src/node/paths.js";
import { moonrack, startMoonrack, temporaryFolder } from "../support/cli.js";

const SIGN = `local function sign(n)
  if n < 0 then
    return -1
  end
  return 1
end
return sign
`;

const PROJECT = {
  "lib/sign.lua": SIGN,
  "spec/sign_spec.lua": `\ufefflocal sign = require "lib.sign"\r
    describe("sign", function()\r
      it("of 2", function() expect(sign(2)).toBe(1) fs.open("litter", "w").close() end)\r
      it("of <zéro>", function() print("\\27[31mdebugging") expect(sign(0)).toBe(0) end)\r
      pending("of nan")\r
    end)`,
  "spec/fresh_spec.lua": `it("has a fresh disk", function() assert(not fs.exists("litter")) fs.open("litter", "w").close() end)`,
  "node_modules/other_spec.lua": "error('not ours')",
};

test("a test that could never fail, or that misspells an option, does not pass", async () => {
  const cwd = temporaryFolder({
    "slips_spec.lua": `it("has no assertion", function() expect(1 == 2) expect(1).toBe(1) end)
      it("does not call it", function() local _ = expect(1).never.toBeTruthy end)
      it("fails first", function() expect(1).toBe(error("boom")) end)
      it("nests", function() expect(function() expect(1).toBe(2) end).toFail() end)
      it("misspells", function() startComputer { sorce = "" } end)`,
  });
  const { stdout } = await moonrack(["test"], { cwd });
  expect(stdout.match(/\/slips_spec\.lua:\d: [^.\n]*/g)).toEqual([
    "/slips_spec.lua:1: this expect checks nothing",
    "/slips_spec.lua:2: this expect checks nothing",
    "/slips_spec.lua:3: boom",
    "/slips_spec.lua:5: there is no option named sorce",
  ]);
  expect(stdout).toContain("1 passed, 4 failed");
});

describe.each(ENGINES)("on %s", (engine) => {
  test("a spec can assert, mock, type, click and start computers", async () => {
    const { status, stdout } = await moonrack(["test", "--engine", engine], { cwd: packagePath("test/testing") });
    expect(stdout).toMatch(/\n18 passed, 0 failed\n$/);
    expect(status).toBe(0);
  });

  test("failures, JUnit and coverage are reported, and the folder is left alone", async () => {
    const cwd = temporaryFolder(PROJECT);
    const { status, stdout } = await moonrack(["test", "--engine", engine, "--coverage", "--junit", "out/junit.xml"], {
      cwd,
    });
    expect(status).toBe(1);
    expect(stdout).toContain("  ✗ sign of <zéro>\n      /spec/sign_spec.lua:4: expected 0, got 1\n      It printed:");
    expect(stdout).not.toContain("\x1b");
    expect(stdout).toMatch(/80% {2}lib\/sign.lua \(not run: 3\)\n\n2 passed, 1 failed, 1 skipped\n$/);
    expect(readFileSync(join(cwd, "coverage/lcov.info"), "utf8")).toBe(
      "SF:lib/sign.lua\nDA:2,2\nDA:3,0\nDA:5,2\nDA:6,1\nDA:7,1\nLF:5\nLH:4\nend_of_record\n",
    );
    const junit = readFileSync(join(cwd, "out/junit.xml"), "utf8");
    expect(junit).toContain('<testsuites tests="4" failures="1" skipped="1"');
    expect(junit).toMatch(/name="sign of &#60;zéro&#62;" time="[\d.]+"><failure message="[^"]*expected 0, got 1">/);
    expect(existsSync(join(cwd, "litter"))).toBe(false);
  });

  test("mocks reach imports from a spec in another folder, and no library outlasts the test that loaded it", async () => {
    const cwd = temporaryFolder({
      "lib/store.luax": "export function get() return 'real' end",
      "lib/shop.luax": "import get from ./store export function sell() return get() end",
      "spec/shop_spec.luax": `import ../lib/shop
        for _, names in ipairs { { "lib.store", "lib.shop" }, { "../lib/store", "../lib/shop" } } do
          it("mocks " .. names[1], function()
            mock.module(names[1], { get = function() return "fake" end })
            mock.unload(names[2])
            import sell from ../lib/shop
            expect { sell(), shop.sell() }.toEqual { "fake", "real" }
          end)
        end
        it("names a path that is missing", function() expect(function() mock.unload "./none" end).toFail "not found" end)
        it("loads libraries", function()
          require "lua51" require "moon.all" require "strict"
          mock.global("os.time", function() return -1 end)
          mock.global("shell.dir", function() return "here" end)
          expect { os.time(), _G.os.time(), shell.dir() }.toEqual { -1, -1, "here" }
          local base = { __class = {} }
          base.__index = base
          expect(setmetatable({ 1 }, base)).toEqual(setmetatable({ 1 }, base))
          leaked = 1
        end)
        it("starts afresh", function() expect { p, os.exit, undeclared, leaked }.toEqual {} end)`,
    });
    expect((await moonrack(["test", "--engine", engine], { cwd })).stdout).toMatch(/\n5 passed, 0 failed\n$/);
  });

  test("`run --profile` puts fuel on the right function and line, and writes a file for speedscope", async () => {
    const cwd = temporaryFolder({
      "work.lua": `local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end
        local function shout()
          return ("ab"):rep(1e6):upper():len()
        end
        print(fib(15), shout())`,
    });
    const { status, stdout, stderr } = await moonrack(["run", "--engine", engine, "--profile", "work.lua"], { cwd });
    expect({ status, stdout }).toEqual({ status: 0, stdout: "610\t2000000\n" });
    expect(stderr).toMatch(/Function\n.* 1 {2}shout \(\/work.lua:2\)\n.* 1,973 {2}fib \(\/work.lua:1\)\n/);
    expect(stderr).toMatch(/Line\n.*\/work.lua:3\n.*\/work.lua:1\n/);
    const { shared, profiles } = JSON.parse(readFileSync(join(cwd, "profile.speedscope.json"), "utf8"));
    const [{ type, samples, weights, endValue }] = profiles;
    expect([type, samples.length, weights.reduce((a, b) => a + b)]).toEqual(["sampled", weights.length, endValue]);
    expect(samples.map((stack) => stack.map((frame) => shared.frames[frame].name).join(">")).join()).toContain(
      "main chunk>fib>fib",
    );
  });
});

test("filters and paths choose what runs, and running nothing is a failure", async () => {
  const cwd = temporaryFolder(PROJECT);
  const run = (...args) => moonrack(["test", ...args], { cwd });
  expect(await run("--filter", "of 2")).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/\n1 passed, 0 failed\n$/),
  });
  expect(await run("spec/fresh_spec.lua")).toMatchObject({ status: 0 });
  expect(await run("-t", "nothing")).toMatchObject({ status: 1, stderr: "moonrack: No test matches --filter.\n" });
  expect(await run("lib")).toMatchObject({ status: 1, stderr: expect.stringContaining("*_spec.lua") });
  expect(await run("missing")).toMatchObject({ status: 2, stderr: expect.stringContaining("missing") });
  expect((await moonrack(["test", cwd, "-t", "of 2"])).status).toBe(0);
});

test("a spec that cannot load, waits for ever, never ends or switches off fails, and the rest still run", async () => {
  const cwd = temporaryFolder({
    "a_spec.lua": "it('x', function(",
    "b_spec.lua": `it("waits", function() os.pullEventRaw("never") end)
      it("naps", function() while true do sleep(1) end end)
      it("goes on", function() end)`,
    "c_spec.lua": "it('spins', function() while true do end end)",
    "d_spec.lua": "it('quits', os.shutdown)",
  });
  const { status, stdout } = await moonrack(["test", "--timeout", "2", "--yield-limit", "0"], { cwd });
  expect(status).toBe(1);
  expect(stdout).toMatch(/✗ \(the file itself\)\n +\/a_spec.lua:1:/);
  expect(stdout).toMatch(/✗ waits\n.*never come.*\n {2}✗ naps\n.*--timeout.*\n {2}✓ goes on/);
  expect(stdout).toMatch(/✗ spins\n.*--timeout/);
  expect(stdout).toMatch(/✗ quits\n.*shut down/);
});

test("--watch runs the specs again when a file is saved", async () => {
  const cwd = temporaryFolder(PROJECT);
  let printed = "";
  startMoonrack(["test", "--watch", "--junit", "junit.xml"], { cwd }).stdout.on("data", (text) => {
    printed += text;
  });
  await vi.waitFor(() => expect(printed).toMatch(/1 failed.*\nWaiting/), 60_000);
  writeFileSync(join(cwd, "lib/sign.lua"), SIGN.replace("return 1", "return n == 0 and 0 or 1"));
  await vi.waitFor(() => expect(printed).toContain("3 passed, 0 failed"), 60_000);
});
