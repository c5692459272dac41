import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { REMEMBERED_SOURCE } from "../../src/lua/runtime/compilations.js";
import { SHARED_SHAPE_LIMIT, sharedShapeWeight } from "../../src/lua/runtime/shape.js";
import { packagePath } from "../../src/node/paths.js";
import { evaluate, finishTask, runLua, testMachine } from "../support/lua.js";
import { runInTier } from "./tiers.js";

const jit = { engine: "jit" };

/** Makes new shapes as fast as a script can: every order of some constant keys. */
const SHAPE_HOG = `
  local setters = {}
  for i = 1, 60 do setters[i] = load("local t = ... t.key" .. i .. " = true") end
  for _ = 1, 3000 do
    local t = {}
    for _ = 1, 12 do setters[math.random(60)](t) end
  end`;

const ORDERED = `
  local log = {}
  local weak = setmetatable({}, { __mode = "v" })
  for round = 1, 400 do
    local t = { key1 = 1, key2 = 2, [round] = 3 }
    for i = 1, round % 150 do t["key" .. i * 7 % 160] = i end
    t.key2, t.key9 = nil, round
    for key in pairs(t) do log[#log + 1] = key end
    weak[round] = { ("x"):rep(round * 40) }
    log[#log + 1] = tostring(t)
  end
  local left = 0
  for _ in pairs(weak) do left = left + 1 end
  return table.concat(log, " "), left, collectgarbage("count"), math.random(1e6)`;

test("fuel, order, addresses and memory do not depend on what else has run, or on which tier ran", async () => {
  const options = { limits: { memory: 2 } };
  const summary = ({ values, fuel }) => ({ values, fuel });
  const first = summary(await runInTier("cold", ORDERED, options));
  expect(first.values[1]).toBeLessThan(400);
  expect(summary(await runInTier("hot", ORDERED, { ...options, slice: 53 }))).toEqual(first);
  await evaluate(SHAPE_HOG, jit);
  expect(summary(await runInTier("hot", ORDERED, options))).toEqual(first);
  expect(summary(await runInTier("cold", ORDERED, { ...options, slice: 1000 }))).toEqual(first);
});

test("the shapes that machines share stay within their bound, and keys made at run time add none", async () => {
  const weights = [];
  for (let seed = 1; seed <= 3; seed++) {
    await evaluate(SHAPE_HOG, { ...jit, seed });
    weights.push(sharedShapeWeight());
  }
  expect(Math.max(...weights)).toBeLessThanOrEqual(SHARED_SHAPE_LIMIT);
  const dynamic = "for i = 1, 5000 do local t = { [i .. 'a'] = 1 } t[i .. 'b'] = 2 end";
  await evaluate(dynamic, jit);
  const before = sharedShapeWeight();
  await evaluate(dynamic.replace("1, 5000", "5001, 10000"), jit);
  expect(sharedShapeWeight()).toBe(before);
});

test("machines that run the same translated code cannot change what it does for each other", async () => {
  const source = `
    local function work(t) return math.floor(t.size / 2) .. ("abc"):sub(2, 2) .. tostring(t.missing) end
    local function hot() local last for _ = 1, 500 do last = work { size = 9 } end return last end
    local before = hot()
    if vandal then
      math.floor, string.sub = math.ceil, function() return "?" end
      debug.setmetatable(nil, { __tostring = function() return "!" end })
      local original = work
      debug.setupvalue(hot, 1, function(t) return original(t):upper() end)
    end
    return before, hot()`;
  expect(await evaluate(source, { ...jit, globals: { vandal: true } })).toEqual(["4bnil", "5?!"]);
  expect(await evaluate(source, jit)).toEqual(["4bnil", "4bnil"]);
});

test("a machine cannot make the host keep more translated code than its own memory limit", async () => {
  const source = `local kept = {}
    for i = 1, 300 do
      kept[i] = load("local n = ... return " .. ("n * " .. i .. " + "):rep(20) .. "1")
      for n = 1, 5 do kept[i](n) end
    end
    return kept[300](1)`;
  const { values, generated } = await runInTier("hot", source, { limits: { memory: 4 } });
  expect(values).toEqual([6001]);
  expect(generated.length).toBeGreaterThan(20);
  expect(generated.length).toBeLessThan(200);
});

test("jit interprets where Node forbids code generation", async () => {
  const program = packagePath("test/jit/engine.lua");
  const run = (...flags) =>
    execFileSync(process.execPath, [...flags, packagePath("bin/moonrack"), "run", "--engine", "jit", program], {
      encoding: "utf8",
    });
  expect(run("--disallow-code-generation-from-strings")).toBe("500500\n");
  expect((await runLua("return 1")).machine.engine).toBe("jit");
});

test("copying a table's fields gives and costs the same whether or not the table has a shape", async () => {
  const copy = (fill) =>
    runLua(`local t, names = {}, { "nowhere", "else", "used" }
      ${fill}
      collectgarbage()
      return debug.getregistry().moonrack_natives.copyFields, t`).then(async ({ machine, values: [fn, table] }) => {
      const [fuel, memory] = [machine.fuelUsed, machine.universe.memory.headroom];
      const [copied] = (await finishTask(machine, machine.start(fn, [table]))).values;
      const cost = { fuel: machine.fuelUsed - fuel, memory: memory - machine.universe.memory.headroom };
      return { hasShape: table.dictionary === undefined, entries: [...copied.entries()], cost };
    });
  const unshaped = await copy("for index, name in ipairs(names) do t[name] = index end");
  const shaped = await copy(`t = { nowhere = 1, ["else"] = 2, used = 3 }`);
  expect([unshaped.hasShape, shaped.hasShape]).toEqual([false, true]);
  expect(shaped).toEqual({ ...unshaped, hasShape: true });
  expect(shaped.entries.flat()).toEqual(["nowhere", 1, "else", 2, "used", 3]);

  const refused = await runLua(`debug.getregistry().moonrack_natives.copyFields { [("x"):rep(2000)] = 1 }`);
  expect(refused.failure.message).toContain("a field has no short name");
});

test("source that is loaded twice counts once, however many other chunks the machine has", async () => {
  for (const others of [0, 200]) {
    const { values } = await runLua(`local kept, body = {}, ("x = 1 "):rep(2000)
      for index = 1, ${others} do kept[index] = load("return " .. index) end
      local function weigh(source)
        collectgarbage()
        local before = collectgarbage("count")
        kept[#kept + 1] = load(source, "=same")
        collectgarbage()
        return collectgarbage("count") - before
      end
      return weigh(body) > 100, weigh(body .. " ") < 1`);
    expect(values).toEqual([true, true]);
  }
});

test.each([
  ["pattern", 'return string.match("", ...)'],
  ["format", "return string.format(...)"],
])("a machine pays to compile a %s when it has not lately, whatever others have compiled", async (_, source) => {
  const payer = () => {
    const { machine } = testMachine();
    const fn = machine.load(source, "=use");
    return async (text) => {
      const before = machine.fuelUsed;
      await finishTask(machine, machine.start(fn, [text]));
      return machine.fuelUsed - before;
    };
  };
  const [ours, theirs] = [payer(), payer()];
  const first = await ours("short");
  const again = await ours("short");
  expect(again).toBeLessThan(first);
  expect([await theirs("short"), await ours("short"), await theirs("short")]).toEqual([first, again, again]);

  // This fills the machine's list, and not the process's cache.
  for (let count = 0; count < 20; count++) await ours(`${count}`.padEnd(REMEMBERED_SOURCE / 16, "x"));
  expect(await ours("short")).toBe(first);
});
