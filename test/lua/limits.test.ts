/** No script can stall, starve or crash its host. These tests count fuel and slices, and never look at the clock. */
import { describe, expect, test } from "vitest";
import { arg, createMachine, defineApi, ENGINES, luaMethod } from "../../src/lua/index.js";
import { finishTask } from "../support/lua.js";

const SLICE = 5000;

/** A slice may run over by one share of a library call's work. */
const LONGEST_SLICE = 60_000;

const SPIN = "local function spin() while true do end end ";

const ENDLESS = {
  "a while loop": "while true do end",
  "a repeat loop": "repeat until false",
  "a goto": "::top:: goto top",
  "a numeric loop": "for _ = 1, math.huge do end",
  "a native iterator": "for _ in math.abs, 1 do end",
  "tail calls": "local function f() return f() end f()",
  "pcall in a loop": "while true do pcall(spin) end",
  "an error handler": "xpcall(error, spin)",
  "nested coroutines": "coroutine.wrap(function() coroutine.resume(coroutine.create(spin)) end)()",
  "short coroutines": "while true do coroutine.wrap(function() end)() end",
  "an __index": "return setmetatable({}, { __index = spin }).key",
  "a __concat": "return 'a' .. setmetatable({}, { __concat = spin })",
  "a __tostring": "return ('%s'):format(setmetatable({}, { __tostring = spin }))",
  "a finalizer": "(function() setmetatable({}, { __gc = spin }) end)() collectgarbage()",
  "a hook": "debug.sethook(spin, '', 1) spin()",
  "a removed hook": "debug.sethook() spin()",
  "a sort's order": "table.sort({ 1, 2 }, spin)",
  "a gsub's callback": "('a'):gsub('a', spin)",
  "a load's reader": "load(spin)",
  compiling: "while true do load('return 1') end",
  "a greedy pattern": "('a'):rep(300):find('a*a*a*a*a*b')",
  "a lazy pattern": "('a'):rep(300):gsub('.-.-.-.-.-b', '')",
  "an optional pattern": "for _ in ('a'):rep(60):gmatch(('a?'):rep(60) .. 'b') do end",
  "a balanced pattern": "('('):rep(1e5):match('%b()')",
  "a plain search": "('a'):rep(4e5):find(('a'):rep(2e5) .. 'b', 1, true)",
  "natives that call one another": "local t = {} for i = 1, 2e4 do t[i] = pcall end while true do pcall(unpack(t)) end",
  "a move over nothing": "table.move({}, 1, 2 ^ 30, 2)",
  "a false length": "table.insert(setmetatable({}, { __len = function() return 2 ^ 30 end }), 1, 1)",
};

/** Each works on `text`, a million bytes, or on `list`, a hundred thousand numbers. */
const LONG_CALLS = [
  "text:upper()",
  "text:reverse()",
  "text:find('ba!', 1, true)",
  "text:match('^%a*$')",
  "text:match('^(.*)%1$')",
  "text:gsub('a', '%0%0', 5e4)",
  "('a'):gsub('a', text)",
  "text:format()",
  "('%q'):format(text)",
  "text:byte(1, 2e5)",
  "utf8.len(text)",
  "utf8.offset(text, 9e5)",
  "utf8.codepoint(text, 1, 2e5)",
  "string.packsize(('b'):rep(1e5))",
  "string.unpack(('b'):rep(1e5), text)",
  "table.concat(list)",
  "table.sort(list)",
];

const GROWTH = {
  "a doubling string": "local s = 'x' while true do s = s .. s end",
  "many strings": "local t = {} for i = 1, math.huge do t[i] = ('x'):rep(1000) .. i end",
  "slices of a string": "local s, t = ('x'):rep(1e5), {} for i = 1, 1e5 do t[i] = s:sub(i) end",
  "a list": "local t = {} for i = 1, math.huge do t[i] = i end",
  "a table's keys": "local t = {} for i = 1, math.huge do t[-i] = true end",
  "linked tables": "local t while true do t = { t } end",
  "linked closures": "local f while true do local last = f f = function() return last end end",
  coroutines: "local t = {} for i = 1, math.huge do t[i] = coroutine.wrap(coroutine.yield) t[i]() end",
  "compiled chunks": "local t = {} for i = 1, math.huge do t[i] = load('return ' .. i) end",
  "a load's source": "error(select(2, load(function() return (' '):rep(1e4) end)), 0)",
  "a repeat": "('x'):rep(1e8)",
  "a gsub's result": "('x'):rep(1e4):gsub('x', ('y'):rep(1e4))",
  "a gsub's callback": "local s = ('y'):rep(1e5) s:gsub('y', function() return s end)",
  "overlapping captures": "('x'):rep(5e5):match(('('):rep(30) .. '.*' .. (')'):rep(30) .. 'x')",
  "a format's result": "local s = ('x'):rep(5e5) return ('%s'):rep(6):format(s, s, s, s, s, s):len()",
  "a pack's result": "return string.pack('c100000000', ''):len()",
  "a concat's result": "local s, t = ('x'):rep(1e5), {} for i = 1, 1e4 do t[i] = s end return #table.concat(t)",
};

