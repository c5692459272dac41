import { once } from "node:events";
import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { WebSocketServer } from "ws";
import { moonrack, outcomeOf, startMoonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { openTmux } from "../support/tmux.js";
import { launch, lines } from "./support.js";

/** Records a command, takes its folder away, and checks that the replay prints the same and writes nothing. */
async function recordAndReplay(files, [command, ...args], options = {}) {
  const cwd = temporaryFolder(files);
  const elsewhere = temporaryFolder();
  const file = join(elsewhere, "run.rec");
  const recorded = await moonrack([command, "--record", file, ...args], { cwd, ...options });
  await options.between?.();
  for (const name of readdirSync(cwd)) rmSync(join(cwd, name), { recursive: true });
  expect(await moonrack(["replay", file], { cwd: elsewhere, env: { TZ: "Asia/Tokyo" } })).toEqual(recorded);
  expect([readdirSync(cwd), readdirSync(elsewhere)]).toEqual([[], ["run.rec"]]);
  return { ...recorded, file };
}

test("a replay has the same input, time, random numbers, files and exit status", async () => {
  const source = lines(
    'print(math.random(1e9), os.epoch("utc"), os.date(), read(), require "data")',
    'local n, start = 0, os.epoch("utc")',
    'while os.epoch("utc") - start < 50 do n = n + 1 end',
    "for i = 1, 2 do",
    '  local file = fs.open("log", "a") file.write(n) file.close()',
    '  print(fs.getSize("log"), fs.getFreeSpace(""), io.open("log"):read("a"), #fs.list(""))',
    "end",
    "sleep(0.1)",
    "os.shutdown(3)",
  );
  const files = { "main.lua": source, "data.lua": 'return "from a file"' };
  const { status, stdout } = await recordAndReplay(files, ["run", "--write", "main.lua"], { input: "typed\n" });
  expect([status, stdout]).toEqual([3, expect.stringContaining("typed\tfrom a file")]);
});

test("a replay has the same answers, without the network", async () => {
  const server = createServer((_, response) => response.end(`${Math.random()}`)).listen(0, "127.0.0.1");
  const sockets = new WebSocketServer({ server });
  sockets.on("connection", (socket) => socket.on("message", (text) => socket.send(`${text} ${Math.random()}`)));
  await once(server, "listening");
  const between = () => server.close().closeAllConnections();
  onTestFinished(between);
  const address = `127.0.0.1:${server.address().port}`;
  const source = lines(
    `for i = 1, 20 do print(http.get("http://${address}").readAll()) end`,
    `local socket = http.websocket("ws://${address}")`,
    'socket.send("hello") print(socket.receive(30)) socket.close()',
    'print(pcall(socket.send, "again"))',
  );
  const { stdout } = await recordAndReplay({ "main.lua": source }, ["run", "--http-allow", "127.0.0.1", "main.lua"], {
    between,
  });
  expect(stdout).toMatch(/^(0\.\d+\n){20}hello 0\.\d+\tfalse\nfalse\t.*closed file\n$/);
});

test("busy computers take their turns in the same order, and the yield limit falls in the same place", async () => {
  const computers = [0, 1, 2].map(() => ({ folder: "all", peripherals: { back: { type: "ender_modem" } } }));
  const source = lines(
    'local n, start = 0, os.epoch("utc")',
    'while os.epoch("utc") - start < 200 do n = n + 1 if n % 2000 == 0 then print(n) end end',
    // Slices then end inside natives too.
    `for i = 1, 1000 do load("return " .. i) string.gsub(("ab"):rep(500), "a", "c") end`,
    "if os.getComputerID() == 0 then print(pcall(function() while true do n = n + 1 end end)) print(n) end",
  );
  const files = { "moonrack.json": JSON.stringify({ computers }), "all/startup.lua": source };
  const { stdout } = await recordAndReplay(files, ["run", "--yield-limit", "0.4", "."]);
  expect(stdout).toContain("Too long without yielding");
});

test("a headless run of a world replays, with a reboot and a command computer", async () => {
  const code =
    'if fs.exists("x") then print(math.random(1e9), commands.exec("setblock 0 0 0 stone")) os.shutdown(4) end fs.makeDir("x") os.reboot()';
  const { status } = await recordAndReplay({}, ["--headless", "--world", "w.db", "--command-computer", "--exec", code]);
  expect(status).toBe(4);
});

test("a recording that kill -9 has cut short plays up to that point, and can be debugged", async () => {
  const cwd = temporaryFolder({
    "main.lua": lines("for i = 1, math.huge do", "  print(i, math.random(1e9))", "  sleep(0)", "end"),
  });
  const child = startMoonrack(["run", "--record", "run.rec", "main.lua"], { cwd });
  const outcome = outcomeOf(child);
  child.stdout.on("data", (text) => /^5\t/m.test(text) && child.kill("SIGKILL"));
  const { stdout } = await outcome;
  const file = join(cwd, "run.rec");
  writeFileSync(file, Buffer.concat([readFileSync(file), Buffer.of(200, 0, 0, 0, 1)]));
  const replayed = await moonrack(["replay", file]);
  const common = stdout.split("\n").slice(0, 4).join("\n");
  expect([replayed.stdout.slice(0, common.length), replayed.stderr]).toEqual([
    common,
    expect.stringContaining("was killed"),
  ]);

  rmSync(join(cwd, "main.lua"));
  const editor = await launch(cwd, { recording: "run.rec", stopAtEnd: true });
  expect(await editor.go("configurationDone")).toBe("main.lua:3");
  const [{ source }] = await editor.frames();
  expect((await editor.ask("source", { source })).content).toContain("math.huge");
  await editor.ask("setBreakpoints", { source, breakpoints: [{ line: 2, condition: "i == 2" }] });
  expect([await editor.go("reverseContinue"), await editor.value("i")]).toEqual(["main.lua:2", "2"]);
});

test("--record never overwrites anything else", async () => {
  const cwd = temporaryFolder({ "main.lua": "print(1)" });
  expect((await moonrack(["run", "--record", "main.lua", "main.lua"], { cwd })).stderr).toContain("not a recording");
  expect(readFileSync(join(cwd, "main.lua"), "utf8")).toBe("print(1)");
});

const CHATTER = {
  "moonrack.json": JSON.stringify({
    computers: [0, 1].map(() => ({ folder: "all", peripherals: { back: { type: "ender_modem" } } })),
  }),
  "all/startup.lua": lines(
    'rednet.open("back")',
    "for i = 1, 1000 do",
    '  if os.getComputerID() == 0 then sleep(0.2) rednet.send(1, { n = i, text = "\\27[2J" }, "stock") else rednet.receive() end',
    "end",
  ),
};

test("--trace lists messages with their time, sender, protocol and contents", async () => {
  const cwd = temporaryFolder(CHATTER);
  await moonrack(["run", "--clock", "virtual", "--trace", "trace.txt", "--trace-filter", "rednet -modem", "."], {
    cwd,
  });
  expect(readFileSync(join(cwd, "trace.txt"), "utf8").split("\n").slice(0, 2)).toEqual([
    expect.stringMatching(/^ +0\.\d{3} #0 rednet.send to #1 protocol "stock" \{n = 1, text = "\\027\[2J"\}$/),
    expect.stringMatching(/^ +0\.\d{3} #1 rednet_message from #0 protocol "stock" \{n = 1, /),
  ]);
});

describe.runIf(needs("tmux"))("in a terminal", () => {
  test("the traffic pane can be filtered", async () => {
    const terminal = openTmux({ width: 120, height: 36 });
    terminal.moonrack(temporaryFolder(CHATTER));
    await terminal.find("F3 Menu");
    terminal.press("F3");
    await terminal.find("events and rednet");
    terminal.type("e");
    await terminal.find(" timer ");
    await terminal.find("rednet_message from #0");
    terminal.press("F6");
    terminal.type("rednet_message\n");
    await terminal.gone(" timer ");
    await terminal.find('from #0 protocol "stock"');
  });

  test("a session at the interface is recorded from where it resumed, and plays again", async () => {
    const terminal = openTmux();
    const quit = async () => {
      terminal.press("C-q");
      await terminal.gone("Quit");
      await terminal.find("$");
    };
    terminal.moonrack();
    await terminal.find("> ");
    terminal.type("lua\n");
    await terminal.find("lua>");
    await quit();
    terminal.moonrack("--record", "run.rec");
    await terminal.find("lua>");
    terminal.type('"=" .. math.random(1e8, 1e9)\n');
    const [number] = /=\d{9}/.exec(await terminal.until((screen) => /=\d{9}/.test(screen)));
    await quit();
    expect((await moonrack(["replay", join(terminal.home, "run.rec")])).stdout).toContain(number);
    terminal.moonrack("replay", "run.rec");
    await terminal.find("The recording has ended");
    expect(terminal.screen()).toContain(number);
  });

  test("the screen and keyboard of a program that is being debugged are in the editor's terminal", async () => {
    const terminal = openTmux();
    const files = { "main.lua": lines('print("Name?")', "local name = read()", 'print("Hello " .. name)', "return") };
    const editor = await launch(files, undefined, { client: { supportsRunInTerminalRequest: true } });
    editor.stdout.on("data", (chunk) => {
      const address = /"--screen","([^"]+)"/.exec(chunk)?.[1];
      if (address) terminal.moonrack("debug", "--screen", address);
    });
    await editor.launchRequest({ program: "main.lua" });
    await editor.breakAt("main.lua", 4);
    const stop = editor.go("configurationDone");
    await terminal.find("Name?");
    terminal.type("player1\n");
    await stop;
    await terminal.find("Hello player1");
    await editor.go("stepBack");
    await terminal.gone("Hello");
    expect(terminal.screen()).toContain("player1");
  });
});
