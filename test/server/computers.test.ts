import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { temporaryFolder } from "../support/cli.js";
import { eventually, startServer } from "../support/server.js";

const PLUGIN = `
export default function (computer, { luaFunction, arg, LuaError }) {
  const ring = () => computer.queueEvent("rung", { by: computer.owner });
  return {
    globals: {
      game: {
        double: luaFunction([arg.number], (number) => 2 * number),
        refuse() { throw new LuaError("not today"); },
        crash() { throw new Error("the secret of the host"); },
      },
    },
    peripherals: { bottom: { type: "bell", methods: { ring } } },
  };
}`;

describe.each(ENGINES)("on %s", (engine) => {
  test("a hosted computer has a modem and the operator's plugin, and nothing that reaches the host", async () => {
    const plugin = join(temporaryFolder({ "game.mjs": PLUGIN }), "game.mjs");
    const server = await startServer({ args: ["--engine", engine, "--plugin", plugin] });
    const alice = await server.signIn("alice");
    const id = await alice.create();
    const found = await alice.run(
      id,
      `peripheral.find("bell").ring()
      return {
        absent = not (periphemu or mounter or config or commands),
        capacity = fs.getCapacity("/"),
        modem = peripheral.call("back", "isWireless"),
        rung = select(2, os.pullEvent("rung")),
        doubled = game.double(21),
        refusal = select(2, pcall(game.refuse)),
        crash = select(2, pcall(game.crash)),
        loopback = select(2, http.get("${server.url}/healthz")),
      }`,
    );
    expect(found).toEqual({
      absent: true,
      capacity: 1_000_000,
      modem: true,
      rung: { by: "alice" },
      doubled: 42,
      refusal: expect.stringContaining("not today"),
      crash: expect.not.stringContaining("secret"),
      loopback: expect.stringContaining("not permitted"),
    });
    await eventually(() => expect(server.log).toContain("the secret of the host"));
  });
});

test("viewers share a screen, and are sent only the rows that changed", async () => {
  const server = await startServer();
  const [first, second] = [await server.signIn("alice"), await server.signIn("alice")];
  const id = await first.create({ label: "<b>é</b>" });
  await second.request("ping");
  expect(second.computers.get(id)).toMatchObject({ label: "<b>é</b>", on: true, access: "owner" });
  await first.start(
    id,
    `local typed = "-"
    term.clear()
    while true do
      for row = 1, 19 do term.setCursorPos(1, row) term.write(row == 5 and "typed " .. typed or "row " .. row) end
      typed = select(2, os.pullEvent("char"))
    end`,
  );
  for (const viewer of [first, second]) await viewer.see(id, /typed -.*row 19/s);
  const rows = [];
  second.client.on("screen", (update) => rows.push(...update.rows.map(([y]) => y)));
  first.type(id, "x");
  for (const viewer of [first, second]) await viewer.see(id, "typed x");
  expect(rows).toEqual([4]);

  const usage = await new Promise((resolve) =>
    second.client.on("usage", (sample) => sample.memoryBytes && resolve(sample)),
  );
  expect(usage).toMatchObject({ computer: id, droppedEvents: 0, cpuMs: expect.toSatisfy((ms) => ms > 0) });

  await first.request("power", { computer: id, action: "off" });
  await first.request("label", { computer: id, label: "renamed" });
  await eventually(() => expect(second.computers.get(id)).toMatchObject({ on: false, label: "renamed" }));
  await expect(first.request("input", { computer: id, input: { type: "modem_message" } })).rejects.toThrow("Bad input");
});

test("a monitor of the usual size is as large as the limits allow, and is really there", async () => {
  const server = await startServer({ args: ["--set", "monitorWidth=2"] });
  const player = await server.signIn("player1");
  const computer = await player.create();
  await player.request("attach", { computer, device: { type: "monitor" } });
  expect(await player.run(computer, 'return { peripheral.call("top", "getSize") }')).toEqual([18, 19]);
});

test("monitors, speakers and turtles reach their viewers, within limits", async () => {
  const server = await startServer({ settings: { attachedPeripherals: 3 } });
  const [alice, bob] = [await server.signIn("alice"), await server.signIn("bob")];
  const computer = await alice.create({ kind: "turtle" });
  const attach = (device) => alice.request("attach", { computer, device });
  await expect(attach({ type: "monitor", width: 9 })).rejects.toThrow("(limit: monitorWidth)");
  await expect(attach({ type: "drive" })).rejects.toThrow("Bad attach");
  expect(await attach({ type: "monitor", width: 2, height: 1 })).toEqual({ name: "top" });
  expect(await attach({ type: "speaker" })).toEqual({ name: "bottom" });
  await expect(attach({ type: "speaker" })).rejects.toThrow("(limit: attachedPeripherals)");

  const sounds = [];
  alice.client.on("sound", ({ sound }) => sounds.push(sound));
  await alice.start(
    computer,
    `peripheral.call("top", "write", "touch me")
    local _, _, x, y = os.pullEvent("monitor_touch")
    peripheral.call("bottom", "playNote", "harp", 1, x + y)
    peripheral.call("bottom", "playAudio", { 1, -1 })
    turtle.digDown() turtle.down()`,
  );
  await alice.see(computer, "touch me", "monitor:top");
  await alice.request("touch", { computer, monitor: "top", x: 2, y: 3 });
  await alice.see(computer, "0, 63, 0", "map");
  await eventually(() => expect(sounds).toHaveLength(2));
  expect(sounds[0]).toEqual({ type: "note", name: "harp", volume: 1, pitch: 5 });
  expect([...new Int8Array(sounds[1].samples)]).toEqual([1, -1]);

  await alice.request("detach", { computer, name: "top" });
  expect(await alice.run(computer, `return peripheral.isPresent("top")`)).toBe(false);
  const others = await bob.create({ kind: "turtle" });
  expect(await bob.run(others, "return select(2, turtle.inspectDown()).name")).toBe("minecraft:grass_block");
});

