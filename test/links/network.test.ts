import { once } from "node:events";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { decodePayload } from "../../src/protocol/payload.js";
import { moonrack, outcomeOf, startMoonrack, temporaryFolder } from "../support/cli.js";
import { eventually, startServer } from "../support/server.js";

/** Starts `moonrack run --network`. `see` waits for it to print something. */
function link(server, token, source, ...flags) {
  const cwd = temporaryFolder({ "main.lua": source });
  const address = server.url.replace("http", "ws");
  const child = startMoonrack(["run", "--network", address, ...flags, "main.lua"], {
    cwd,
    env: { MOONRACK_TOKEN: token },
  });
  const outcome = outcomeOf(child);
  const pieces = [];
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => pieces.push(text));
  return { child, outcome, see: (text) => eventually(() => expect(pieces.join("")).toMatch(text)) };
}

/** A session that listens on a channel of the public network, and gives what it hears. */
async function eavesdrop(server, channel) {
  const user = await server.signIn("admin");
  const heard = [];
  user.client.on("packet", ({ payload }) => heard.push(decodePayload(payload)));
  await user.request("claim", { key: "eavesdropper" });
  await user.request("open", { channel });
  return heard;
}

describe.each(ENGINES)("--network on %s", (engine) => {
  test("plain rednet works between two processes, with bytes, doubles, cycles and order intact", async () => {
    const server = await startServer();
    const [alice, bob] = [await server.addUser("alice"), await server.addUser("bob")];
    const bytes = `local bytes = "" for byte = 0, 255 do bytes = bytes .. string.char(byte) end rednet.open("back")`;
    const receiver = link(
      server,
      alice,
      `${bytes} rednet.host("counting", "alice") print("ready")
      local sender, first = rednet.receive("counting")
      assert(sender ~= os.getComputerID() and first.self == first and first[bytes] == 0.1 + 0.2 and 1 / first.zero < 0)
      for count = 1, 3000 do assert(select(2, rednet.receive("counting")) == count) end
      print(sender)`,
      "--engine",
      engine,
    );
    await receiver.see("ready");
    const sender = link(
      server,
      bob,
      `${bytes} local id repeat id = rednet.lookup("counting", "alice") until id
      local first = { [bytes] = 0.1 + 0.2, zero = -1 / math.huge } first.self = first
      rednet.send(id, first, "counting")
      for count = 1, 3000 do rednet.send(id, count, "counting") end
      print(os.getComputerID())`,
      "--engine",
      engine,
    );
    const sent = await sender.outcome;
    expect(sent).toMatchObject({ status: 0, stderr: "" });
    expect(await receiver.outcome).toEqual({ status: 0, stdout: `ready\n${sent.stdout}`, stderr: "" });
  });
});

test("a wrong token, a strange group or an absent server fails at once, and a group's traffic stays in it", async () => {
  const server = await startServer();
  const token = await server.addUser("alice");
  const heard = await eavesdrop(server, 7);
  const say = (word) => `peripheral.call("back", "transmit", 7, 7, "${word}")`;
  const [wrong, strange, hidden] = await Promise.all([
    link(server, "mr_wrong", say("never")).outcome,
    link(server, token, say("never"), "--group", "others").outcome,
    link(server, token, say("private"), "--group", "private").outcome,
  ]);
  expect(wrong).toMatchObject({ status: 1, stderr: expect.stringContaining("refused the token") });
  expect(strange).toMatchObject({ status: 1, stderr: expect.stringContaining("not on that network") });
  expect(hidden.status).toBe(0);
  await link(server, token, say("public")).outcome;
  await eventually(() => expect(heard).toEqual(["public"]));

  const secure = await moonrack(["top", server.url.replace("http", "https"), "--token", token]);
  expect(secure.stderr).toContain("it does not use TLS");

  await server.stop();
  expect((await link(server, token, "").outcome).stderr).toMatch(/Cannot reach .*nothing is listening/);
  expect(await moonrack(["--headless", "--network", server.url])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("MOONRACK_TOKEN"),
  });
});

test("a link outlives a restart of the server, bounds what it holds meanwhile, and ends with its token", async () => {
  const server = await startServer();
  const token = await server.addUser("alice");
  const source = `local modem, id = peripheral.wrap("back"), os.getComputerID()
    modem.open(1) print("ready") read()
    for _ = 1, 3 do modem.transmit(2, 2, ("x"):rep(4000)) end
    while true do print(select(5, os.pullEvent("modem_message")), id == os.getComputerID()) end`;
  const linked = link(server, token, source, "--set", "linkBuffer=10000");
  await linked.see("ready");
  await server.stop("SIGKILL");
  await linked.see("reconnecting");
  linked.child.stdin.write("\n");
  await linked.see("linkBuffer");
  linked.child.kill("SIGSTOP");
  await server.start();
  const heard = await eavesdrop(server, 2);
  linked.child.kill("SIGCONT");
  await eventually(() => expect(heard).toHaveLength(2));

  await link(server, token, `peripheral.call("back", "transmit", 1, 1, "again")`).outcome;
  await linked.see("again\ttrue");
  const exit = once(linked.child, "exit");
  await server.user("reset", "alice");
  await linked.see("refused the token");
  expect(await exit).toEqual([1, null]);
});

test("a hibernated program keeps its id while others come and go, and an interrupted one frees its own", async () => {
  const server = await startServer();
  const token = await server.addUser("alice");
  const source = `rednet.open("back") print("I am " .. os.getComputerID()) print(os.getComputerID(), read())`;
  const checkpoint = ["--checkpoint", join(temporaryFolder(), "saved")];
  const interrupt = async (id, ...flags) => {
    const { child, outcome, see } = link(server, token, source, ...flags);
    await see(`I am ${id}\n`);
    child.kill("SIGINT");
    expect((await outcome).status).toBe(130);
  };
  await interrupt(0, ...checkpoint);
  await interrupt(1);
  await interrupt(1);
  const resumed = link(server, token, source, ...checkpoint);
  resumed.child.stdin.end("again\n");
  expect(await resumed.outcome).toEqual({ status: 0, stdout: "0\tagain\n", stderr: "" });
});
