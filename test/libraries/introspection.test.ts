import { createDecipheriv, createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { introspectionAddon } from "../../apis/introspection.js";
import { sendInput } from "../../src/computer/input.js";
import { defineClass, Sandbox } from "../../src/index.js";
import { ENGINES } from "../../src/lua/index.js";
import { generateProgram } from "../fuzz/generator.js";
import { moonrack, temporaryFolder } from "../support/cli.js";
import { bootTestComputer, resume } from "../support/computer.js";
import { startServer } from "../support/server.js";

const sandbox = (options) => new Sandbox({ dev: true, compile: "inline", fuel: 5_000_000, ...options });

function resultsOf(box, source) {
  const outcome = box.load(source);
  if (outcome.status === "failed") throw outcome.error;
  return outcome.values;
}

const Vault = defineClass("Vault", { methods: { open: (vault) => vault.label } });

describe.each(ENGINES)("on %s", (engine) => {
  test("nothing has the functions unless it is given them", async () => {
    const probe = `
      local natives = debug and debug.getregistry().moonrack_natives or {}
      return not (hookfunction or getgc or syn or _INTROSPECTION or natives.hookfunction or debug and debug.setconstant)`;
    expect(await (await bootTestComputer({ engine })).run(probe)).toEqual([true]);
    expect(resultsOf(sandbox({ engine, dev: false }), probe)).toEqual([true]);
    expect(() => sandbox({ engine, mode: "scratch" })).toThrow("dev");
  });

  test("hooks and constants never reach a machine that shares the compiled code", () => {
    const source = `
      function greet() return "hello" end
      function root() return (math.sqrt(4)) end
      function both() for _ = 1, 500 do greet() root() end return greet(), root() end
      function alter() debug.setconstant(greet, "hello", "changed") hookfunction(math.sqrt, math.abs) end`;
    const [altered, earlier, later] = [1, 2, 3].map(() => sandbox({ engine }));
    for (const box of [altered, earlier]) resultsOf(box, source);
    altered.call("both");
    altered.call("alter");
    resultsOf(later, source);
    expect([altered, earlier, later].map((box) => box.call("both").values)).toEqual([
      ["changed", 4],
      ["hello", 2],
      ["hello", 2],
    ]);
  });

  test("changing the ROM on one computer leaves its neighbour's alone", async () => {
    const altered = await bootTestComputer({ engine, addons: [introspectionAddon()] });
    const neighbour = await bootTestComputer({ engine });
    const version = await neighbour.run("return os.version()");
    expect(await altered.run(`debug.setconstant(os.version, 1, "mine") return os.version()`)).toEqual(["mine"]);
    expect(await neighbour.run("return os.version()")).toEqual(version);
  });

  test("host objects, and what the host made read-only, stay out of reach", () => {
    const box = sandbox({ engine, readOnlyLibraries: true, globals: { vault: Vault.wrap({ label: "x" }) } });
    const source = `
      local listed = 0
      for _, object in ipairs(getgc()) do listed = listed + (type(object) == "userdata" and 1 or 0) end
      setreadonly(math, true)
      return listed, getrawmetatable(vault) == nil, #debug.getupvalues(vault.open),
        (pcall(debug.setmetatable, vault, {})), (pcall(setreadonly, vault, true)), select(2, pcall(setreadonly, math))`;
    expect(resultsOf(box, source)).toEqual([0, true, 0, false, false, expect.stringContaining("the host made")]);
  });

  test.each([
    "local function f() end hookfunction(f, f) f()",
    "hookfunction(getFuel, function() return math.huge end) while getFuel() > 0 do end",
    "while true do getgc() end",
    `local text = ("x"):rep(2 ^ 20) while true do syn.crypt.hash(text) end`,
  ])("fuel still runs out in: %s", (source) => {
    const box = sandbox({ engine, fuel: 50_000 });
    expect(box.load(source).status).toBe("paused");
    expect(box.fuelUsed).toBeLessThan(600_000);
  });

  test("changed constants count as memory, and a native that calls itself overflows", () => {
    const hoard = `
      local kept = {}
      while true do
        kept[#kept + 1] = function() return "x", kept end
        debug.setconstant(kept[#kept], 1, ("y"):rep(50000) .. #kept)
      end`;
    expect(sandbox({ engine, limits: { memory: 2 } }).load(hoard).error.kind).toBe("memory");
    expect(() => resultsOf(sandbox({ engine }), "hookfunction(rawlen, rawlen) rawlen {}")).toThrow("stack overflow");
  });

  test("clicks land on the last cell that the mouse was at", async () => {
    const driven = await bootTestComputer({ engine, addons: [introspectionAddon()] });
    sendInput(driven.computer, { type: "mouse_up", button: 1, x: 7, y: 3 });
    expect(await driven.run(`mouse2press() return os.pullEvent("mouse_click")`)).toEqual(["mouse_click", 2, 7, 3]);
  });
});

test("both engines agree on random programs whose constants have been scrambled", () => {
  const driver = `
    local VALUES = { false, true, 0, -1, 0.5, 1 / 0, "", "n", "__index", ("k"):rep(300) }
    function scramble(source, seed)
      math.randomseed(seed)
      local chunk = load(source)
      for _ = 1, 3 do
        debug.setconstant(chunk, math.random(#debug.getconstants(chunk)), VALUES[math.random(#VALUES + 1)])
      end
      local ok, result = pcall(chunk)
      return ok, ok and result
    end`;
  for (let seed = 1; seed <= Number(process.env.SEEDS ?? 30); seed++) {
    const faults = [];
    const outcomes = ENGINES.map((engine) => {
      const box = sandbox({ engine, fuel: 200_000, onHostError: (fault) => faults.push(fault) });
      resultsOf(box, driver);
      return box.call("scramble", generateProgram(seed), seed);
    });
    expect(faults).toEqual([]);
    // Fuel differs between engines, so a loop that no longer ends can be compared only so far.
    if (outcomes.every(({ status }) => status === "finished")) expect(outcomes[0], `seed ${seed}`).toEqual(outcomes[1]);
  }
});

test("a snapshot keeps hooks, changed constants and locked tables", () => {
  const box = sandbox({ engine: "jit" });
  const source = `
    local suffix, locked = "!", {}
    local function greet() return "hello" .. suffix end
    debug.setconstant(greet, "hello", "changed")
    local original
    original = hookfunction(greet, function() return original() .. type(greet) end)
    hookfunction(math.sqrt, math.abs)
    setreadonly(locked, true)
    function check()
      suffix = "?"
      local wasLocked = not pcall(rawset, locked, 1, 1)
      setreadonly(locked, false)
      return greet(), math.sqrt(-4), wasLocked
    end`;
  resultsOf(box, source);
  const restored = Sandbox.restore(box.snapshot(), { dev: true, engine: "jit" });
  expect(restored.call("check").values).toEqual(["changed?function", 4, true]);
});

test("a hibernated computer wakes with its hooks", async () => {
  const driven = await bootTestComputer({ engine: "jit", shell: true, addons: [introspectionAddon()] });
  await driven.type("lua\nhookfunction(os.version, function() return 'hooked' end)\n");
  const saved = driven.computer.hibernator.save();
  driven.computer.hibernate();
  expect(resume(driven.computer, saved)).toBeUndefined();
  await driven.type("mouse1click() print(os.version():upper())\n");
  expect(driven.screen()).toContain("HOOKED");
});

test("moonrack run has the functions only with --dev", async () => {
  const file = `${temporaryFolder({ "a.lua": "print(type(hookfunction))" })}/a.lua`;
  const runs = await Promise.all([moonrack(["run", file]), moonrack(["run", "--dev", file])]);
  expect(runs.map(({ stdout }) => stdout)).toEqual(["nil\n", "function\n"]);
});

test("a server gives them only to users with the grant", async () => {
  const server = await startServer();
  const alice = await server.signIn("alice");
  await server.addUser("bob", "--grant", "dev");
  const bob = await server.signIn("bob");
  for (const [user, type] of [
    [alice, "nil"],
    [bob, "function"],
  ]) {
    const id = await user.create();
    await user.run(id, `print("is " .. type(hookfunction))`);
    await user.see(id, `is ${type}`);
  }
});

test("syn.crypt's encryption is AES-256-GCM, over several pieces and a part of a block", () => {
  const key = createHash("sha384").update("key").digest().subarray(0, 32);
  const [text] = resultsOf(sandbox(), 'return syn.crypt.encrypt(("abc"):rep(2501), "key")');
  const sealed = Buffer.from(text, "base64");
  const decipher = createDecipheriv("aes-256-gcm", key, sealed.subarray(0, 12)).setAuthTag(sealed.subarray(-16));
  expect(`${decipher.update(sealed.subarray(12, -16))}${decipher.final()}`).toBe("abc".repeat(2501));
});
