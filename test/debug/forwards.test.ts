import { expect, test } from "vitest";
import { launch, lines } from "./support.js";

const MAIN = { program: "main.lua" };

const SUMS = lines(
  'local shop = require "shop"',
  "local function add(a, b)",
  "  local sum = a + b",
  "  return sum",
  "end",
  "",
  "local total = 0",
  "for i = 1, 5 do",
  "  total = add(total, shop.price(i))",
  "end",
  'print("total", total, ...)',
);
const SHOP = lines("local shop = {}", "function shop.price(n)", "  return n * 10", "end", "return shop");

test("steps in, over and out, past the ROM, and ends with the program's output and status", async () => {
  const editor = await launch({ "main.lua": SUMS, "shop.lua": SHOP }, { ...MAIN, args: ["é"], stopOnEntry: true });
  expect(await editor.go("configurationDone")).toBe("main.lua:1");
  expect(editor.stopped.reason).toBe("entry");
  expect(await editor.goMany("next", 4)).toEqual(["main.lua:2", "main.lua:7", "main.lua:8", "main.lua:9"]);
  expect(await editor.goMany("stepIn", 2)).toEqual(["shop.lua:3", "main.lua:3"]);
  expect(await editor.stack()).toEqual(["add main.lua:3", "main chunk main.lua:9"]);
  expect(await editor.shown("Locals")).toEqual({ a: "0", b: "10" });
  expect(await editor.value("i", { level: 1 })).toBe("1");
  expect(await editor.go("stepOut")).toBe("main.lua:8");
  expect(await editor.go("continue")).toBe("ended");
  expect([editor.output, editor.exitCode]).toEqual(["total\t150\té\n", 0]);
});

test("has conditions, hit counts, log points and function breakpoints", async () => {
  const editor = await launch({ "main.lua": SUMS, "shop.lua": SHOP }, MAIN);
  const set = await editor.breakAt(
    "main.lua",
    { line: 3, condition: "b == 20" },
    { line: 4, logMessage: "sum is {sum} of {nothing.x}", condition: "sum > 90" },
    { line: 6, hitCondition: "often" },
    { line: 9, hitCondition: "4" },
    99,
  );
  expect(set.map(({ line, verified }) => [line, verified])).toEqual([
    [3, true],
    [4, true],
    [7, false],
    [9, true],
    [99, false],
  ]);
  expect([await editor.go("configurationDone"), await editor.value("a")]).toEqual(["main.lua:3", "10"]);
  expect([await editor.go("continue"), await editor.value("i")]).toEqual(["main.lua:9", "4"]);
  await editor.setFunctionBreakpointsRequest({ breakpoints: [{ name: "shop.price", condition: "n == 5" }] });
  expect([await editor.go("continue"), editor.stopped.reason]).toEqual(["shop.lua:3", "function breakpoint"]);
  await editor.go("continue");
  expect(editor.output).toMatch(/^sum is 100 of <attempt to index.*>\nsum is 150 of .*\ntotal\t150\n$/);
});

test("stops in a function that is already hot, and pauses an endless loop", async () => {
  const source = lines(
    "local n = 0",
    "local function f()",
    "  n = n + 1",
    "end",
    "while true do",
    "  f()",
    '  if n == 3e6 then print("hot") end',
    "end",
  );
  const editor = await launch({ "main.lua": source }, MAIN);
  await editor.configurationDoneRequest();
  await expect.poll(() => editor.output, { timeout: 60_000 }).toBe("hot\n");
  expect(await editor.go("pause")).toMatch(/^main.lua:[3567]$/);
  await editor.breakAt("main.lua", 3);
  await editor.go("continue");
  const before = Number(await editor.value("n"));
  expect([await editor.go("continue"), Number(await editor.value("n"))]).toEqual(["main.lua:3", before + 1]);
});

