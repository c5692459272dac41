import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { createMachine, restoreMachine, SnapshotError, snapshotMachine } from "../../src/lua/index.js";
import { nameOfNative } from "../../src/lua/library/index.js";
import { allNatives } from "../../src/lua/runtime/native.js";
import { generateProgram, PROGRAM_NAME } from "../fuzz/generator.js";
import { Random } from "../fuzz/random.js";
import { finishTask } from "../support/lua.js";

const read = (path) => readFileSync(new URL(path, import.meta.url), "latin1");

function begin(source, name = "=test") {
  const machine = createMachine({ engine: "jit", seed: 1 });
  return { machine, task: machine.start(machine.load(source, name)) };
}

/** Runs to the end, replacing the machine by its restored snapshot after each slice. */
async function runThroughSnapshots({ machine, task }, slice) {
  for (let snapshots = 0; ; snapshots++) {
    const outcome = task.run({ fuel: slice() });
    if (outcome.status === "finished" || outcome.status === "failed")
      return { ...outcome, snapshots, fuel: machine.fuelUsed };
    await outcome.ready;
    ({ machine, root: task } = restoreMachine(snapshotMachine(machine, task)));
  }
}

async function expectSameThroughSnapshots(source, name, seed) {
  const alone = begin(source, name);
  const { values, failure } = await finishTask(alone.machine, alone.task);
  expect(failure).toBeUndefined();
  const random = new Random(seed);
  const usualSlice = Math.ceil(alone.machine.fuelUsed / 25);
  const moved = await runThroughSnapshots(begin(source, name), () => random.between(1, usualSlice));
  expect(moved.failure).toBeUndefined();
  expect({ values: moved.values, fuel: moved.fuel }).toEqual({ values, fuel: alone.machine.fuelUsed });
  expect(moved.snapshots).toBeGreaterThan(2);
}

const seeds = Array.from({ length: Number(process.env.MOONRACK_FUZZ ?? 8) }, (_, index) => 100 + index);

test.each(seeds)(
  "generated program %i, saved and restored at random points, does what it does when left alone",
  (seed) => expectSameThroughSnapshots(generateProgram(seed), PROGRAM_NAME, seed),
);

test.each(readdirSync(new URL("../lua/language", import.meta.url)))(
  "%s holds when it is saved and restored",
  (name) => {
    const load = (path, chunk) => `load([=======[\n${read(`../lua/${path}`)}]=======], "@${chunk}")`;
    return expectSameThroughSnapshots(
      `${load(`language/${name}`, name)}(${load("assertions.lua", "assertions.lua")}())`,
      "=suite",
      1,
    );
  },
);

test("no two natives are stored under one name", () => {
  const names = allNatives.map(nameOfNative);
  expect(names.filter((name, index) => names.indexOf(name) !== index)).toEqual([]);
});

test("code that is pinned by hash is stored once, outside the snapshot", () => {
  const images = new Map();
  const code = images;
  const filler = Array.from({ length: 2000 }, (_, n) => `x = ${Math.sin(n)}`).join(" ");
  const { machine, task } = begin(`coroutine.yield() ${filler}`);
  task.run({ fuel: 1000 });
  const pinned = snapshotMachine(machine, task, { code });
  expect(pinned.length * 4).toBeLessThan(snapshotMachine(machine, task).length);
  expect(images.size).toBe(1);
  expect(restoreMachine(pinned, {}, { code }).root.run({ fuel: 1e5 }).status).toBe("finished");
});

test("a damaged, cut, foreign or newer snapshot is refused, and says which", () => {
  const { machine, task } = begin("return 1");
  const good = snapshotMachine(machine, task);
  const changed = (at, byte) => Buffer.from(good).fill(byte, at, at + 1);
  expect(() => restoreMachine(changed(100, good[100] ^ 1))).toThrow(/damaged/);
  expect(() => restoreMachine(good.subarray(0, -1))).toThrow(/damaged/);
  expect(() => restoreMachine(Buffer.from("print('hello')"))).toThrow(/not a Moonrack snapshot/);
  expect(() => restoreMachine(changed(8, 3))).toThrow(/format 3/);
});

test("an object of the host's is saved as the host says, and refused if it says nothing", () => {
  class Socket {
    constructor(readonly port) {}
  }
  const { machine } = begin("");
  const socket = new Socket(80);
  const host = {
    save: (object) => (object instanceof Socket ? ["socket", object.port] : undefined),
    restore: (_, port) => new Socket(port + 1),
  };
  const { root } = restoreMachine(
    snapshotMachine(machine, { both: [socket, socket], text: "é€", zero: -0 }, host),
    {},
    host,
  );
  expect(root).toEqual({ both: [new Socket(81), new Socket(81)], text: "é€", zero: -0 });
  expect(root.both[0]).toBe(root.both[1]);
  expect(() => snapshotMachine(machine, socket)).toThrow(SnapshotError);
  expect(() => snapshotMachine(createMachine({ engine: "fengari" }), 1)).toThrow(/only the jit/);
});

test("a snapshot of format 1, stopped inside pcall, gsub, sort, a metamethod and an error handler, still finishes", async () => {
  const { machine, root } = restoreMachine(Buffer.from(read("../fixtures/machine-1.snapshot.base64"), "base64"));
  const alone = begin(read("format-1.lua"), "=format-1");
  const expected = await finishTask(alone.machine, alone.task);
  expect(expected.values[0]).toMatch(/^true,A-B-C;1,2,3;false,handled oops;42;a,b,c;1;/);
  expect((await finishTask(machine, root)).values).toEqual(expected.values);
});

test("coroutines that are handed events by passEvents can be saved at any point", async () => {
  const source = `
    local os = { pullEventRaw = function() end }
    _G.os = os
    local passEvents = debug.getregistry().moonrack_natives.passEvents
    local threads, total = {}, 0
    for index = 1, 20 do
      threads[index] = coroutine.create(function()
        for round = 1, index == 20 and 30 or math.huge do
          local _, amount = coroutine.yield(round % 3 == 0 and "tick" or nil)
          for _ = 1, 20 do total = total + amount * index end
        end
        return "done"
      end)
    end
    local manager = coroutine.wrap(passEvents)
    local environment = setmetatable({}, { __index = _G })
    local daemon = load("return os", "=daemon", "t", environment)
    local plain = { _G, os, os.pullEventRaw, coroutine, coroutine.yield, daemon, environment }
    local ended, ok, result = manager(plain, threads, {})
    for amount = 1, 100 do
      ended, ok, result = manager(amount % 2 == 0 and "tick" or "tock", amount)
      if ended then break end
    end
    assert(ended == 20 and ok and result == "done")
    return total`;
  await expectSameThroughSnapshots(source, "=passing", 1);
});
