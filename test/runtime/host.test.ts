import { describe, expect, test } from "vitest";
import {
  arg,
  callThen,
  defineApi,
  ENGINES,
  HostClass,
  hostStep,
  LuaError,
  luaMethod,
  pauseThen,
  reserveMemory,
  values,
  yieldThen,
} from "../../src/lua/index.js";
import { evaluate, finishTask, runLua, testMachine } from "../support/lua.js";

const doubled = hostStep("test.doubled", (_, [value]) => value * 2);
const countDown = hostStep("test.countDown", (left) => (left === 0 ? "done" : pauseThen(countDown, left - 1)));

const Counter = new HostClass("Counter", {
  methods: { add: luaMethod([arg.integer], (self, amount) => (self.count += amount)) },
  getters: { count: luaMethod([], (self) => self.count) },
});

const host = defineApi("test.host", {
  echo: luaMethod([arg.rest(arg.copy)], (_, copies) => values(...copies)),
  round: luaMethod([arg.integer, arg.optional(arg.string)], (_, number) => number),
  later: luaMethod([arg.raw], (_, value) => (value ? Promise.resolve([value]) : Promise.reject(new LuaError("no")))),
  ask: luaMethod([], () => yieldThen(["question"], doubled, undefined)),
  twice: luaMethod([arg.rawFunction], (_, fn) => callThen(fn, [10], doubled)),
  grind: luaMethod([], () => pauseThen(countDown, 100_000)),
  hoard: luaMethod([arg.integer], (_, bytes) => reserveMemory(bytes)),
  crash: luaMethod([], () => JSON.parse("{ secret")),
  leak: luaMethod([], () => ({ inner: new Date() })),
}).bind(undefined);

