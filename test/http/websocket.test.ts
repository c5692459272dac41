import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { WebSocketServer } from "ws";
import { ENGINES } from "../../src/lua/index.js";
import { online, serve } from "./support.js";

function echo(socket) {
  socket.on("message", (data, binary) => {
    if (`${data}` === "close") socket.close(4000, "as asked");
    else socket.send(`${data}` === "big" ? "x".repeat(2000) : data, { binary });
  });
}

describe.each(ENGINES)("on %s", (engine) => {
  async function setUp(settings, onConnection = echo) {
    const site = await serve();
    const sockets = new WebSocketServer({ server: site.server, path: "/" }).on("connection", onConnection);
    const computer = await online(engine, settings);
    const start = `local url = "ws://site.test:${site.port}" local socket = assert(http.websocket(url))`;
    return { sockets, computer, run: (source) => computer.run(`${start} ${source}`) };
  }

  test("text and binary messages come back, and a timeout passes only if none does", async () => {
    const { run } = await setUp();
    expect(
      await run(`
        socket.send("caf\\195\\169") socket.send("\\0\\255", true)
        return { socket.receive(30) }, { socket.receive() }, socket.receive(0.05)`),
    ).toEqual([["caf\xc3\xa9", false], ["\0\xff", true], undefined, "Timed out"]);
  });

  test("a receive says why the socket closed, and the handshake's headers and path are as sent", async () => {
    const { run, sockets } = await setUp();
    sockets.on("headers", (headers, request) => headers.push(`X-Seen: ${request.url}`, "X-Seen: too"));
    expect(
      await run(`
        socket = http.websocket(url .. "/?it's")
        socket.send("close")
        return select(2, socket.receive()), socket.getResponseHeaders()["X-Seen"]`),
    ).toEqual(["as asked", "/?it's,too"]);
  });

  test("a greeting sent at once is not missed", async () => {
    const { run } = await setUp({}, (socket) => socket.send("welcome"));
    expect(await run("return socket.receive()")).toEqual(["welcome", false]);
  });

  test("the server's close comes with its reason and code, and ends the handle", async () => {
    const { run } = await setUp();
    expect(
      await run(`
        socket.send("close")
        local _, _, reason, code = os.pullEvent("websocket_closed")
        return reason, code, pcall(socket.send, "more")`),
    ).toEqual(["as asked", 4000, false, "test:4: attempt to use a closed file"]);
  });

  test("a message that is too large is refused in either direction", async () => {
    const { run } = await setUp({ httpWebsocketMessage: 1000 });
    const message = "Message is too large";
    expect(
      await run(`
        local _, why = pcall(socket.send, ("x"):rep(1001))
        socket.send("big")
        return why, select(3, os.pullEvent("websocket_closed"))`),
    ).toEqual([`test:2: ${message}`, message, 1009]);
  });

  test("closing a socket, or failing to open one, frees its place", async () => {
    const { run } = await setUp({ httpWebsockets: 1 });
    expect(
      await run(`
        local _, full = pcall(http.websocket, url)
        socket.close()
        local _, refused = http.websocket(url .. "/elsewhere")
        return full, refused, type(http.websocket(url))`),
    ).toEqual([expect.stringContaining("Too many websockets already open"), expect.stringContaining("400"), "table"]);
  });

  test("messages that the server will not read count as memory", async () => {
    const { run } = await setUp({ memory: 8 }, (socket) => socket.pause());
    await expect(run(`local text = ("x"):rep(1e5) while true do socket.send(text) end`)).rejects.toThrow(/memory/);
  });

  test("shutting down closes the socket", async () => {
    const { run, computer, sockets } = await setUp();
    await run("");
    computer.computer.shutdown();
    expect((await once([...sockets.clients][0], "close"))[0]).toBe(1000);
  });
});
