import pDefer from "p-defer";
import { expect, onTestFinished, test } from "vitest";
import { platform, usePlatform } from "../../src/base/platform.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { Job, Owner, Scheduler } from "../../src/computer/index.js";
import { createMachine } from "../../src/lua/index.js";
import { HeapForecast } from "../../src/server/hosting/heap-forecast.js";
import { Delays } from "../../src/server/worker/delays.js";
import { HeapBudget } from "../../src/server/worker/heap-budget.js";
import { UserMemory } from "../../src/server/worker/user-memory.js";
import { eventually, startServer } from "../support/server.js";

/** Holds 16 MiB, or says why it cannot, and then shows how much it has at each key. */
const HOLDER = `
  local kept = {}
  print("ready") os.pullEvent("char")
  local ok, problem = pcall(function() for i = 1, 16 * 16 do kept[i] = (i .. ("x"):rep(2 ^ 16)):upper() end end)
  if not ok then kept = {} end
  print(ok and "over: held" or "over: " .. problem:match("limit: %a+"))
  while true do print(select(2, os.pullEvent("char")) .. " has " .. #kept) end`;

const SMALL_WORKERS = { workerMemory: 80, userMemory: 24 };

async function startPlayers(server, count, program) {
  const players = [];
  for (let number = 1; number <= count; number++) {
    const user = await server.signIn(`player${number}`);
    players.push({ user, id: await user.create() });
  }
  for (const { user, id } of players) await user.start(id, program);
  for (const { user, id } of players) await user.see(id, "ready");
  return players;
}

async function press({ user, id }, key, expected) {
  user.type(id, key);
  await user.see(id, expected);
}

test("users who fill a worker at once are refused with the cause, and nobody's program is lost", async () => {
  const server = await startServer({ settings: { ...SMALL_WORKERS, sleepAfter: 0 } });
  const players = await startPlayers(server, 6, HOLDER);
  await Promise.all(players.map((player) => press(player, "g", "over")));
  const outcomes = players.map(({ user, id }) => /over: (.*)/.exec(user.screen(id))[1]);
  expect(new Set(outcomes).add("held")).toEqual(new Set(["held", "limit: workerMemory"]));
  for (const [index, player] of players.entries()) {
    await press(player, "a", `a has ${outcomes[index] === "held" ? 256 : 0}`);
  }
  expect(server.log).not.toContain("worker died");
});

test("idle computers sleep to make room, wake in turn, and all outlast a stop", async () => {
  const server = await startServer({ settings: SMALL_WORKERS });
  const players = await startPlayers(server, 3, HOLDER);
  for (const player of players) await press(player, "g", "over: held");
  expect(await server.stop()).toBe(0);
  await server.start();
  for (const [index, { id }] of players.entries()) {
    await press({ user: await server.signIn(`player${index + 1}`), id }, "a", "a has 256");
  }
  expect(server.log).not.toMatch(/worker died|internal error/);
});

test("a worker that has just failed to make room tries again as soon as a computer goes idle", async () => {
  let idle: object | undefined;
  const heap = new HeapBudget({ limitBytes: 1, freeSome: async () => false, nextToSleep: () => idle, recount() {} });
  onTestFinished(() => heap.close());
  await heap.makeRoom(0);
  expect(heap.makeRoom(0)).toBeUndefined();
  idle = {};
  await expect(heap.makeRoom(0)).resolves.toBeUndefined();
  expect(heap.makeRoom(0)).toBeUndefined();
});

