import { createServer } from "node:http";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { WebSocketServer } from "ws";
import { typeByte } from "../../src/computer/index.js";
import { defineApi, luaMethod } from "../../src/lua/index.js";
import { Restartable } from "./support.js";

const start = (source, rest) => new Restartable({ programs: [source], ...rest });

describe("a resumed computer", () => {
  test("has its screen, its palette, its cursor and its half-typed command", async () => {
    const running = new Restartable({});
    await running.driver.type("echo hal");
    running.computer.terminal.setPaletteColour(3, [0.5, 0.25, 1]);
    const before = structuredClone(running.computer.terminal.save());
    await running.resume();
    expect(running.computer.terminal.save()).toEqual(before);
    await running.driver.type("f\n");
    expect(running.driver.screen()).toContain("> echo half");
  });

  test("has its timers and alarms with the time that they had left, and its clocks carry on", async () => {
    const running = start(`
      local start, day = os.clock(), os.epoch("ingame")
      local names = { timer = { [os.startTimer(10)] = "ten" }, alarm = { [os.setAlarm(6.4)] = "twenty" } }
      os.pullEvent("go")
      names.timer[os.startTimer(1)] = "new"
      while true do
        local kind, id = os.pullEvent()
        print(names[kind][id], math.floor(os.clock() - start + 0.5), math.floor((os.epoch("ingame") - day) / 72000 + 0.5))
      end`);
    await running.driver.advance({ seconds: 7 });
    await running.resume();
    await running.send("go");
    await running.driver.advance({ seconds: 2.5 });
    expect(running.output).toBe("new\t8\t8\n");
    await running.driver.advance({ seconds: 11 });
    expect(running.output).toBe("new\t8\t8\nten\t10\t10\ntwenty\t20\t20\n");
  });

  test("gets the events that were queued, in order", async () => {
    const running = start(`while true do print(textutils.serialise({ os.pullEvent() }, { compact = true })) end`);
    await running.scheduler.idle();
    running.computer.queueEvent("first", { deep: [1, 2] });
    running.computer.queueEvent("second");
    running.restart();
    expect(await running.send("third")).toBe('{"first",{deep={1,2,},},}\n{"second",}\n{"third",}\n');
  });

  test("carries on with open files, even those that were renamed or deleted", async () => {
    const running = start(`
      local function make(path, text) local file = fs.open(path, "w") file.write(text) file.close() end
      make("old/in", "one\\ntwo\\n") make("doomed", "three\\nfour\\n")
      local input, doomed, output = fs.open("old/in", "r"), fs.open("doomed", "r"), fs.open("out", "w")
      local closed = fs.open("doomed", "r") closed.close()
      output.writeLine(input.readLine()) output.writeLine(doomed.readLine())
      fs.move("old", "new") fs.delete("doomed") make("doomed", "an impostor\\n")
      os.pullEvent("go")
      output.writeLine(input.readLine()) output.writeLine(doomed.readLine()) output.close()
      print(fs.open("out", "r").readAll(), pcall(closed.readLine))`);
    await running.resume();
    await running.resume();
    expect(await running.send("go")).toMatch(/^one\nthree\ntwo\nfour\n\tfalse\t.*attempt to use a closed file/);
  });

  test("keeps a deleted open file of any size, as one file for all of its handles, and within its disk", async () => {
    const running = start(`
      local text = ("0123456789"):rep(50000)
      local writer = fs.open("scratch", "w") writer.write(text)
      local reader = fs.open("scratch", "r")
      local head = reader.read(10)
      fs.delete("scratch")
      local free = fs.getFreeSpace("")
      os.pullEvent("go")
      print(free == fs.getFreeSpace(""), #fs.list(""))
      writer.write("end") writer.close()
      print(head .. reader.readAll() == text .. "end")
      reader.close()
      print(fs.getFreeSpace("") - free)`);
    await running.resume();
    await running.resume();
    expect(await running.send("go")).toBe("true\t1\ntrue\n500000\n");
  });

  test("finishes file jobs, compiles and sorts, wherever between slices it was saved", async () => {
    const running = start(`
      local file = fs.open("tree/big", "w") file.write(("x"):rep(3e6) .. "\\nend") file.close()
      for n = 1, 40 do fs.makeDir("tree/" .. n) end
      fs.copy("tree", "copy") fs.delete("tree")
      file = fs.open("copy/big", "r")
      local sum = load("local n = 0 " .. ("n = n + 1 "):rep(2000) .. "return n")()
      local list = {} for n = 1, 5000 do list[n] = n * 7919 % 5003 end
      table.sort(list, function(a, b) return a > b end)
      print(#file.readLine(), file.readAll(), #fs.find("copy/*"), fs.exists("tree"), sum, list[1])`);
    let restarts = 0;
    for (; running.output === ""; restarts++) {
      const { fuel } = running.computer.stats;
      while (running.computer.stats.fuel < fuel + 150_000 && running.output === "") await new Promise(setImmediate);
      running.restart();
      expect(running.notices).toEqual([]);
    }
    await running.scheduler.idle();
    expect(running.output).toBe("3000000\tend\t41\tfalse\t2000\t5002\n");
    expect(restarts).toBeGreaterThan(10);
  });

  test("ends a session at the shell with the screen and files of one that was left alone", async () => {
    const lines = ["mkdir a", "copy rom/programs/*.lua a", "bg lua", "lua", "('x'):rep(5):gsub('x', {x = 'y'})"];
    const sessions = [];
    for (const restarts of [false, true]) {
      const running = new Restartable({});
      for (const line of [...lines, "exit()", "help edit", "q", "list a"]) {
        await running.scheduler.idle();
        for (const byte of `${line}\n`) typeByte(running.computer, byte);
        for (let round = 0; restarts && !running.computer.isIdle; round++) {
          for (let turn = 0; turn < 2 ** round; turn++) await new Promise(setImmediate);
          running.restart();
          expect(running.notices).toEqual([]);
        }
      }
      await running.scheduler.idle();
      sessions.push([running.driver.screen(), running.computer.fileSystem.list("a")]);
    }
    expect(sessions[0][0]).toContain("shell.lua");
    expect(sessions[1]).toEqual(sessions[0]);
  });

  test("compiles again what a worker had not finished", async () => {
    const running = start(`os.pullEvent("go") print("a") print(load(("x = 41 "):rep(3000) .. "return x + 1")())`);
    await running.scheduler.idle();
    running.computer.queueEvent("go");
    while (running.output === "") await new Promise(setImmediate);
    running.restart();
    expect([running.output, running.notices]).toEqual(["a\n", []]);
    await running.scheduler.idle();
    expect(running.output).toBe("a\n42\n");
  });

  test("is told if its screen has another size now", async () => {
    const running = start(`os.pullEvent("term_resize") print(term.getSize())`);
    await running.resume({ settings: { computerWidth: 60 } });
    expect(running.output).toBe("60\t19\n");
  });

  test("sees requests and sockets fail with their usual events, and can still read a response", async () => {
    let hanging = false;
    const server = createServer((request, response) => {
      if (request.url === "/done") response.end("one\ntwo");
      else hanging = true;
    });
    new WebSocketServer({ server });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    onTestFinished(() => server.close().closeAllConnections());
    const host = `127.0.0.1:${server.address().port}`;
    const running = start(
      `local response, socket = http.get("http://${host}/done"), http.websocket("ws://${host}")
      response.readLine()
      parallel.waitForAll(
        function() print(http.get("http://${host}/hang")) end,
        function() print("received", (socket.receive())) end)
      print(response.readAll(), response.getResponseCode(), pcall(socket.send, "x"))`,
      { settings: { httpAllow: ["127.0.0.1"] } },
    );
    await vi.waitUntil(() => hanging, { timeout: 20_000 });
    expect(running.computer.isIdle).toBe(false);
    await running.resume();
    expect(running.output).toMatch(
      /^received\tnil\nnil\tInterrupted by hibernation.*\ntwo\t200\tfalse\t.*closed file\n$/,
    );
  });
});

