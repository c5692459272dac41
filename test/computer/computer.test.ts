import { describe, expect, onTestFinished, test } from "vitest";
import { VirtualClock } from "../../src/base/clock.js";
import { platform, usePlatform } from "../../src/base/platform.js";
import { awaitTask, Scheduler, sendInput } from "../../src/computer/index.js";
import { defineApi, ENGINES, luaMethod } from "../../src/lua/index.js";
import { bootTestComputer } from "../support/computer.js";

const withApi = (members) => [{ start: (computer) => ({ game: defineApi("test.game", members).bind(computer) }) }];

const COLLECT = `
  local seen = {}
  while true do
    local event = { os.pullEventRaw() }
    if event[1] == "end" then return seen end
    seen[#seen + 1] = event
  end`;

describe.each(ENGINES)("a computer, on %s", (engine) => {
  const boot = (options) => bootTestComputer({ engine, ...options });

  async function eventsOf(driven, act) {
    const program = driven.run(COLLECT);
    await driven.settle();
    await act(driven.computer);
    await driven.settle();
    driven.computer.queueEvent("end");
    return (await program)[0];
  }

  test.each([
    ["computer", 51, 19],
    ["command", 51, 19],
    ["turtle", 39, 13],
    ["pocket", 26, 20],
  ])("has the screen of a %s", async (kind, ...size) => {
    expect(await (await boot({ kind })).run("return term.native().getSize()")).toEqual(size);
  });

  test("keeps its disk and label over a reboot, and loses its globals, timers and redstone", async () => {
    const driven = await boot();
    const stopping = driven.run(`
      _G.kept = true
      os.setComputerLabel("base")
      os.startTimer(1)
      rs.setOutput("top", true)
      fs.open("note", "w").write("unclosed")
      os.reboot()
      fs.delete("note")`);
    await expect(stopping).rejects.toThrow("reboot");
    const after = await driven.run(`
      local timer = os.startTimer(2)
      local _, fired = os.pullEvent("timer")
      return kept, os.getComputerLabel(), os.clock(), rs.getOutput("top"), fs.open("note", "r").readAll(), fired == timer`);
    expect(after).toEqual([undefined, "base", 2, false, "unclosed", true]);
  });

  test("reports the status that it was shut down with, and then takes no events", async () => {
    const { computer } = await boot({
      shell: true,
      files: { "startup.lua": "os.pullEvent('go') pcall(os.shutdown, 3)" },
    });
    computer.queueEvent("go");
    expect(await new Promise((resolve) => computer.once("stop", resolve))).toEqual({ reason: "shutdown", status: 3 });
    expect([computer.isOn, computer.queueEvent("key"), computer.stats.memoryBytes]).toEqual([false, false, 0]);
  });

  test("gets every other kind of event while a flood of one kind is being dropped", async () => {
    const driven = await boot({ settings: { eventQueue: 16, memory: 4 } });
    const names = driven.run(`
      os.pullEvent("go")
      os.queueEvent("own") os.queueEvent("last")
      local names = {}
      repeat local name = os.pullEvent() names[name] = (names[name] or 0) + 1 until name == "last"
      return names`);
    await driven.settle();
    const { computer } = driven;
    computer.queueEvent("go");
    for (let sent = 0; sent < 100; sent++) computer.queueEvent("modem_message", sent);
    for (let sent = 0; sent < 10; sent++) computer.queueEvent("heavy", "x".repeat(400_000));
    const others = ["char", "websocket_message", "speaker_audio_empty", "peripheral", "redstone"];
    for (const name of others) computer.queueEvent(name, "x");
    const once = Object.fromEntries([...others, "own", "last"].map((name) => [name, 1]));
    expect(await names).toEqual([{ modem_message: 16, heavy: 2, ...once }]);
  });

  test("drops and counts the events that its queue has no room for, but never a timer or terminate", async () => {
    const driven = await boot({ settings: { eventQueue: 16 } });
    const [counts] = await driven.run(`
      os.startTimer(0)
      for _ = 1, 20 do os.queueEvent("filler") end
      os.queueEvent("terminate")
      local start = os.clock()
      repeat until os.clock() > start + 0.05
      local counts = {}
      for _ = 1, 18 do
        local name = os.pullEventRaw()
        counts[name] = (counts[name] or 0) + 1
      end
      return counts`);
    expect([counts, driven.computer.stats.droppedEvents]).toEqual([{ filler: 16, terminate: 1, timer: 1 }, 4]);
  });

  test("cannot be pushed over its memory limit by events from outside", async () => {
    const driven = await boot({ settings: { memory: 8 } });
    const seen = await eventsOf(driven, (computer) => {
      for (let count = 0; count < 100; count++) computer.queueEvent("flood", String(count).padEnd(500_000));
    });
    expect([seen.length, driven.computer.stats.droppedEvents]).toEqual([4, 96]);
  });

  test("gets a person's input as the game would send it", async () => {
    const seen = await eventsOf(await boot({ settings: { pasteLength: 6 } }), (computer) => {
      sendInput(computer, { type: "key", key: 65 });
      sendInput(computer, { type: "char", text: "é" });
      sendInput(computer, { type: "paste", text: "a\tb\r\nc" });
      sendInput(computer, { type: "paste", text: "12345678" });
      sendInput(computer, { type: "mouse_scroll", direction: -1, x: 2, y: 3 });
      computer.resize(30, 10);
    });
    expect(seen).toEqual([
      ["key", 65, false],
      ["char", "\xe9"],
      ["paste", "a\tb"],
      ["paste", "123456"],
      ["mouse_scroll", -1, 2, 3],
      ["term_resize"],
    ]);
  });

  test("has no mouse if it is basic", async () => {
    const click = (computer) => sendInput(computer, { type: "mouse_click", button: 1, x: 1, y: 1 });
    expect(await eventsOf(await boot({ colour: false }), click)).toEqual([]);
  });

  test("raises a catchable error in a program that does not yield, and forgives it once it does", async () => {
    const driven = await boot({ settings: { yieldLimit: 0.5, yieldGrace: 30 } });
    const spin = "return select(2, pcall(function() while true do end end))";
    for (let round = 0; round < 2; round++) {
      expect(await driven.run(spin)).toEqual(["test:1: Too long without yielding"]);
      await driven.settle();
    }
  });

  test("counts neither its boot nor time in which the process did not run against its yield limit", async () => {
    const real = platform;
    let suspendedMs = 0;
    onTestFinished(usePlatform({ ...real, now: () => real.now() + suspendedMs }));
    const suspend = luaMethod([], () => {
      suspendedMs += 60_000;
    });
    const addons = withApi({ suspend });
    const scheduler = new Scheduler(new VirtualClock());
    onTestFinished(() => scheduler.close());
    const strict = await boot({ scheduler, settings: { yieldLimit: 1e-6, yieldGrace: 0 } });
    expect(await strict.run("return 1")).toEqual([1]);
    const driven = await boot({ scheduler, addons });
    expect(await driven.run("for _ = 1, 10 do game.suspend() for _ = 1, 3e5 do end end return 1")).toEqual([1]);
    expect(driven.computer.stats.cpuMs).toBeLessThan(suspendedMs / 10);
  });

  test("meets its yield limit at the same place in every seeded run", async () => {
    const count = async () => {
      const driven = await boot({ settings: { yieldLimit: 0.05 } });
      return driven.run("local n = 0 pcall(function() while true do n = n + 1 end end) return n, os.epoch('utc')");
    };
    expect(await count()).toEqual(await count());
  });

  test("is switched off if it still does not yield, says why on its screen, and can boot again", async () => {
    const driven = await boot();
    driven.computer.settings = { ...driven.computer.settings, yieldLimit: 0.05, yieldGrace: 0.05 };
    await expect(driven.run("while true do pcall(function() while true do end end) end")).rejects.toThrow("yieldLimit");
    expect(driven.screen()).toBe("Error running computer\nToo long without yielding (limit: yieldLimit)");
    driven.computer.settings = { ...driven.computer.settings, yieldLimit: 0 };
    driven.computer.turnOn();
    expect(await driven.run("return 1")).toEqual([1]);
  });

  test("tells the host, and not Lua, of an exception in a host function", async () => {
    const secret = new TypeError("secret");
    const driven = await boot({
      addons: withApi({
        fail: luaMethod([], () => {
          throw secret;
        }),
      }),
    });
    const faults = [];
    driven.computer.off("fault").on("fault", (error) => faults.push(error));
    const [succeeded, message] = await driven.run("return pcall(game.fail)");
    expect([succeeded, typeof message, message.includes("secret"), faults]).toEqual([false, "string", false, [secret]]);
  });

  test("crashes alone if an addon cannot start", async () => {
    const driven = await boot();
    driven.computer.off("fault").addons.push({ start: () => JSON.parse("") });
    driven.computer.reboot();
    expect([driven.computer.isOn, driven.screen()]).toEqual([false, "Error running computer\nInternal error"]);
  });

  test("can be rebooted while it waits for a promise that never settles", async () => {
    let called = () => {};
    const hang = luaMethod([], () => new Promise(() => called()));
    const driven = await boot({ addons: withApi({ hang }) });
    driven.run("game.hang()");
    await new Promise((resolve) => {
      called = resolve;
    });
    driven.computer.reboot();
    expect(await driven.run("return 1")).toEqual([1]);
  });

  test("lets a host function wait for its own answer, fail with it, or be terminated", async () => {
    const driven = await boot({
      addons: withApi({ ask: luaMethod([], (computer) => awaitTask(computer.nextTaskId())) }),
    });
    const program = driven.run("return { game.ask() }, { pcall(game.ask) }, { pcall(game.ask) }");
    for (const event of [
      [9, true, "other"],
      [1, true, "a", "b"],
      [2, false, "refused"],
    ]) {
      driven.computer.queueEvent("task_complete", ...event);
    }
    driven.computer.queueEvent("terminate");
    expect(await program).toEqual([
      ["a", "b"],
      [false, "test:1: refused"],
      [false, "Terminated"],
    ]);
  });
});