describe.each(ENGINES)("on %s", (engine) => {
  const run = (source, options = {}) => evaluate(source, { engine, globals: { host }, ...options });

  test("declared arguments are checked, and the error is the caller's", async () => {
    expect(await run("return host.round(-2.7), pcall(host.round, 1, {})")).toEqual([
      -2,
      false,
      "test:1: bad argument #2 (string expected, got table)",
    ]);
  });

  test("a large copy keeps cycles and shared parts, and is made in slices", async () => {
    const source = `local list = { shared = {}, skipped = print }
      for i = 1, 20000 do list[i] = { list, list.shared } end
      local before = list[1]
      local copy = host.echo(list)
      return #copy, copy[9][1] == copy, copy[1][2] == copy[2][2], copy[1] ~= before, copy.skipped`;
    const { values: results, slices } = await runLua(source, { engine, globals: { host }, slice: 20_000 });
    expect(results).toEqual([20_000, true, true, true, undefined]);
    expect(slices).toBeGreaterThan(50);
  });

  test("a copy nested past the limit is refused by name", async () => {
    const [, message] = await run("local t = {} for _ = 1, 5000 do t = { t } end return pcall(host.echo, t)");
    expect(message).toContain("copyDepth = 1000");
  });

  test("a promise blocks the script, inside a coroutine too, and its rejection is a Lua error", async () => {
    expect(await run("return coroutine.wrap(host.later)(5)[1], pcall(host.later)")).toEqual([5, false, "test:1: no"]);
  });

  test("a host function can yield, call back into Lua, and work in slices", async () => {
    const source = `local ask = coroutine.wrap(function() return host.twice(function(n) return n + host.ask() end) end)
      return ask(), ask(3), host.grind()`;
    expect(await run(source, { slice: 5000 })).toEqual(["question", 32, "done"]);
  });

  test("a reservation waits for a census, and fails only if there is no room", async () => {
    const source =
      "for _ = 1, 5 do host.hoard(3e6) end local kept = ('x'):rep(2e6) return pcall(host.hoard, 3e6), #kept";
    expect(await run(source, { limits: { memory: 4 } })).toEqual([false, 2e6]);
  });

  test("a fault in the host is reported to the host, and Lua learns nothing of it", async () => {
    const faults = [];
    const results = await run("return select(2, pcall(host.crash)), select(2, pcall(host.leak))", {
      onInternalError: (fault) => faults.push(fault.name),
    });
    expect(results).toEqual(["test:1: internal error in 'crash'", "test:1: internal error in 'leak'"]);
    expect(faults).toEqual(["SyntaxError", "TypeError"]);
  });

  test("a host object shows its declared members only, and can be revoked", async () => {
    const counter = Counter.wrap({ count: 1, secret: 2 });
    const globals = { counter, same: counter };
    const source =
      "return counter:add(2), counter.count, counter == same, counter.secret, counter.constructor, debug.getmetatable(counter)";
    expect(await run(source, { globals })).toEqual([3, 3, true, undefined, undefined, undefined]);
    counter.revoked = "it is gone";
    expect(await run("return pcall(counter.add, counter, 1)", { globals })).toEqual([false, "test:1: it is gone"]);
  });

  test("a paused task can be interrupted with an error that Lua catches, or aborted", async () => {
    const { machine } = testMachine({ engine });
    const spin = machine.load("return pcall(function()\nwhile true do end end)", "=spin");
    const [caught, aborted] = [machine.start(spin), machine.start(spin)];
    expect([caught.run({ fuel: 500 }).status, aborted.run({ fuel: 500 }).status]).toEqual(["paused", "paused"]);
    caught.interrupt("enough");
    expect((await finishTask(machine, caught)).values).toEqual([false, "spin:2: enough"]);
    expect(aborted.abort("stop")).toMatchObject({ message: "stop", source: "spin", line: 2 });
  });

  test("a host function may run another machine, and each pays for itself", async () => {
    const { machine: inner } = testMachine({ engine });
    const work = inner.load("local n = 0 for i = 1, 10000 do n = n + i end return n", "=inner");
    const nested = defineApi("test.nested", {
      run: luaMethod([], () => inner.start(work).run({ fuel: 1e6 }).values[0]),
    });
    const outer = await runLua("return nested.run() + 1", { engine, globals: { nested: nested.bind(undefined) } });
    expect(outer.values).toEqual([50_005_001]);
    expect([outer.fuel < 100, inner.fuelUsed > 10_000]).toEqual([true, true]);
  });

  test("that other machine's host function may set a global of the first", async () => {
    const [{ machine: outer }, { machine: inner }] = [testMachine({ engine }), testMachine({ engine })];
    const api = defineApi("test.relay", {
      down: luaMethod([], () => void inner.start(inner.load("relay.up()", "=inner")).run({ fuel: 1e6 })),
      up: luaMethod([], () => outer.setGlobal("news", ["fresh"])),
    });
    for (const machine of [outer, inner]) machine.setGlobal("relay", api.bind(undefined));
    const { values: results } = await finishTask(
      outer,
      outer.start(outer.load("relay.down() return news[1]", "=outer")),
    );
    expect(results).toEqual(["fresh"]);
  });

  test("memory in use follows what the script keeps", async () => {
    const { machine } = testMachine({ engine });
    const empty = machine.memoryUsed;
    await finishTask(machine, machine.start(machine.load("kept = ('x'):rep(1e6) local dropped = kept .. kept", "=m")));
    expect(Math.round((machine.memoryUsed - empty) / 1e5)).toBe(10);
  });

  test("memory in use leaves out garbage, even while a census is under way", () => {
    const { machine } = testMachine({ engine, limits: { memory: 2 } });
    const task = machine.start(machine.load("for i = 1, 3e4 do local dropped = { i, i, i } end", "=m"));
    let most = 0;
    while (task.run({ fuel: 1000 }).status === "paused") most = Math.max(most, machine.memoryUsed);
    expect(machine.memoryCounted).toBeGreaterThan(0);
    expect(most).toBeLessThan(2 ** 18);
  });
});