const RECURSION = {
  "a function": ["local function f() return 1 + f() end f()", "callDepth"],
  "coroutines that are each deep": [
    "local function f(n) if n > 0 then return 1 + f(n - 1) end coroutine.wrap(f)(20000) end f(0)",
    "callDepth",
  ],
  "a vararg function": ["local function f(...) return 1 + f(...) end f(1, 2)", "callDepth"],
  pcall: ["local function f() error(select(2, pcall(f)), 0) end f()", "callDepth"],
  "an __index": ["return setmetatable({}, { __index = function(t, k) return t[k] end }).key", "callDepth"],
  "a __tostring": ["tostring(setmetatable({}, { __tostring = tostring }))", "callDepth"],
  "a gsub": ["local function f() ('a'):gsub('a', f) end f()", "callDepth"],
  "a sort": ["local function f() table.sort({ 1, 2 }, f) end f()", "callDepth"],
  coroutines: ["local function f() coroutine.wrap(f)() end f()", "resumeDepth"],
  brackets: ["error(select(2, load('return ' .. ('('):rep(1e5))), 0)", "syntaxDepth"],
  constructors: ["error(select(2, load('return ' .. ('{'):rep(300) .. ('}'):rep(300))), 0)", "syntaxDepth"],
  blocks: ["error(select(2, load(('do '):rep(300))), 0)", "syntaxDepth"],
  "a copied value": ["local t for _ = 1, 1e5 do t = { t } end host.copy(t)", "copyDepth"],
};

const ABSURD = [
  ["('x'):rep(2 ^ 53)", "resulting string too large"],
  ["('x'):rep(2e6):byte(1, -1)", "string slice too long"],
  ["utf8.codepoint(('x'):rep(2e6), 1, -1)", "string slice too long"],
  ["table.unpack({}, 1, 1e8)", "too many results to unpack"],
  ["table.unpack({}, -math.huge, math.huge)", "too many results to unpack"],
  ["('a'):match(('a?'):rep(1e6))", "pattern too complex"],
  ["('%999999999d'):format(1)", "width or precision too long"],
  ["string.pack('i' .. ('9'):rep(1e6), 1)", "out of limits"],
  ["return ('1'):rep(1e7) + 1", "attempt to perform arithmetic"],
];

const hostApi = defineApi("limitsTest", {
  copy: luaMethod([arg.copy], () => undefined),
  crash: luaMethod([], () => JSON.parse("a secret of the host")),
});

