import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { bootTestComputer, resume, TestComputer } from "../support/computer.js";
import { eventually } from "../support/server.js";
import { bootRouterComputer, joinAsClient, makeRouterComputer, startTestRelay } from "./support.js";

describe.each(ENGINES)("router on %s", (engine) => {
  async function setUp({ relay: options, relaySettings, ...computerOptions } = {}) {
    const relay = await startTestRelay(options, relaySettings);
    return { relay, url: relay.url, computer: bootRouterComputer(relay.url, { engine, ...computerOptions }) };
  }

  test("a script and socket.io-client see each other, their datastores and their operations", async () => {
    const { url, computer } = await setUp();
    const other = joinAsClient(url, { unique: "js", name: "Node", game: "tests", datastore: { colour: "red" } });
    await other.next("roster");
    const printed = computer.program(`
      local link = router.spawn(..., { unique = "arena-2", name = "Arena" })
      function link:open()
        local js = self.clients[1]
        print(#self.clients, js:fullname(), js.game, js.datastore.colour, js.router == self, self:is_connected())
        self:datastore("map", "canyon")
      end
      function link:operator(from, op, data)
        print(op, from.datastore.colour, from:send("pong", { n = data.n, list = { "a", "b" } }))
      end
      function link:disconnected(client) print(client:alive(), client:send("late", {})) self:disconnect() end
      function link:close(code) print("closed", code, self:is_connected()) end
      link:connect()`);

    expect(await other.next("join")).toEqual({
      unique: "arena-2",
      name: "Arena",
      game: "",
      ip: "hidden",
      datastore: {},
    });
    expect(await other.next("store")).toEqual({ unique: "arena-2", key: "map", value: "canyon" });
    other.socket.emit("store", { key: "colour", value: null });
    other.socket.emit("op", { op: "ping", data: { n: 7 } });
    expect(await other.next("op")).toEqual({ from: "arena-2", op: "pong", data: { n: 7, list: ["a", "b"] } });
    other.socket.disconnect();
    expect((await printed).replaceAll("\t", " ").split("\n")).toEqual([
      "1 Node (js@hidden) tests red true true",
      "ping nil true",
      "false false",
      "closed 1000 false",
      "",
    ]);
  });

  test("broadcast, at and omit reach their audiences in order, and never the sender", async () => {
    const { computer } = await setUp();
    const printed = await computer.program(`
      local links, heard, opened = {}, {}, 0
      for _, name in ipairs { "a", "b", "c" } do
        local link = router.spawn(..., { unique = name })
        links[name], heard[name] = link, ""
        function link:operator(_, op) heard[name] = heard[name] .. op end
        link:connect()
      end
      local a = links.a
      while #a.clients < 2 do os.pullEvent() end
      a:broadcast("1", {})
      a:at({ "b", "a", "nobody" }, "2", {})
      a:omit({ a.clients[1].unique == "b" and a.clients[1] or a.clients[2] }, "3", {})
      a:at({}, "4", {})
      a:omit({}, "5", {})
      while #heard.b + #heard.c < 6 do os.pullEvent() end
      write(heard.a .. "," .. heard.b .. "," .. heard.c)
      for _, link in pairs(links) do link:destruct() end`);
    expect(printed).toBe(",125,135");
  });

  test("number keys, every byte and every double arrive as they were sent", async () => {
    const { computer } = await setUp();
    const printed = await computer.program(String.raw`
      local bytes = ""
      for byte = 0, 255 do bytes = bytes .. string.char(byte) end
      local sent = { 1, 2, [4] = bytes, ["4"] = "caf\195\169\240\159\146\128", [0.5] = 1 / 0, [bytes] = 0.1 + 0.2,
        { ["$number"] = "1", __proto__ = {} }, zero = -1 / math.huge, nan = 0 / 0, no = false }
      local a, b = router.spawn(...), router.spawn(...)
      a:datastore("\233", bytes)
      function a:open() b:connect() end
      function a:connected(client) client:send("\255", sent) end
      function b:operator(from, op, data)
        write(tostring(op == "\255" and from.datastore["\233"] == bytes and data[4] == bytes and data["4"] == sent["4"]
          and data[0.5] == 1 / 0 and data[bytes] == 0.1 + 0.2 and data[3]["$number"] == "1" and data.no == false
          and type(data[3].__proto__) == "table" and 1 / data.zero < 0 and data.nan ~= data.nan))
        a:disconnect() b:disconnect()
      end
      a:connect()`);
    expect(printed).toBe("true");
  });

  test("what cannot be sent raises at the caller's line", async () => {
    const { computer } = await setUp({ settings: { routerHandles: 0 } });
    const failures = await computer.run(`local link, cycle, deep, wide = router.spawn("unused"), {}, {}, {}
      cycle.self = cycle
      for _ = 1, 64 do deep = { deep } end
      for _ = 1, 40 do wide = { wide, wide } end
      local function try(method, ...) return select(2, pcall(function(...) link[method](link, ...) end, ...)) end
      return try("broadcast", "x", { print }), try("broadcast", "x", cycle), try("broadcast", "x", deep),
        try("broadcast", "x", wide), try("datastore", "k", ("x"):rep(20000)), try("at", { 1 }, "x", {}), try("connect")`);
    expect(failures).toEqual(
      [
        "Cannot send a function",
        "Cannot send a table that contains itself",
        "Data is nested too deeply",
        "Message is too large",
        "Datastore is too large",
        "bad argument #1 (a list of unique ids or clients expected)",
        "Too many router handles are connected",
      ].map((message) => `test:5: ${message}`),
    );
  });

  test("a duplicate unique and a wrong token are refused through error", async () => {
    const { url, computer } = await setUp({ relay: { token: "secret" } });
    await joinAsClient(url, { unique: "taken", token: "secret" }).next("roster");
    const printed = await computer.program(`
      local twin = router.spawn(..., { unique = "taken", token = "secret" })
      local stranger = router.spawn(..., { token = "guess" })
      function twin:error(code, reason) print(code .. " " .. reason) stranger:connect() end
      twin:connect()`);
    expect(printed).toBe("4409 The unique id 'taken' is already in use\nrouter: Wrong token\n");
  });

  test("a burst is slowed and not lost, even if the sender leaves at once and comes back", async () => {
    const { url, computer } = await setUp({ relaySettings: { routerMessages: 1500 } });
    const other = joinAsClient(url, {}, { transports: ["websocket"] });
    await other.next("roster");
    await computer.program(`
      local link, again = router.spawn(..., { unique = "one" }), false
      link:datastore("kept", "yes")
      function link:open()
        if again then return self:destruct() end
        for n = 1, 2000 do self:broadcast("count", { n }) end
        again = true
        self:disconnect()
        self:connect()
      end
      link:connect()`);
    await other.next("join");
    expect((await other.next("join")).datastore).toEqual({ kept: "yes" });
    const numbers = other.heard.filter(({ event }) => event === "op").map(({ payload }) => payload.data[0]);
    expect(numbers).toEqual(Array.from({ length: 2000 }, (_, index) => index + 1));
  });

  test("callbacks run while the program waits, may wait themselves, and keep it going", async () => {
    const { computer } = await setUp();
    const printed = await computer.program(`
      timer.Simple(0, function() write("a") os.pullEvent("later") write("d") end)
      timer.Simple(0.05, function() write("b") os.queueEvent("go") end)
      os.pullEvent("go")
      write("c")
      timer.Simple(0, function() os.queueEvent("later") end)`);
    expect(printed).toBe("abcd");
  });

  test("an error in a callback, or terminate, ends the program and its connections", async () => {
    const { url, computer } = await setUp();
    const other = joinAsClient(url, {});
    await other.next("roster");
    const failed = await computer.program(
      `local link = router.spawn(...)\nfunction link:open() return self.nothing.here end\nlink:connect() sleep(600)`,
    );
    expect(failed).toMatch(/^\/main.lua:2: attempt to index.*\n {2}2 \| function link:open/);
    await other.next("leave");

    const waiting = computer.program(`local link = router.spawn(..., { unique = "idle" }) link:connect()`);
    await eventually(() => expect(other.heard.at(-1)?.payload.unique).toBe("idle"));
    computer.computer.queueEvent("terminate");
    expect(await waiting).toBe("Terminated\n");
    expect(await other.next("leave")).toEqual({ unique: "idle" });
  });

  test("close says why the relay went away, and message sees what arrived", async () => {
    const { relay, computer } = await setUp();
    const printed = computer.program(`
      local link = router.spawn(..., { unique = "me" })
      function link:message(payload, binary) print(payload .. tostring(binary)) end
      function link:close(code, reason) print(code .. " " .. reason) end
      link:connect()`);
    await eventually(() => expect(computer.output).toContain("roster"));
    relay.close();
    expect(await printed).toBe('["roster",{"unique":"me","clients":[]}]false\n1001 The relay is shutting down\n');
  });

  test("any other address is for the HTTP rules to decide", async () => {
    const other = await startTestRelay();
    const source = `local link = router.spawn("${other.url}")
      function link:open() write("open") self:disconnect() end
      function link:error(code, reason) write(code .. " " .. reason) end
      link:connect()`;
    expect(await (await setUp()).computer.program(source)).toMatch(/^4403 Domain not permitted/);
    const { computer } = await setUp({ settings: { httpAllow: [new URL(other.url).host] } });
    expect(await computer.program(source)).toBe("open");
  });

  test("a plain computer has neither router nor timer, and says how to get them", async () => {
    const computer = await bootTestComputer({ engine, files: { "a.lua": "router.spawn('x')" } });
    expect(await computer.run(`shell.run("a") return router == nil and timer == nil`)).toEqual([true]);
    expect(computer.output).toContain("--router URL");
  });
});

test("a connection closes across hibernation, and its program can connect again", async () => {
  const { url } = await startTestRelay();
  const other = joinAsClient(url, {});
  await other.next("roster");
  const files = {
    "startup.lua": `local link = router.spawn("${url}", { unique = "sleeper" })
      function link:open() print("opened") end
      function link:close(code, reason) self:datastore("why", code .. " " .. reason) self:connect() end
      link:connect()`,
  };
  const before = new TestComputer(makeRouterComputer(url, { files }), { shell: true });
  before.computer.turnOn();
  await eventually(() => expect(before.screen()).toContain("opened"));
  const saved = before.computer.hibernator.save();
  before.computer.hibernate();
  await Promise.all([other.next("join"), other.next("leave")]);

  const after = new TestComputer(makeRouterComputer(url, { files }), { shell: true });
  expect(resume(after.computer, saved)).toBeUndefined();
  expect((await other.next("join")).datastore).toEqual({ why: "1006 Interrupted by hibernation" });
});
