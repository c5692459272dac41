import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { expect, test } from "vitest";
import { launch, lines } from "./support.js";

const MAIN = { program: "main.lua" };

test("steps back over calls, and takes the screen, the disk and the blocks with it", async () => {
  const source = lines(
    "local function save()",
    '  local file = fs.open("log", "w") file.write("x") file.close()',
    "end",
    'print("one")',
    "save()",
    "turtle.digDown()",
    "turtle.down()",
    'print("two")',
  );
  const editor = await launch({ "main.lua": source }, { ...MAIN, turtle: true, clock: "virtual" });
  const state = () => editor.value('select(2, term.getCursorPos()), fs.exists("log"), turtle.getItemCount(1)');
  await editor.breakAt("main.lua", 8);
  await editor.go("configurationDone");
  expect([await state(), (await editor.shown("Turtle")).position]).toEqual([
    "2, true, 1",
    expect.stringContaining("y = 63"),
  ]);
  expect(await editor.goMany("stepBack", 2)).toEqual(["main.lua:7", "main.lua:6"]);
  expect([await state(), (await editor.shown("Turtle")).position]).toEqual([
    "2, true, 0",
    expect.stringContaining("y = 64"),
  ]);
  expect([await editor.goMany("stepBack", 2), await state()]).toEqual([["main.lua:5", "main.lua:4"], "1, false, 0"]);
  expect([await editor.go("reverseContinue"), editor.stopped.reason]).toEqual(["main.lua:1", "entry"]);
  expect(await editor.goMany("continue", 2)).toEqual(["main.lua:8", "ended"]);
  expect([editor.output, existsSync(join(editor.folder, "log"))]).toEqual(["one\ntwo\n", false]);
});

test("a change in the past starts a new future, which can be gone back over too", async () => {
  const source = lines(
    "local total = 0",
    "for i = 1, 3 do",
    "  total = total + i",
    "  sleep(0)",
    "end",
    "print(total)",
    "return",
  );
  const editor = await launch({ "main.lua": source }, MAIN);
  await editor.breakAt("main.lua", { line: 3, hitCondition: "2" }, 7);
  expect(await editor.go("configurationDone")).toBe("main.lua:3");
  await editor.go("continue");
  expect([await editor.go("reverseContinue"), await editor.value("i")]).toEqual(["main.lua:3", "2"]);
  await editor.evaluate("total = 100", { context: "repl" });
  await editor.go("continue");
  expect([await editor.go("stepBack"), await editor.value("total")]).toEqual(["main.lua:6", "105"]);
  await editor.goMany("continue", 2);
  expect(editor.output).toBe("6\n105\n");
});

test("a data breakpoint finds who set a field, in both directions", async () => {
  const source = lines(
    "local other = { n = 0 }",
    "local stock = { n = 1 }",
    "local function take(t, key) t[key] = t[key] - 1 end",
    "stock.n = 5",
    "other.n = 6",
    "sleep(0)",
    'take(stock, "n")',
    'rawset(stock, "n", 9)',
    "print(stock.n)",
    "stock.n = 0",
  );
  const editor = await launch({ "main.lua": source }, MAIN);
  await editor.breakAt("main.lua", 9);
  await editor.go("configurationDone");
  await editor.breakAt("main.lua");
  await editor.watch("stock", "n");
  const hits = async (command, count) => {
    const found = [];
    while (found.length < count) found.push(`${await editor.go(command)} ${editor.stopped.text}`);
    return found;
  };
  const writes = ["main.lua:2 n: nil → 1", "main.lua:4 n: 1 → 5", "main.lua:3 n: 5 → 4", "main.lua:8 n: 4 → 9"];
  expect(await hits("reverseContinue", 5)).toEqual([...writes.toReversed(), "main.lua:1 The start of the run"]);
  expect(await hits("continue", 5)).toEqual([...writes, "main.lua:10 n: 9 → 0"]);
});

const PROJECT = {
  "moonrack.json": JSON.stringify({
    computers: ["ping", "pong"].map((folder) => ({ folder, peripherals: { back: { type: "ender_modem" } } })),
  }),
  "ping/startup.lua": lines(
    'rednet.open("back")',
    "state = { sum = 0 }",
    "local function fib(n) if n < 2 then return n end return fib(n - 1) + fib(n - 2) end",
    "parallel.waitForAll(function()",
    "  while true do",
    "    rednet.send(1, math.random(100))",
    "    local _, answer = rednet.receive(nil, 1)",
    "    state.sum = state.sum + (answer or 0) + fib(3)",
    "  end",
    "end, function()",
    "  while true do",
    "    sleep(0.05)",
    "    state.time = os.epoch('utc')",
    "  end",
    "end)",
  ),
  "pong/startup.lua": lines(
    'rednet.open("back")',
    "state = { sum = 0 }",
    "while true do",
    "  local sender, n = rednet.receive()",
    "  for i = 1, 20000 do state.sum = state.sum + n % i end",
    "  rednet.send(sender, state.sum)",
    "end",
  ),
};

test("any number of steps forward and back arrives at the same state", async () => {
  const editor = await launch(PROJECT, { program: "." });
  await editor.breakAt("ping/startup.lua", { line: 8, hitCondition: "5" });
  await editor.go("configurationDone");
  await editor.breakAt("ping/startup.lua");
  const { threads } = await editor.ask("threads");
  const stateOf = async ({ id: threadId }) => [
    await editor.stack(threadId),
    await editor.shown("Locals", threadId),
    await editor.shown("Events", threadId),
    await editor.value("state, math.random(1e9), os.epoch('utc')", { threadId }),
  ];
  const state = async () => [await stateOf(threads[0]), await stateOf(threads[1])];
  const moves = fc.array(fc.constantFrom("next", "stepIn", "stepIn"), { minLength: 1, maxLength: 6, size: "max" });
  const property = fc.asyncProperty(moves, async (steps) => {
    const states = [];
    for (const step of steps) {
      states.push(await state());
      await editor.go(step);
    }
    const end = await state();
    for (const before of states.toReversed()) {
      await editor.go("stepBack");
      expect(await state()).toEqual(before);
    }
    for (const step of steps) await editor.go(step);
    expect(await state()).toEqual(end);
  });
  await fc.assert(property, { seed: 18, numRuns: 4, endOnFailure: true });
});

test("a long look at a stop repeats nothing that the program has printed or written", async () => {
  const source = lines(
    "for n = 1, 40 do",
    "  for _ = 1, 1e6 do end",
    '  local file = fs.open("log", "a") file.write("x") file.close()',
    '  write(".") sleep(0)',
    "end",
    'print(fs.getSize("log"))',
  );
  const editor = await launch({ "main.lua": source }, { ...MAIN, clock: "virtual" });
  await editor.breakAt("main.lua", 6);
  await editor.go("configurationDone");
  // The adapter uses this time to replay a copy, and keep a keyframe of that.
  await sleep(500);
  expect(await editor.go("stepBack")).toMatch(/main.lua:[14]/);
  expect(await editor.goMany("continue", 2)).toEqual(["main.lua:6", "ended"]);
  expect(editor.output).toBe(`${".".repeat(40)}40\n`);
});