test("a step stays in its coroutine across yields, and no timer fires while someone looks", async () => {
  const source = lines(
    "local ticks = 0",
    "parallel.waitForAny(function()",
    "  while true do",
    "    sleep(0.05)",
    "    ticks = ticks + 1",
    "  end",
    "end, function()",
    "  local start = os.clock()",
    "  sleep(0.2)",
    "  local seen = ticks",
    "end)",
    'print("done")',
  );
  const editor = await launch({ "main.lua": source }, MAIN);
  await editor.breakAt("main.lua", 8);
  await editor.go("configurationDone");
  expect(await editor.stack()).toEqual([
    "function at line 7 main.lua:8",
    "main chunk main.lua:2",
    "(a waiting coroutine)",
    "function at line 2 main.lua:4",
  ]);
  const time = await editor.value('os.epoch("utc")');
  await new Promise((resolve) => setTimeout(resolve, 300));
  expect([await editor.value('os.epoch("utc")'), await editor.shown("Events")]).toEqual([time, {}]);
  expect([await editor.go("next"), await editor.go("stepIn")]).toEqual(["main.lua:9", "main.lua:10"]);
  expect(Number(await editor.value("ticks"))).toBeGreaterThan(0);
  expect(await editor.goMany("next", 2)).toEqual(["main.lua:11", "main.lua:12"]);
});

test("breaks on caught errors, events and uncaught errors", async () => {
  const source = lines(
    'pcall(function() error("soft") end)',
    'os.queueEvent("other") os.queueEvent("ping", { n = 1 })',
    "repeat",
    "  local name = os.pullEvent()",
    'until name == "ping"',
    "parallel.waitForAll(function()",
    "  local t = nil",
    "  return t.x",
    "end)",
  );
  const editor = await launch({ "main.lua": source }, MAIN);
  const filterOptions = [{ filterId: "event", condition: "ping" }];
  await editor.setExceptionBreakpointsRequest({ filters: ["caught", "uncaught"], filterOptions });
  await editor.breakAt("main.lua", { line: 4, hitCondition: "1" });
  expect([await editor.go("configurationDone"), editor.stopped.text]).toEqual(["main.lua:1", "/main.lua:1: soft"]);
  await editor.go("continue");
  expect(await editor.shown("Events")).toEqual({ "[1]": '{"other"}', "[2]": '{"ping", {n = 1}}' });
  expect([await editor.go("continue"), await editor.value("name")]).toEqual(["main.lua:5", '"ping"']);
  await editor.setExceptionBreakpointsRequest({ filters: ["uncaught"] });
  expect(await editor.go("continue")).toBe("main.lua:8");
  expect((await editor.ask("exceptionInfo", {})).description).toMatch(/attempt to index local 't'/);
  expect([await editor.go("continue"), editor.exitCode]).toEqual(["ended", 1]);
});

test("looking changes nothing, and setting does", async () => {
  const source = lines(
    "local count = 0",
    "local function bump() count = count + 1 return count end",
    "local list, map = {}, {}",
    "for i = 1, 2000 do list[i] = i map['k' .. i] = i end",
    "local sly = setmetatable({}, { __index = bump, __tostring = bump, __pairs = bump, __len = bump })",
    'local name = "a"',
    "print(count, name, list[1], tostring({}), math.random(1e6), fs.exists('x'), turtle.getFuelLevel())",
  );
  const args = { ...MAIN, seed: 1, turtle: true };
  const plain = await launch({ "main.lua": source }, args);
  await plain.go("configurationDone");

  const editor = await launch({ "main.lua": source }, args);
  await editor.breakAt("main.lua", 7);
  await editor.go("configurationDone");
  expect(await editor.shown("Locals")).toMatchObject({ count: "0", sly: "{}", bump: "function bump (/main.lua:2)" });
  expect(await editor.shown("Turtle")).toMatchObject({ fuel: "20000", facing: '"north"' });
  for (const context of ["watch", "hover", "repl"]) expect(await editor.value("bump() + sly.x", { context })).toBe("3");
  for (const expression of ["tostring(list)", "math.random()", "fs.open('x', 'w')"]) await editor.value(expression);
  await expect(editor.value("(function() while true do end end)()")).rejects.toThrow("limit: evaluationFuel");
  await expect(editor.value("sleep(1)")).rejects.toThrow("time stands still");
  await expect(editor.value("count = 1")).rejects.toThrow();

  const list = await editor.evaluate("list");
  expect(list.indexedVariables).toBe(2000);
  expect(await editor.variables(list.variablesReference, { filter: "indexed", start: 1998, count: 100 })).toEqual({
    "[1999]": "1999",
    "[2000]": "2000",
  });
  expect(Object.keys(await editor.variables((await editor.evaluate("map")).variablesReference))).toHaveLength(4);

  await editor.setVariableRequest({ variablesReference: list.variablesReference, name: "[1]", value: "count + 7" });
  await editor.setVariableRequest({ variablesReference: await editor.scope("Locals"), name: "name", value: '"b"' });
  await editor.go("continue");
  expect(editor.output).toBe(plain.output.replace("0\ta\t1", "0\tb\t7"));
});

