import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { moonrack, startMoonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { openTmux } from "../support/tmux.js";

const peripherals = { back: { type: "modem" } };

const projectOf = (main, worker, files) =>
  temporaryFolder({
    "moonrack.json": JSON.stringify({
      computers: [
        { folder: "main", label: "Main", peripherals },
        { folder: "worker", label: "Pümp", peripherals },
      ],
    }),
    "main/startup.lua": main,
    "worker/startup.lua": worker,
    ...files,
  });

const run = (folder, ...options) => moonrack(["run", "--clock", "virtual", ...options, folder], { input: "typed\n" });

describe("moonrack run FOLDER", () => {
  test("marks the other computers' lines, outlives the first, and ends when nothing more can happen", async () => {
    const folder = projectOf(
      'rednet.open("back") print(read(), multishell ~= nil, rednet.receive()) os.shutdown()',
      'rednet.open("back") sleep(1) rednet.send(0, "hi") sleep(60) write("a") print("b\\nc") write("d") rednet.receive()',
    );
    const stdout = "typed\ttrue\t1\thi\tnil\n[1] ab\n[1] c\n[1] d\n";
    expect(await run(folder)).toEqual({ status: 0, stdout, stderr: "" });
  });

  test("does not wait for rednet to forget its messages, but does for a later timer", async () => {
    const sender = 'rednet.open("back") sleep(0.1) rednet.send(0, "hi")';
    const receive = 'rednet.open("back") print((select(2, rednet.receive())))';
    const report = "while true do print((os.pullEvent())) end";
    expect(await run(projectOf(`${receive} ${report}`, sender))).toMatchObject({ status: 0, stdout: "hi\n" });
    const { stdout } = await run(projectOf(`${receive} os.startTimer(30) ${report}`, sender));
    expect(stdout).toBe("hi\ntimer\ntimer\n");
  });

  test("ends at once with the status that the first computer gives, and shows its screen", async () => {
    const folder = projectOf('term.write("drawn") sleep(5) os.shutdown(3)', "while true do print(1) sleep(1) end");
    expect(await run(folder, "--screen")).toEqual({ status: 3, stdout: "drawn\n", stderr: "" });
  });

  test("resumes every computer from a checkpoint", async () => {
    const folder = projectOf(
      'rednet.open("back") repeat until rednet.lookup("pump", "one") print("waiting") rednet.send(1, read(), "order")',
      'rednet.open("back") rednet.host("pump", "one") local since = "before" print(since, (select(2, rednet.receive("order"))))',
    );
    const checkpoint = join(temporaryFolder(), "project.checkpoint");
    const child = startMoonrack(["run", "--checkpoint", checkpoint, folder]);
    await new Promise((resolve) => child.stdout.once("data", resolve));
    child.kill("SIGTERM");
    expect(await new Promise((resolve) => child.on("close", resolve))).toBe(143);
    expect(await run(folder, "--checkpoint", checkpoint)).toMatchObject({ status: 0, stdout: "[1] before\ttyped\n" });
    expect(existsSync(checkpoint)).toBe(false);
  });

  test("says what a folder without a project lacks", async () => {
    const { status, stderr } = await run(temporaryFolder());
    expect([status, stderr]).toEqual([2, expect.stringContaining("without a moonrack.json")]);
  });
});

describe("an uncaught error on any computer", () => {
  test.each([
    ["startup", 'sleep(1) error("jammed", 0)', "jammed"],
    ["a startup that does not compile", "x = = 1", "unexpected symbol"],
    ["a tab", 'shell.openTab("jam")', "jam.lua:1: jammed"],
    ["a computer that is switched off", "while true do pcall(function() while true do end end) end", "Too long"],
  ])("fails a run: %s", async (_, worker, message) => {
    const folder = projectOf('sleep(5) print("main ran on")', worker, { "worker/jam.lua": 'error("jammed")' });
    const { status, stdout, stderr } = await run(folder, "--yield-limit", "0.5", "--set", "yieldGrace=0.1");
    expect([status, stdout]).toEqual([1, "main ran on\n"]);
    expect(stderr).toMatch(new RegExp(`Computer 1 \\(Pümp\\) failed: .*${message}`));
  });

  test("fails --headless, but one that a program has handled does not", async () => {
    const files = { "worker/jam.lua": 'error("jammed")' };
    const headless = (worker) => moonrack(["--headless", "--clock", "virtual", projectOf("sleep(5)", worker, files)]);
    expect(await headless('error("jammed")')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("Computer 1"),
    });
    expect(await headless('if not shell.run("jam") then error() end')).toMatchObject({ status: 0, stderr: "" });
  });

  test("restarts that computer at the next save, under --watch", async () => {
    const folder = projectOf('print("main started")', 'error("jammed")');
    const child = startMoonrack(["run", "--watch", folder]);
    let printed = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (printed += text));
    const see = (text) => vi.waitFor(() => expect(printed).toContain(text), { timeout: 60_000 });
    await see("failed: /startup.lua:1: jammed");
    writeFileSync(join(folder, "worker/startup.lua"), 'print("mended")');
    await see("[1] mended");
    expect(printed.match(/main started/g)).toHaveLength(1);
  });
});

test("moonrack test starts the project for each spec file, and blames an error on the test that was running", async () => {
  const worker = `rednet.open("back")
    for count = 1, math.huge do
      local from, order = rednet.receive()
      print("order " .. count)
      assert(order ~= "jam", "jammed")
      rednet.send(from, count)
    end`;
  const cwd = projectOf('print("main started")', worker, {
    "main/own_spec.lua": `it("runs in place of its computer's startup", function()
      rednet.open("back") rednet.send(computers["Pümp"].id, "pump")
      expect({ os.getComputerLabel(), (select(2, rednet.receive())) }).toEqual { "Main", 1 }
    end)`,
    "spec/all_spec.lua": `rednet.open("back")
      it("looks on", function()
        computers.Main.waitFor("main started")
        rednet.send(1, "pump")
        computers["Pümp"].waitFor("order 1")
        expect(function() return computers.Mian end).toFail("The labels are Main, Pümp")
      end)
      it("jams", function() rednet.send(1, "jam") sleep(1) end)
      it("starts another", function() startComputer { run = "missing" } end)`,
  });
  const { status, stdout } = await moonrack(["test"], { cwd });
  expect(stdout).toMatch(/✓ runs in place.*✓ looks on\n {2}✗ jams\n +Computer 1 \(Pümp\) failed: [^\n]*jammed/s);
  expect(stdout).toMatch(/✗ starts another\n +Computer 3 failed: No such program: missing/);
  expect(status).toBe(1);
});

describe.runIf(needs("tmux"))("on a terminal", () => {
  test("run names the files that it wrote only in memory", async () => {
    const terminal = openTmux({ width: 120 });
    const source = 'io.open("out/report.txt", "w"):close() io.open("scratch", "w"):close() fs.delete("scratch")';
    terminal.moonrack("run", join(temporaryFolder({ "job.lua": source }), "job.lua"));
    await terminal.find("Written only in memory: out/report.txt. Use --write");
  });
});
