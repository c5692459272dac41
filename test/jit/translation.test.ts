import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { createMachine, trustSource } from "../../src/lua/index.js";
import { INTRINSICS } from "../../src/lua/jit/intrinsics.js";
import { tuning } from "../../src/lua/jit/tiers.js";
import { finishTask, runLua } from "../support/lua.js";
import { freshName, inTier, runInTier } from "./tiers.js";

const read = (path) => readFileSync(new URL(`../lua/${path}`, import.meta.url), "latin1");

describe("the language suite", () => {
  const names = readdirSync(new URL("../lua/language", import.meta.url));
  test.each(names.flatMap((name) => ["hot", "warm"].map((tier) => [name, tier])))(
    "%s holds when it is translated as soon as it is %s",
    async (name, tier) => {
      const { failure } = await inTier(tier, async () => {
        const machine = createMachine({ engine: "jit", seed: 1 });
        const load = (path, chunk) => machine.load(`${read(path)}-- ${freshName()}`, chunk);
        const assertions = await finishTask(machine, machine.start(load("assertions.lua", "@assertions.lua")));
        return finishTask(machine, machine.start(load(`language/${name}`, `@${name}`), assertions.values), {
          slice: 97,
        });
      });
      expect(failure?.message).toBeUndefined();
    },
  );
});

test("a library call done in line gives the result and costs the fuel of the call itself", async () => {
  const values = ["0", "-0.0", "1", "2", "3", "31", "32", "-1", "2.5", "-2.5", "2^31", "2^32+5", "2^53", "1/0", "0/0"];
  const value = fc.constantFrom(...values, ...values, "nil", "'abc'", "'12'", "''", "{}", "{7}");
  const library = (name) =>
    `(_G.${name} or math.${name} or bit32.${name} or string.${name} or table.${name} or coroutine.${name})`;
  for (const { spec } of INTRINSICS.filter(Boolean)) {
    const calls = fc.sample(fc.array(value, { maxLength: 4, size: "max" }), { seed: 7, numRuns: 120 });
    calls.push(["'abc'", "2", "2"], ["'abc'", "3"], ["'abc'", "4", "4"], ["{}", "{}"], ["2^32-1", "0"], ["2^31", "31"]);
    const source = `local f, pcall = ${library(spec.name)}, function(...)
        local co = coroutine.create(pcall)
        return select(2, coroutine.resume(co, ...))
      end
      local function show(ok, v, ...) print(ok, type(v) == "table" and #v or v, v == 0 and 1 / v, ...) end
      local callers = {
        [0] = function() return f() end, function(a) return f(a) end, function(a, b) return f(a, b) end,
        function(a, b, c) return f(a, b, c) end, function(a, b, c, d) return f(a, b, c, d) end }
      ${calls.map((args) => `show(pcall(${[`callers[${args.length}]`, ...args]}))`).join("\n")}`;
    const [cold, hot] = [await runInTier("cold", source), await runInTier("hot", source)];
    expect(cold.status).toBe("finished");
    expect(hot.generated.join(), spec.name).toContain(".code===");
    expect({ name: spec.name, output: hot.output, fuel: hot.fuel }).toEqual({
      name: spec.name,
      output: cold.output,
      fuel: cold.fuel,
    });
  }
});