describe.each(ENGINES)("on %s", (engine) => {
  /** Runs source in slices, and records the fuel of them all and of the longest. */
  async function run(
    source,
    { limits = {}, maxFuel = 1e9, machine = createMachine({ engine, limits, seed: 1 }) } = {},
  ) {
    machine.setGlobal("host", hostApi.bind(undefined));
    const task = machine.start(machine.load(source, "=script"));
    const start = machine.fuelUsed;
    let longestSlice = 0;
    const measured = {
      run(budget) {
        const before = machine.fuelUsed;
        const outcome = task.run(budget);
        longestSlice = Math.max(longestSlice, machine.fuelUsed - before);
        return outcome;
      },
    };
    const outcome = await finishTask(machine, measured, { slice: SLICE, maxFuel });
    return { ...outcome, task, fuel: machine.fuelUsed - start, longestSlice };
  }

  test.each(Object.entries(ENDLESS))("endless work in %s gives way, and can be ended", async (_, source) => {
    const { status, longestSlice, task } = await run(SPIN + source, { maxFuel: 200_000 });
    expect(status).toBe("paused");
    expect(longestSlice).toBeLessThan(LONGEST_SLICE);
    expect(task.abort("enough").message).toContain("enough");
    expect(task.run({ fuel: SLICE }).status).toBe("failed");
  });

  test("a script can catch an interruption in the middle of a pattern", async () => {
    const { task } = await run("return pcall(string.find, ('a'):rep(300), 'a*a*a*a*a*b')", { maxFuel: 50_000 });
    task.interrupt("too long");
    expect(task.run({ fuel: SLICE })).toEqual({ status: "finished", values: [false, "script:1: too long"] });
  });

  test("comparing huge strings lets the host look at its clock", () => {
    const machine = createMachine({ engine });
    const source =
      "local a, b = ('x'):rep(4e6), ('xx'):rep(2e6) for i = 1, 1e9 do rounds = i local _ = a == b, a < b end";
    const task = machine.start(machine.load(source, "=script"));
    expect(task.run({ fuel: Infinity, expired: () => machine.globals.get("rounds") > 0 }).status).toBe("paused");
    expect(machine.globals.get("rounds")).toBeLessThan(10);
  });

  test.each(LONG_CALLS)("%s is paid for, and done in slices", async (call) => {
    const machine = createMachine({ engine });
    machine.setGlobal("text", "ab".repeat(500_000));
    if (call.includes("list")) await run("list = {} for i = 1, 1e5 do list[i] = -i end", { machine });
    const { failure, slices, longestSlice } = await run(`local _ = ${call}`, { machine });
    expect(failure).toBeUndefined();
    expect(slices).toBeGreaterThan(10);
    expect(longestSlice).toBeLessThan(LONGEST_SLICE);
  });

  test.each(Object.entries(GROWTH))("growth through %s ends at the memory limit", async (_, source) => {
    const { failure } = await run(source, { limits: { memory: 2 } });
    expect(failure?.message).toContain("memory = 2 MiB");
  });

  test("a script that catches the memory error and lets go can carry on", async () => {
    const source = `local ok, why = pcall(function() ${GROWTH["many strings"]} end) return why, #('x'):rep(1e6)`;
    const { values } = await run(source, { limits: { memory: 2 } });
    expect(values).toEqual([expect.stringContaining("not enough memory"), 1e6]);
  });

  test("a script that catches the memory error and keeps growing is stopped", async () => {
    const source = "local t while true do pcall(function() while true do t = { t } end end) end";
    const { failure } = await run(source, { limits: { memory: 2 } });
    expect(failure?.kind).toBe("memory");
  });

  test("garbage does not count", async () => {
    const source = "for i = 1, 200 do local _ = { ('x'):rep(2e5):upper(), ('x'):rep(2e5):match('x(.*)') } end";
    expect((await run(source, { limits: { memory: 2 } })).status).toBe("finished");
  });

  test.each(Object.entries(RECURSION))(
    "nesting of %s ends in an error that names the limit",
    async (_, [source, limit]) => {
      expect((await run(source)).failure.message).toContain(limit);
    },
  );

  test("the limits on depth are settings", async () => {
    const source = "local n = 0 local function f() n = n + 1 f() end local _, why = pcall(f) return n, why";
    const [depth, message] = (await run(source, { limits: { callDepth: 100 } })).values;
    expect(depth).toBeGreaterThan(90);
    expect(depth).toBeLessThanOrEqual(100);
    expect(message).toMatch(/: stack overflow$/);
  });

  test.each(ABSURD)("%s is refused at once", async (source, message) => {
    const { failure, fuel } = await run(source);
    expect(failure?.message).toContain(message);
    expect(fuel).toBeLessThan(250_000);
  });

  test("a fault in the host reaches Lua as a string that gives nothing away", async () => {
    const [ok, message] = (await run("return pcall(host.crash)")).values;
    expect(ok).toBe(false);
    expect(message).toMatch(/internal error in 'crash'$/);
  });

  test("what one machine does to its libraries, or has compiled, is invisible to the next", async () => {
    const probe = "return ('%5s'):format(('seen once'):match('(%a+) once')), ({}).polluted";
    const first = await run(probe);
    await run("string.match, getmetatable('').__index = nil; _G.__proto__ = { polluted = true }");
    const second = await run(probe);
    expect(second.values).toEqual([" seen", undefined]);
    expect(second.fuel).toBe(first.fuel);
  });
});