test("a write of several messages that fails midway leaves the old file, and nothing else", async () => {
  const server = await startServer({ settings: { diskSpace: 4_000_000 } });
  const alice = await server.signIn("alice");
  const computer = await alice.create();
  const names = async () => (await alice.request("listFiles", { computer, path: "" })).entries.map(({ name }) => name);
  const large = "x".repeat(1_100_000);
  await alice.write(computer, "note", "precious");
  await expect(alice.write(computer, "note", large.repeat(4))).rejects.toThrow("(limit: diskSpace)");
  await expect(alice.write(computer, "rom/motd.txt", large)).rejects.toThrow("Access denied");
  for (const path of ["missing", "note"]) {
    await expect(alice.request("moveFile", { computer, path, to: "note", replace: true })).rejects.toThrow();
  }
  expect(await alice.read(computer, "note")).toBe("precious");
  expect(await names()).toEqual(["note", "rom"]);

  await alice.client.diskOf(computer).write("note", Buffer.from(large), true);
  expect((await alice.read(computer, "note")) === `precious${large}`).toBe(true);
  await alice.write(computer, "note", large);
  expect((await alice.read(computer, "note")) === large).toBe(true);
  expect(await names()).toEqual(["note", "rom"]);
});

test("files cross as bytes, and a write that does not fit loses nothing", async () => {
  const server = await startServer({ settings: { diskSpace: 3_000_000, userDisk: 4_000_000 } });
  const alice = await server.signIn("alice");
  const [computer, other] = [await alice.create(), await alice.create()];
  const large = Buffer.from(Array.from({ length: 2_500_000 }, (_, index) => index % 251)).toString("latin1");
  await alice.write(computer, "deep/caf\xe9", large);
  expect((await alice.read(computer, "deep/caf\xe9")) === large).toBe(true);
  expect(await alice.run(computer, String.raw`return fs.getSize("deep/caf\233")`)).toBe(large.length);
  const { entries, capacity } = await alice.request("listFiles", { computer, path: "/" });
  expect(entries).toContainEqual(expect.objectContaining({ name: "rom", isDirectory: true, readOnly: true }));
  expect(capacity).toBe(3_000_000);

  await alice.write(computer, "note", "precious");
  await expect(alice.write(computer, "note", "x".repeat(600_000))).rejects.toThrow("(limit: diskSpace)");
  expect(await alice.read(computer, "note")).toBe("precious");
  await alice.write(other, "one", "x".repeat(1_000_000));
  await expect(alice.write(other, "two", "x".repeat(1_000_000))).rejects.toThrow("(limit: userDisk)");
  await alice.request("deleteFile", { computer, path: "deep" });
  await alice.write(other, "two", "x".repeat(1_000_000));

  await expect(alice.write(computer, "rom/startup.lua", "")).rejects.toThrow("Access denied");
  await expect(alice.read(computer, "../outside")).rejects.toThrow("Invalid Path");
  await expect(alice.read(computer, "missing")).rejects.toThrow("No such file");
  expect(await alice.request("statFile", { computer, path: "missing" })).toBe(null);
});

test("`run` is taken only by a shell at its prompt, and transferred files outlast a restart", async () => {
  const server = await startServer({ settings: { yieldLimit: 0 } });
  let user = await server.signIn("player1");
  const computer = await user.create();
  const run = async (path) => (await user.request("run", { computer, path })).isStarted;
  await user.write(computer, "late.lua", "fs.makeDir('ran')");
  for (const busy of ["read()", "while true do end", "while true do os.queueEvent('x') os.pullEvent() end"]) {
    await user.write(computer, "busy.lua", busy);
    expect([await run("busy.lua"), await run("late.lua")]).toEqual([true, false]);
    await user.request("input", { computer, input: { type: "terminate" } });
  }

  await user.write(
    computer,
    "take.lua",
    `local _, transfer = os.pullEvent("file_transfer")
    local file = transfer.getFiles()[1]
    print("first", file.read()) read()
    print(file.getName(), file.readAll(), #transfer.getFiles())`,
  );
  expect(await run("take.lua")).toBe(true);
  expect(await user.request("statFile", { computer, path: "ran" })).toBe(null);
  await user.request("transfer", { computer, files: [{ name: "a.txt", bytes: Buffer.from("Abc") }] });
  await user.see(computer, "first 65");
  await server.restart();
  user = await server.signIn("player1");
  user.type(computer, "\n");
  await user.see(computer, "a.txt bc 1");
});