test("generated JavaScript holds nothing that the script wrote", async () => {
  const source = `
    local zebra = { ["');process.exit(1)//"] = 7654321, quagga = "okapi\\u{2028}*/" }
    function zebra:whinny(gnu, ...) return self.quagga .. gnu .. "\`\${eland}\`", 0.7654321 end
    local total = 0
    for impala = 7654321, 7654400 do
      for kudu in pairs(zebra) do total = total + #kudu + #zebra:whinny(impala) + math.floor(impala / 7654321) end
      oryx = function() return impala == "okapi" end
      oryx()
    end
    return total`;
  const { status, generated } = await runInTier("hot", source, { name: "=wildebeest" });
  expect(status).toBe("finished");
  expect(generated.length).toBeGreaterThan(2);
  const text = generated.join("\n");
  expect(text).not.toMatch(
    /zebra|quagga|okapi|whinny|gnu|eland|impala|kudu|oryx|wildebeest|process|7654|[`'\\]|\/[/*]/,
  );
  expect(new Set(text.match(/"[^"]*"/g))).toEqual(new Set(['"use strict"', '"number"', '"string"']));
});

describe("large code", () => {
  const statements = (count) => Array.from({ length: count }, (_, i) => `if n % ${i + 2} == 0 then t = t + ${i} end`);

  test("a hot function and a hot loop of thousands of instructions are translated in pieces of bounded size", async () => {
    const source = `local function big(n) local t = 0 ${statements(1500).join("\n")} return t end
      local sum = 0
      for n = 1, 60 do local t = big(n) ${statements(1500).join("\n")} sum = sum + t end
      return sum`;
    const [reference, hot] = [await runLua(source, { engine: "fengari" }), await runInTier("hot", source)];
    expect(hot.values).toEqual(reference.values);
    expect(hot.generated.length).toBeGreaterThan(4);
    expect(Math.max(...hot.generated.map((text) => text.length))).toBeLessThan(100_000);
  });

  test("a chunk of 20,000 lines gives way while it is prepared, and again and again while it runs", () => {
    const machine = createMachine({ engine: "jit" });
    const task = machine.start(
      machine.load(`local n, t = 12, 0 ${statements(20_000).join("\n")} return t`, freshName()),
    );
    const pauses = { preparing: 0, running: 0 };
    let looks = 0;
    let outcome = task.run({ fuel: Infinity, expired: () => true });
    for (; outcome.status === "paused"; outcome = task.run({ fuel: 3000, expired: () => ++looks % 4 > 0 })) {
      pauses[machine.fuelUsed === 0 ? "preparing" : "running"]++;
    }
    expect(outcome).toEqual({ status: "finished", values: [0 + 1 + 2 + 4 + 10] });
    expect(pauses.preparing).toBeGreaterThan(20);
    expect(pauses.running).toBeGreaterThan(20);
  });
});

test("a path that a translation left out gives the same, and is taken in once it is common", async () => {
  const source = `local function classify(n, ...)
      local kept = function() return n end
      if n < 100 then return "small" end
      if n % 2 == 0 then return kept() % 7, ... end
      return coroutine.yield(n)
    end
    local total = 0
    local run = coroutine.wrap(function()
      for n = 1, 30000 do
        local kind, extra = classify(n, 2)
        if kind ~= "small" then total = total + kind + (extra or 0) end
      end
    end)
    while run(1) do end
    return total`;
  const [cold, warm] = [await runInTier("cold", source), await runInTier("warm", source)];
  expect(cold.status).toBe("finished");
  expect([warm.values, warm.fuel]).toEqual([cold.values, cold.fuel]);
  const entries = warm.generated.filter((text) => text.includes("(r0,...extra)"));
  expect(entries.length).toBeGreaterThan(1);
  expect(entries.at(-1).length).toBeGreaterThan(1.5 * entries[0].length);
});

test("a place that sees many shapes reads and writes what each table has, as the tables change", async () => {
  const source = `local Base = { inherited = "base" }
    local tables = {}
    for n = 1, 60 do
      local t = load("return { " .. ("pad" .. n .. " = 1, "):rep(n % 2) .. "k" .. n .. " = 1, own = " .. n .. " }")()
      if n % 3 == 0 then t[n + 0.5] = true end
      tables[n] = n % 4 == 0 and setmetatable(t, { __index = Base }) or t
    end
    local function visit(t, value) local own, inherited = t.own, t.inherited t.own = value return own, inherited end
    for round = 1, 150 do
      for n, t in ipairs(tables) do
        local expected, above = rawget(t, "own"), rawget(t, "inherited") or getmetatable(t) and Base.inherited
        local own, inherited = visit(t, round % 5 > 0 and round * n or nil)
        assert(own == expected and inherited == above)
        assert(rawget(t, "own") == (round % 5 > 0 and round * n or nil))
        if (round + n) % 37 == 0 then t["more" .. round], t.inherited = 1, n end
      end
      Base.inherited = round % 7 > 0 and round or nil
    end`;
  const [cold, warm] = [await runInTier("cold", source), await runInTier("warm", source)];
  expect([cold.failure, warm.failure]).toEqual([undefined, undefined]);
  expect(warm.fuel).toBe(cold.fuel);
});

test("loops that goto makes overlap, or enters in the middle, run the same translated", async () => {
  const source = `local i, log = 0, {}
    goto middle
    ::top:: i = i + 1 log[#log + 1] = "t"
    ::middle:: i = i + 2 log[#log + 1] = "m"
    if i % 7 < 3 and i < 500 then goto top end
    local kept = i < 9 or i goto on ::on::
    log[#log + 1] = tostring((function() return kept end)())
    if i < 500 then goto middle end
    return table.concat(log)`;
  const [reference, hot] = [await runLua(source, { engine: "fengari" }), await runInTier("hot", source)];
  expect(reference.status).toBe("finished");
  expect(hot.values).toEqual(reference.values);
});

test("fields cost and give the same in every tier, when what their caches have seen stops being true", async () => {
  const source = `local Top = { far = 1, shadowed = 2 }
    local Middle = setmetatable({ near = 3 }, { __index = Top })
    local Class = setmetatable({}, { __index = Middle })
    local meta = { __index = Class }
    local object = setmetatable({ own = 4 }, meta)
    local function read(t) return t.own, t.near, t.far, t.shadowed, t.len end
    local function write(t, v) t.own, t.added = v, v end
    local changes = {
      function() Top.far = 5 end, function() Middle.shadowed = 6 end, function() object.near = 7 end,
      function() object.near = nil end, function() Middle.near = nil end, function() meta.__index = Top end,
      function() meta.__index = function(_, key) return key end end, function() meta.__index = nil end,
      function() setmetatable(object, { size = 1, __index = Middle }) end, function() write(object, nil) end,
      function() object[1.5] = true end, function() object = "text" end, function() string.far = 8 end }
    for _, change in ipairs(changes) do
      for round = 1, 20 do read(object) write({ own = 1 }, round) end
      change()
      print(read(object))
    end`;
  const summary = ({ status, output, fuel }) => ({
    status,
    output: output.map((line) => line.split("function")[0]),
    fuel,
  });
  const cold = summary(await runInTier("cold", source));
  expect(cold.output.slice(0, 5)).toEqual(
    ["4 3 5 2 nil", "4 3 5 6 nil", "4 7 5 6 nil", "4 3 5 6 nil", "4 nil 5 6 nil"].map((line) =>
      line.replaceAll(" ", "\t"),
    ),
  );
  for (const tier of ["warm", "hot"]) expect(summary(await runInTier(tier, source)), tier).toEqual(cold);
});

test("a call that takes over an earlier call's frame sees none of its arguments", async () => {
  const source = `local function take(a, b, ...) return a, b, select("#", ...) end
    local function wait(a, b) coroutine.yield() return a, b end
    local step = coroutine.wrap(function()
      for round = 1, 2000 do
        take(1, 2, 3, 4)
        local a, b, extra = take(round)
        local c, d = wait(a)
        if b or d or extra > 0 or c ~= round then return "wrong" end
      end
      return "right"
    end)
    local verdict repeat verdict = step() until verdict
    return verdict`;
  expect((await runInTier("cold", source, { slice: 211 })).values).toEqual(["right"]);
});

test("a closure of any number of upvalues reads, writes, joins and passes on each, in every tier", async () => {
  const counts = [1, 2, 3, 4, 5, 6, 9];
  const rounds = counts.map((count) => {
    const names = Array.from({ length: count }, (_, index) => `v${index}`);
    const last = names.at(-1);
    return `do
      local ${names} = ${names.map((_, index) => 10 ** index)}
      local function outer()
        local sum = ${names.join(" + ")}
        ${last} = ${last} + 1
        return sum, function() return ${names.join(" + ")} end
      end
      local spare = 0
      for _ = 1, 20 do outer() end
      local sum, inner = outer()
      debug.upvaluejoin(outer, ${count}, function() return spare end, 1)
      results[#results + 1] = table.concat({ sum, inner(), (outer()), spare }, " ")
    end`;
  });
  const expected = counts.map((count) => {
    const sum = Number("1".repeat(count));
    return [sum + 20, sum + 21, sum - 10 ** (count - 1), 1].join(" ");
  });
  for (const tier of ["cold", "warm", "hot"]) {
    const { values } = await runInTier(tier, `local results = {} ${rounds.join("\n")} return table.unpack(results)`);
    expect(values, tier).toEqual(expected);
  }
});

test("a remainder by a constant power of two is the same in line, to the sign of its zero", async () => {
  const sizes = [
    "0",
    "1",
    "3",
    "4",
    "8",
    "0.5",
    "5e-324",
    "1e-20",
    "2^32",
    "2^53+2",
    "2^70+2^20",
    "1e308",
    "1/0",
    "0/0",
  ];
  const divisors = ["1", "2", "4", "2^32", "0x1p100", "0.5", "3", "-4"];
  const source = `local function exact(x) return ("%a"):format(x) .. " " .. 1 / x end
    local function remainders(a) return { ${divisors.map((divisor) => `a % ${divisor}`)} } end
    for _, a in ipairs { 7, 7, 7, ${sizes.flatMap((size) => [size, `-1 * (${size})`])} } do
      for _, remainder in ipairs(remainders(a)) do print(exact(remainder)) end
    end`;
  const [cold, hot] = [await runInTier("cold", source), await runInTier("hot", source)];
  expect(cold.status).toBe("finished");
  expect(hot.generated.join().match(/Math\.floor/g)).toHaveLength(5);
  expect(hot.output).toEqual(cold.output);
});

test.each([7, 8, 12, 32, 33])("a call with %i arguments gives and costs the same in every tier", async (count) => {
  const args = Array.from({ length: count }, (_, index) => `n + ${index}`);
  const source = `local function last(...) return select(-1, ...) end
    local callable = setmetatable({}, { __call = last })
    local function waits(...) return coroutine.yield(select("#", ...)) end
    local function call(f, n) return (f(${args})) end
    local function tail(f, n) return f(${args}) end
    for n = 1, 12 do
      for _, f in ipairs { last, math.max, string.char, callable, waits } do
        print(coroutine.wrap(call)(f, n), coroutine.wrap(tail)(f, n), pcall(call, nil, n))
      end
    end`;
  const outcomes = [];
  for (const tier of ["cold", "warm", "hot"]) {
    const { status, output, fuel } = await runInTier(tier, source);
    outcomes.push({ status, output, fuel });
  }
  expect(outcomes).toEqual(Array(3).fill({ ...outcomes[0], status: "finished" }));
});

test("a loop that makes fractions is translated sooner than one that makes whole numbers", async () => {
  const translations = async (factor) => {
    const source = `local x for i = 1, 300 do ${`x = i * ${factor} `.repeat(8)} end -- ${freshName()}`;
    const { generated } = await inTier("cold", () => {
      tuning.hot = 1000;
      return runLua(source, { engine: "jit" });
    });
    return generated.length;
  };
  expect([await translations(3), await translations(0.3)]).toEqual([0, 1]);
});

test("translating makes the next translation wait longer in a large program, and in any part of the ROM", async () => {
  const riseAfter = async (statements, prepare = () => {}) => {
    const source = `local function wide(x) ${"x = x + 1 ".repeat(statements)} end
      for i = 1, 2000 do if i < 9 then wide(i) end end -- ${freshName()}`;
    prepare(source);
    const { rise } = await inTier("cold", async () => {
      Object.assign(tuning, { hot: 1000, rise: 45, linked: 0, translated: 0, translatedInRom: 0 });
      await runLua(source, { engine: "jit" });
      return { rise: Math.round((tuning.hot - 1000) / (tuning.translated + tuning.translatedInRom)) };
    });
    return rise;
  };
  expect([await riseAfter(10), await riseAfter(6000), await riseAfter(10, trustSource)]).toEqual([3, 45, 45]);
});

test("the primer runs to its end", async () => {
  const { status, failure } = await runLua(
    readFileSync(new URL("../../src/lua/jit/primer.lua", import.meta.url), "latin1"),
  );
  expect({ status, failure }).toEqual({ status: "finished" });
});