test("lines are right in a dialect, and in a file with a BOM, a shebang and CRLF", async () => {
  const files = {
    "Maïn.lua": '\ufeff#!/usr/bin/env moonrack\r\nlocal x = 1\r\nrequire "part"\r\n',
    "part.luax": lines(
      "local n = 0",
      "for i = 1, 3 do try",
      "  -- nothing",
      "  n = n + i",
      "finally end end",
      "print(n)",
    ),
  };
  const editor = await launch(files, { program: "Maïn.lua" });
  await editor.breakAt("Maïn.lua", 1);
  await editor.breakAt("part.luax", { line: 4, condition: "i == 3" });
  expect(await editor.go("configurationDone")).toBe("Maïn.lua:2");
  expect([await editor.go("continue"), await editor.value("n, i")]).toEqual(["part.luax:4", "3, 3"]);
});

test("steps into the ROM when asked, and gives its text", async () => {
  const editor = await launch({ "main.lua": "textutils.serialise({})\n" }, { ...MAIN, stepIntoRom: true });
  await editor.breakAt("main.lua", 1);
  await editor.go("configurationDone");
  await editor.go("stepIn");
  const [{ source }] = await editor.frames();
  expect(source.path).toMatch(/^rom\//);
  expect((await editor.ask("source", { source, sourceReference: source.sourceReference })).content).toContain(
    "function",
  );
});

test("debugs a spec, forwards and back", async () => {
  const spec = lines(
    'describe("sums", function()',
    '  it("add", function()',
    // Going back then starts from an image that was taken in the middle of the test.
    "    local n = 1 for _ = 1, 200 do sleep(0) end",
    "    n = n + 1",
    "    assert(n == 3)",
    "  end)",
    "end)",
  );
  const editor = await launch({ "sum_spec.lua": spec }, { program: "sum_spec.lua" });
  await editor.breakAt("sum_spec.lua", 5);
  expect([await editor.go("configurationDone"), await editor.go("stepBack")]).toEqual([
    "sum_spec.lua:5",
    "sum_spec.lua:4",
  ]);
  expect([await editor.goMany("continue", 2), editor.exitCode]).toEqual([["sum_spec.lua:5", "ended"], 1]);
  expect(editor.output).toContain("sums add");
});

test("debugs a bot, forwards and back", async () => {
  const bot = lines("local ticks = 0", "function onTick()", "  ticks = ticks + 1", "  bot:setThrust(1, 0)", "end");
  const editor = await launch({ "mine.bot": bot }, { program: "mine.bot", opponents: ["sentry"] });
  await editor.breakAt("mine.bot", { line: 4, condition: "ticks % 20 == 0" });
  await editor.go("configurationDone");
  const position = await editor.value("bot:getPos().x");
  expect([await editor.go("continue"), await editor.value("ticks")]).toEqual(["mine.bot:4", "40"]);
  expect(await editor.value("bot:getPos().x")).not.toBe(position);
  expect([await editor.go("reverseContinue"), await editor.value("bot:getPos().x")]).toEqual(["mine.bot:4", position]);
  expect([await editor.go("stepBack"), await editor.value("ticks")]).toEqual(["mine.bot:3", "19"]);
});

test("says what is wrong with a launch", async () => {
  const editor = await launch({ "main.lua": "" });
  await expect(editor.launchRequest({})).rejects.toThrow('either "program" or "recording"');
  await expect(editor.launchRequest({ program: "gone.lua" })).rejects.toThrow(/There is no .*gone.lua/);
  await expect(editor.launchRequest({ ...MAIN, args: "a b" })).rejects.toThrow('"args"');
  await expect(editor.launchRequest({ recording: "main.lua" })).rejects.toThrow("is not a recording");
});
