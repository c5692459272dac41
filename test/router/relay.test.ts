import { once } from "node:events";
import { setTimeout } from "node:timers/promises";
import { expect, test } from "vitest";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { VirtualClock } from "../../src/computer/index.js";
import { Room } from "../../src/server/relay/room.js";
import { moonrack, startMoonrack, temporaryFolder } from "../support/cli.js";
import { eventually } from "../support/server.js";
import { joinAsClient, makeDiallingComputer, startTestRelay } from "./support.js";

test("only admins see addresses, and a member may sign in with headers", async () => {
  const { url } = await startTestRelay({ token: "member", adminToken: "admin" });
  const member = joinAsClient(url, {}, { extraHeaders: { token: "member", unique: "plain" } });
  await member.next("roster");
  const admin = joinAsClient(url, { token: "admin" });
  expect((await admin.next("roster")).clients).toMatchObject([{ unique: "plain", ip: "127.0.0.1" }]);
  expect((await member.next("join")).ip).toBe("hidden");
  expect(await joinAsClient(url, {}).next("refused")).toEqual({ code: 4401, message: "The relay needs a token" });
});

test("wrong tokens are rate-limited, and another site's page is kept out", async () => {
  const { url } = await startTestRelay({ token: "member" }, { signInAttempts: 1 });
  const page = joinAsClient(url, { token: "member" }, { extraHeaders: { origin: "http://elsewhere.invalid" } });
  await page.next("refused");
  expect((await joinAsClient(url, { token: "a" }).next("refused")).code).toBe(4401);
  expect((await joinAsClient(url, { token: "b" }).next("refused")).message).toContain("signInAttempts");
});

test.each([
  ["routerMessageSize", "op", { op: "x", data: "x".repeat(140_000) }],
  ["routerDepth", "op", { op: "x", data: JSON.parse(`${"[".repeat(500)}${"]".repeat(500)}`) }],
  ["routerDatastore", "store", { key: "k", value: "x".repeat(20_000) }],
  ["Malformed op.op", "op", { op: 1 }],
  ["only op and store", "roster", {}],
])("a member that breaks a rule is told %s, and the others hear only that it left", async (reason, event, payload) => {
  const { url } = await startTestRelay();
  const witness = joinAsClient(url, {});
  await witness.next("roster");
  const member = joinAsClient(url, {});
  await member.next("roster");
  member.socket.emit(event, payload);
  expect((await member.next("close")).reason).toContain(reason);
  await witness.next("leave");
  expect(witness.heard.map(({ event }) => event)).toEqual(["join"]);
});

test("a member's messages are passed on at its rate, and a flood past the backlog expels it", () => {
  const clock = new VirtualClock();
  const room = new Room({ ...DEFAULT_SETTINGS, routerMessages: 10, routerBacklog: 16_384, routerMembers: 2 }, clock);
  const [heard, endings] = [[], []];
  const peer = {
    message: (event) => heard.push(event),
    ended: (_, reason) => endings.push(reason),
    isBehind: () => false,
  };
  const [, sender] = [1, 2].map(() => room.join({}, { ip: "", admin: false }, peer));
  expect(() => room.join({}, { ip: "", admin: false }, peer)).toThrow("routerMembers");
  for (let count = 0; count < 30; count++) sender.send("op", { op: "x" }, () => {});
  expect(heard.filter((event) => event === "op")).toHaveLength(10);
  expect(endings).toEqual([]);
  for (let count = 0; count < 30; count++) sender.send("op", { op: "x" }, () => {});
  expect(endings).toEqual(["Too many messages at once (limit: routerBacklog)"]);
});

test("a member that stops reading is dropped", async () => {
  const { url } = await startTestRelay({}, { routerBacklog: 500_000, routerBandwidth: 1e12 });
  const [sender, deaf] = [1, 2].map(() => joinAsClient(url, {}, { transports: ["websocket"] }));
  await Promise.all([sender.next("roster"), deaf.next("roster")]);
  deaf.socket.io.engine.transport.ws.pause();
  const data = "x".repeat(100_000);
  let sent = 0;
  for (; sent < 1000 && !sender.heard.some(({ event }) => event === "leave"); sent++) {
    await sender.socket.emitWithAck("op", { op: "x", data });
  }
  expect(sent).toBeLessThan(1000);
});

test("`run --router` stays alive for a handle on `moonrack relay`, and flushes before it shuts down", async () => {
  const relay = startMoonrack(["relay", "--port", "0", "--token", "secret"]);
  const [url] = /http:\S+/.exec(String((await once(relay.stdout, "data"))[0]));
  const cwd = temporaryFolder({
    "bot.lua": `local link = router.spawn(...)
      function link:operator(from) for n = 1, 50 do from:send("bye", { n }) end os.shutdown(3) end
      link:connect()`,
  });
  const other = joinAsClient(url, { token: "secret" });
  await other.next("roster");
  const run = moonrack(["run", "--router", url, "bot.lua", url], { cwd, env: { MOONRACK_TOKEN: "secret" } });
  await other.next("join");
  other.socket.emit("op", { op: "hello" });
  expect(await run).toEqual({ status: 3, stdout: "", stderr: "" });
  await other.next("leave");
  expect(other.heard).toHaveLength(50);
  relay.kill("SIGTERM");
  expect(await once(relay, "exit")).toEqual([0, null]);
});

test("a flush lasts until the relay has confirmed all that was sent", async () => {
  const confirmations = [];
  const { computer, router } = makeDiallingComputer(async (_, peer) => {
    setImmediate(() => peer.message("roster", { unique: "me", clients: [] }));
    return { send: (_event, _payload, done) => confirmations.push(done), close() {} };
  });
  computer.fileSystem.writeFile(
    "startup.lua",
    `local link = router.spawn("http://127.0.0.1:1")
    link:connect()
    repeat sleep(0) until link:is_connected()
    link:broadcast("one", {}) link:broadcast("two", {})`,
  );
  computer.turnOn();
  await eventually(() => expect(confirmations).toHaveLength(2));
  const flushed = router.flush().then(() => "flushed");
  for (const confirm of confirmations) {
    expect(await Promise.race([flushed, setTimeout(20, "waiting")])).toBe("waiting");
    confirm();
  }
  expect(await flushed).toBe("flushed");
});