test("a user is moved out of a crowded worker, and misses no key and no message", async () => {
  const server = await startServer({ workers: 2, settings: { ...SMALL_WORKERS, sleepAfter: 0 } });
  const listener = `peripheral.call("back", "open", 1)
    parallel.waitForAll(function() ${HOLDER} end, function()
      local _, _, _, _, last = os.pullEvent("modem_message")
      while true do
        local _, _, _, _, number = os.pullEvent("modem_message")
        if number == "end" then return print("in order") end
        assert(number == last + 1, "a message was lost or repeated")
        last = number
      end
    end)`;
  const [first, talker, third] = await startPlayers(server, 3, listener);
  const talking = await talker.user.create();
  await talker.user.start(
    talking,
    `local modem = peripheral.wrap("back") print("talking")
    parallel.waitForAny(function() os.pullEvent("char") end, function()
      for number = 1, math.huge do modem.transmit(1, 1, number) if number % 4 == 0 then sleep(0) end end
    end)
    modem.transmit(1, 1, "end")`,
  );
  await talker.user.see(talking, "talking");
  await press(first, "g", "over: held");
  third.user.type(third.id, "g");
  let typed = 0;
  await eventually(() => {
    if (typed < 9) first.user.type(first.id, `${++typed}`);
    expect(server.log).toContain("moved to a worker with more room");
  });
  await third.user.see(third.id, "over: held");
  for (let key = 1; key <= typed; key++) await first.user.see(first.id, `${key} has 256`);
  talker.user.type(talking, "x");
  for (const { user, id } of [first, third]) await user.see(id, "in order");
  const { workers } = await (await server.signIn("admin")).request("overview");
  expect(workers.map(({ users }) => users.length)).toEqual([1, 2]);
});

test("room that is kept for a move outlasts the reports that cannot show it yet, but not a failure", async () => {
  const heap = new HeapForecast();
  const arrival = pDefer();
  const moved = heap.keepRoom(17, () => arrival.promise);
  const afterReport = (bytes) => {
    heap.report(bytes);
    return heap.bytes;
  };
  expect([afterReport(10), afterReport(10)]).toEqual([27, 27]);
  arrival.resolve(true);
  await moved;
  expect([heap.bytes, afterReport(10), afterReport(27)]).toEqual([27, 27, 27]);
  await heap.keepRoom(5, async () => false);
  await expect(heap.keepRoom(5, () => Promise.reject(new Error("no disk")))).rejects.toThrow("no disk");
  expect(heap.bytes).toBe(27);
});

test("a program that keeps dropping what it built waits, but only while a neighbour is being delayed", async () => {
  const heap = new HeapBudget({
    limitBytes: Infinity,
    freeSome: async () => false,
    nextToSleep: () => undefined,
    recount() {},
  });
  onTestFinished(() => heap.close());
  const statusOf = (program, isDelayed) => {
    const worker = { heap, computers: () => [], users: () => 2, isNeighbourDelayed: () => isDelayed };
    const machine = createMachine({ memoryPool: new UserMemory({ ...DEFAULT_SETTINGS, userTurnover: 0.1 }, worker) });
    return machine.start(machine.load(program, "=program")).run({ fuel: Infinity }).status;
  };
  const build = (count) => `local kept = {} for index = 1, ${count} do kept[index] = {} end`;
  expect(statusOf(`for _ = 1, 2000 do ${build(100)} end`, true)).toBe("finished");
  expect(statusOf(build(200_000), true)).toBe("finished");
  expect(statusOf(`for _ = 1, 20 do ${build(20_000)} end`, true)).toBe("waiting");
  expect(statusOf(`for _ = 1, 20 do ${build(20_000)} end`, false)).toBe("finished");
});

test.each([
  { stallMs: 1, isTyping: true, isDelayed: false },
  { stallMs: 20, isTyping: true, isDelayed: true },
  { stallMs: 20, isTyping: false, isDelayed: false },
  { stallMs: 80, isTyping: false, isDelayed: true },
])("a stall of $stallMs ms, typing $isTyping, is a delay: $isDelayed", async ({ stallMs, isTyping, isDelayed }) => {
  let now = 0;
  onTestFinished(usePlatform({ ...platform, now: () => now, cpuTime: () => now }));
  const scheduler = new Scheduler();
  const once = (work) => Object.assign(new Job(new Owner()), { hasWork: false, runSlice: () => void work() });
  const neighbour = once(() => {});
  const delays = new Delays(neighbour.owner);
  if (isTyping) delays.noteInput();
  scheduler.wake(
    once(() => {
      now += stallMs;
      scheduler.wake(neighbour);
    }),
  );
  await scheduler.idle();
  expect(delays.isDelayed).toBe(isDelayed);
  now += 11_000;
  expect(delays.isDelayed).toBe(false);
});
