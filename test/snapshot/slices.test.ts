import { expect, test } from "vitest";
import {
  createMachine,
  introspectionNatives,
  restoreMachine,
  restoreMachineSliced,
  runToEnd,
  snapshotMachine,
  snapshotMachineSliced,
} from "../../src/lua/index.js";

/** A machine whose task has built something, and has yielded before it returns `answer`. */
function built(source, answer = "true", options = {}) {
  const machine = createMachine({ engine: "jit", seed: 1, ...options });
  machine.setGlobal("introspection", machine.within(introspectionNatives));
  const task = machine.start(machine.load(`local t = {} ${source} coroutine.yield() return ${answer}`, "=test"));
  expect(task.run({ fuel: Infinity }).status).toBe("yielded");
  return { machine, task };
}

function counting(work) {
  for (let slices = 1; ; slices++) {
    const { done, value } = work.next();
    if (done) return { value, slices };
  }
}

const LARGE = {
  "many tables": ["for i = 1, 2e4 do t[i] = { i } end", "t[2e4][1] == 2e4"],
  "one list": ["for i = 1, 2e5 do t[i] = i end", "#t == 2e5"],
  "one dictionary": ["for i = 1, 5e4 do t['k' .. i] = i end", "t.k50000 == 5e4"],
  "one string": ["t = ('xy'):rep(1e6)", "#t == 2e6 and t:sub(-3) == 'yxy'"],
  "linked closures": ["for _ = 1, 2e4 do local last = t t = function() return last end end", "t()() ~= nil"],
  "a deep coroutine": [
    "local function f(n) return n > 0 and f(n - 1) + 1 or coroutine.yield() end t = coroutine.wrap(f) t(2e4)",
    "t(0) == 2e4",
  ],
};

test.each(Object.entries(LARGE))("a heap of %s is saved and restored in many slices", (_, [source, answer]) => {
  const { machine, task } = built(source, answer);
  const saving = counting(snapshotMachineSliced(machine, task));
  const restoring = counting(restoreMachineSliced(saving.value));
  expect(Math.min(saving.slices, restoring.slices)).toBeGreaterThan(50);
  expect(restoring.value.root.run({ fuel: Infinity }).values).toEqual([true]);
});

test("many references to one long string take about as many slices as to a short one", () => {
  const slicesFor = (item) => {
    const { machine, task } = built(`local long = ('x'):rep(2 ^ 19) for i = 1, 1e5 do t[i] = ${item} end`);
    return counting(snapshotMachineSliced(machine, task)).slices;
  };
  expect(slicesFor("long")).toBeLessThan(3 * slicesFor("'short'"));
});

test("long strings that differ in one byte are kept apart", () => {
  const make = "('x'):rep(2e4 + i % 50) .. 'y' .. ('x'):rep(100 - i % 50)";
  const check = `(function() for i = 1, 2000 do if t[i] ~= ${make} then return i end end return true end)()`;
  const { machine, task } = built(`for i = 1, 2000 do t[i] = ${make} end collectgarbage()`, check);
  expect(machine.memoryUsed).toBeLessThan(2 ** 21);
  expect(restoreMachine(snapshotMachine(machine, task)).root.run({ fuel: Infinity }).values).toEqual([true]);
});

test("a machine stands still while it is saved, by two at once or by one that gives up", () => {
  const { machine, task } = built(...LARGE["many tables"]);
  const whole = snapshotMachine(machine, task);
  const [first, second, abandoned] = [1, 2, 3].map(() => snapshotMachineSliced(machine, task));
  for (let slice = 0; slice < 20; slice++) for (const saving of [first, second, abandoned]) saving.next();
  expect([runToEnd(second), runToEnd(first)].map((bytes) => Buffer.compare(bytes, whole))).toEqual([0, 0]);
  expect(task.run({ fuel: Infinity }).status).toBe("paused");
  abandoned.return(undefined);
  expect(task.run({ fuel: Infinity }).values).toEqual([true]);
});

test("a snapshot does not tell which shapes the process had", () => {
  const bytes = () => {
    const { machine, task } = built("t['never' .. 'seen'] = 1 t[1] = 1 table.insert(t, 1, 0)");
    return Buffer.from(snapshotMachine(machine, task)).toString("hex");
  };
  const before = bytes();
  built("t.neverseen = 1");
  expect(bytes()).toBe(before);
});

const HISTORIES = {
  "censuses longer than a tick": `for i = 1, 2000 do t[i] = { i } end
    for _ = 1, 8 do for i = 1, 2000 do t[0] = { i, i, i } end end`,
  "a growing string": "local s = '' for i = 1, 3000 do s = s .. 'some text' if i % 700 == 0 then s:byte() end end",
  "a table that is emptied": "for i = 1, 1500 do t['k' .. i] = i end while next(t) do t[next(t)] = nil end",
  "long keys that are cleared in a traversal": `for i = 1, 12 do t[('k'):rep(2000) .. i] = i end
    for key in pairs(t) do t[key] = nil collectgarbage() end`,
  "one source that is loaded often": "for i = 1, 12 do t[i] = load('return ...', '=' .. i % 5) collectgarbage() end",
  "a cipher at work": "t[1] = introspection.sha384(introspection.encrypt(('x'):rep(2e4), '12'))",
  "new patterns and formats": "for i = 1, 600 do (i % 50 .. '%d'):format(i):match(i % 70 .. '.+') end",
  "coroutines with varargs": `for i = 1, 40 do
      t[i] = coroutine.wrap(function(...) while true do pcall(coroutine.yield, ...) end end)
    end
    for _ = 1, 40 do for i = 1, 40 do t[i](unpack(t, 1, i % 3)) end end`,
};

test.each(Object.entries(HISTORIES))("with %s, fuel, memory and bytes do not tell of a restore", (_, source) => {
  const options = { limits: { memory: 1 }, isRepeatable: true };
  const history = (isMoved) => {
    let { machine, task } = built("", `(function() ${source} return collectgarbage('count') end)()`, options);
    const ticks = [];
    for (let outcome = task.run({ fuel: 3000 }); ; outcome = task.run({ fuel: 3000 })) {
      if (outcome.status !== "paused") return [...ticks, outcome];
      ticks.push(machine.fuelUsed);
      if (isMoved) ({ machine, root: task } = restoreMachine(snapshotMachine(machine, task), options));
      if (ticks.length % 7 === 0)
        ticks.push(Buffer.from(snapshotMachine(machine, task).subarray(12, 44)).toString("hex"));
    }
  };
  const alone = history(false);
  expect(alone.at(-1).status).toBe("finished");
  expect(history(true)).toEqual(alone);
});