describe("a computer that cannot be resumed reboots and says why", () => {
  class Session {}
  const sessionApi = defineApi("test.session", { close: luaMethod([], () => {}) });
  const pluginApi = defineApi("test.plugin", {
    open: luaMethod([], () => sessionApi.bind(new Session())),
    never: luaMethod([], () => new Promise(() => {})),
  });
  const addons = () => [{ start: () => ({ plugin: pluginApi.bind({}) }) }];

  test.each([
    ["on fengari", { engine: "fengari" }, {}, "the fengari engine cannot hibernate"],
    ["now on fengari", {}, { engine: "fengari" }, "the fengari engine cannot hibernate"],
    ["now a turtle", {}, { project: { computers: [{ id: 0, kind: "turtle" }] } }, "saved as an advanced computer"],
    ["without its plugin", { addons }, { addons: () => [] }, "it no longer has the global plugin"],
    ["with a plugin's object", { addons, programs: ["kept = plugin.open() read()"] }, { programs: [] }, "Session"],
  ])("%s", async (_, before, after, reason) => {
    const running = new Restartable(before);
    await running.driver.type("stale");
    running.restart(after);
    await running.scheduler.idle();
    expect(running.notices).toEqual([expect.stringContaining(reason)]);
    expect(running.driver.screen()).toContain("Computer 0 was restarted");
    expect(running.driver.screen()).not.toContain("stale");
    expect(running.faults).toEqual([]);
  });

  test("but a plugin's unfinished promise only fails its call", async () => {
    const running = start(`print("asking") print(pcall(plugin.never))`, { addons });
    await vi.waitUntil(() => running.output !== "" && running.computer.stats.fuel > 0, { timeout: 20_000 });
    running.restart();
    await running.scheduler.idle();
    expect(running.output).toMatch(/^asking\nfalse\t.*Interrupted by hibernation\n$/);
  });
});
