import { once } from "node:events";
import { expect, onTestFinished, test } from "vitest";
import { openSocket } from "../../src/node/remote/connect.js";
import { CLOSE, Client, encodeMessage, ReconnectingClient } from "../../src/protocol/index.js";
import { encodePayload } from "../../src/protocol/payload.js";
import { eventually, startServer } from "../support/server.js";

/** A session whose socket the test can misuse. */
async function rawSession(server, token, options) {
  const socket = openSocket(server.url, options);
  onTestFinished(() => socket.terminate());
  const client = new Client(socket, { token });
  await client.welcome;
  return { socket, client };
}

test("a bad frame ends its own session with a reason, and no other", async () => {
  const server = await startServer({ settings: { userSessions: 2 } });
  const alice = await server.signIn("alice");
  const nestedArrays = Buffer.from("dcffff".repeat(100_000), "hex");
  for (const [frame, code, reason] of [
    ["{}", CLOSE.malformed, "it is text"],
    [Buffer.alloc(0), CLOSE.malformed, "it is empty"],
    [Buffer.from([0xc1]), CLOSE.malformed, "Malformed frame"],
    [encodeMessage({ type: "ping" }).slice(0, -1), CLOSE.malformed, "middle of a value"],
    [nestedArrays, CLOSE.malformed, "more than 16384 values"],
    [encodeMessage([1]), CLOSE.malformed, "a message is a map"],
    [Buffer.alloc(3 * 2 ** 20), CLOSE.tooLarge, "(limit: frameSize)"],
  ]) {
    const { socket, client } = await rawSession(server, alice.token);
    socket.send(frame);
    expect(await client.closed).toMatchObject({ code, message: expect.stringContaining(reason) });
  }
  await expect(alice.request("constructor")).rejects.toThrow("no request of type");
  await expect(alice.request("watch", { computer: "0" })).rejects.toThrow("Bad watch request: computer");

  const stranger = openSocket(server.url);
  stranger.on("open", () => stranger.send(Buffer.alloc(100_000), { fin: false }));
  expect(`${(await once(stranger, "close"))[1]}`).toContain("before hello");

  await server.signIn("alice");
  await expect(server.signIn("alice")).rejects.toThrow("(limit: userSessions)");
  expect(server.log).not.toContain("internal error");
});

test("a client that never signs in, or stops answering, is dropped", async () => {
  const server = await startServer({ settings: { sessionTimeout: 1 } });
  const token = await server.user("add", "player1");
  const mute = once(openSocket(server.url), "close");
  expect((await mute)[0]).toBe(CLOSE.silent);
  // A busy machine can take longer than that second to sign in, which is the first case again.
  const { client } = await eventually(() => rawSession(server, token, { autoPong: false }));
  expect(await client.closed).toMatchObject({ code: CLOSE.silent, message: expect.stringContaining("is silent") });
});

test("a client gives up a server that does not answer its pings, and signs in again", async () => {
  const server = await startServer();
  const timers = new Set();
  const heard = [];
  const session = new ReconnectingClient(
    { token: await server.addUser("player1") },
    {
      dial: () => openSocket(server.url),
      setTimer: (_, callback) => timers.add(callback) && (() => timers.delete(callback)),
      silence: { milliseconds: 3, reason: "silence" },
      lost: ({ message }) => heard.push(message),
      regained: () => heard.push("regained"),
      failed: ({ code }) => heard.push(code),
    },
  );
  await session.open(() => void heard.push("welcome"));
  for (let ping = 0; ping < 4; ping++) for (const fire of [...timers]) timers.delete(fire) && fire();
  await eventually(() => expect(heard).toEqual(["welcome", "silence", "welcome", "regained"]));
  await server.user("reset", "player1");
  await eventually(() => expect(heard.slice(4)).toEqual(["This token was revoked.", CLOSE.unauthorised]));
});

test("a flood is slowed to its user's quota, while others are answered", async () => {
  const server = await startServer();
  const [flooder, bob] = [await server.signIn("flooder", "--messages", "1000"), await server.signIn("bob")];
  let answered = 0;
  flooder.client.on("failure", () => answered++);
  for (let sent = 0; sent < 50_000; sent++) flooder.client.send("open", { channel: 1 });
  await eventually(() => expect(answered).toBeGreaterThan(0));
  expect(await bob.run(await bob.create(), "return 1")).toBe(1);
  // At its quota, all of them would take a quarter of an hour.
  expect(answered).toBeLessThan(25_000);
});

test("a slow viewer skips to the latest screen, and a slow link is dropped", async () => {
  const server = await startServer({
    settings: { userBandwidth: 2 ** 30, sessionBuffer: 4 * 2 ** 20, frameRate: 1000 },
  });
  const alice = await server.signIn("alice");
  const computer = await alice.create();
  const slow = await rawSession(server, alice.token);
  let lastRow = "";
  slow.client.on("screen", ({ rows }) => {
    if (rows[0]?.[0] === 0) lastRow = Buffer.from(rows[0][1]).toString();
  });
  await slow.client.request("watch", { computer });
  await slow.client.request("claim", { key: "the slow one" });
  await slow.client.request("open", { channel: 1 });
  await alice.request("claim", { key: "the quick one" });
  const payload = encodePayload("x".repeat(500_000));
  const shout = () => alice.request("transmit", { channel: 1, replyChannel: 1, payload });

  slow.socket.pause();
  for (let sent = 0; sent < 7; sent++) await shout();
  await alice.run(computer, "for frame = 1, 10 do term.setCursorPos(1, 1) term.write('frame ' .. frame) sleep(0) end");
  slow.socket.resume();
  await eventually(() => expect(lastRow).toContain("frame 10"));

  slow.socket.pause();
  for (let sent = 0; sent < 400 && !server.log.includes("sessionBuffer"); sent++) await shout();
  await eventually(() => expect(server.log).toContain("(limit: sessionBuffer)"));
  slow.socket.resume();
  await slow.client.closed;
  await alice.request("ping");
});
