import { once } from "node:events";
import { connect, createServer } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { attachDebugger } from "../../src/apps/debug/attach.js";
import { Sandbox } from "../../src/index.js";
import { startMoonrack } from "../support/cli.js";
import { Editor, lines } from "./support.js";

const BOT = lines(
  "local ticks = 0",
  "function think()",
  "  ticks = ticks + 1",
  "  return each(function()",
  "    return ticks",
  "  end)",
  "end",
);

/** A game that ticks a bot, and an editor on a socket to it. */
async function attach(options) {
  const game = { moves: 0, results: [] };
  const box = new Sandbox({
    globals: { move: () => ++game.moves, getMoves: () => game.moves },
    prelude: 'local secret = "the answer" function each(f) local result = f(#secret) return result end',
  });
  box.load(BOT, "bot.lua");
  const server = createServer((socket) => {
    game.attachment = attachDebugger(box, socket, options);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const timer = setInterval(() => game.results.push(box.tick("think").value), 2);
  const socket = connect(server.address().port, "127.0.0.1");
  onTestFinished(() => {
    clearInterval(timer);
    socket.destroy();
    server.close();
  });
  const editor = new Editor(socket, socket, "/home/player1");
  await editor.initializeRequest();
  await editor.attachRequest({});
  return { editor, game };
}

test("a player sees only what their script can reach, and the game goes on", async () => {
  const { editor, game } = await attach({ onlyReads: (name) => name.startsWith("get") });
  await editor.breakAt("bot.lua", 5);
  expect(await editor.go("configurationDone")).toBe("bot.lua:5");
  expect(game.attachment.isStopped).toBe(true);
  expect(await editor.stack()).toEqual(["function at line 4 bot.lua:5"]);
  expect(await editor.evaluate("each")).toMatchObject({ result: "function (built in)", variablesReference: 0 });
  expect([await editor.value("secret"), await editor.value("getMoves()")]).toEqual(["nil", "0"]);
  await expect(editor.value("move()")).rejects.toThrow("would change");
  await expect(editor.value("ticks = 0", { context: "repl" })).rejects.toThrow("not change anything");
  await expect(editor.ask("source", { source: { path: import.meta.filename } })).rejects.toThrow("not to be had");
  await expect(editor.launchRequest({ program: import.meta.filename })).rejects.toThrow('"attach"');
  await expect(editor.stepBackRequest({ threadId: 1 })).rejects.toThrow("cannot go backwards");

  const ticks = Number(await editor.value("ticks"));
  expect([await editor.go("continue"), await editor.value("ticks")]).toEqual(["bot.lua:5", `${ticks + 1}`]);
  await editor.disconnectRequest();
  await expect.poll(() => game.results.at(-1), { timeout: 60_000 }).toBeGreaterThan(ticks + 2);
  expect(game.moves).toBe(0);
});

test("a condition cannot hold the game up, and a game may let its players change things", async () => {
  const { editor } = await attach({ mayChange: true });
  await editor.breakAt("bot.lua", { line: 3, condition: "(function() while true do end end)()" });
  await editor.go("configurationDone");
  expect(editor.output).toContain("limit: evaluationFuel");
  await editor.evaluate("ticks = -5", { context: "repl" });
  expect([await editor.go("next"), await editor.value("ticks")]).toEqual(["bot.lua:4", "-4"]);
});

test("--port serves editors on loopback, and no web page", async () => {
  const [banner] = await once(startMoonrack(["debug", "--port", "0"]).stdout, "data");
  const port = Number(/127\.0\.0\.1:(\d+)/.exec(banner)[1]);
  const page = connect(port, "127.0.0.1").setEncoding("utf8");
  const request = JSON.stringify({ seq: 1, type: "request", command: "initialize" });
  page.write(`POST / HTTP/1.1\r\nContent-Length: ${request.length}\r\n\r\n${request}`);
  expect((await page.toArray()).join("")).not.toContain("supportsStepBack");
  const socket = connect(port, "127.0.0.1");
  expect((await new Editor(socket, socket).initializeRequest()).body.supportsStepBack).toBe(true);
  socket.destroy();
});
