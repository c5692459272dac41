import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { moonrack, outcomeOf, startMoonrack, temporaryFolder } from "../support/cli.js";

const programIn = (source, files) => join(temporaryFolder({ "main.lua": source, ...files }), "main.lua");

const run = (source, { options = [], args = [], files = {}, ...rest } = {}) =>
  moonrack(["run", ...options, programIn(source, files), ...args], rest);

describe.each(ENGINES)("moonrack run, on %s", (engine) => {
  const options = ["--engine", engine];

  test("a program that holds every file open can still read a line, and its error is shown", async () => {
    const program = `
      local held = {}
      repeat local file = fs.open("main.lua", "r") held[#held + 1] = file until not file
      print(#held, textutils.serialiseJSON { read() })
      error("full")`;
    const { stdout, stderr } = await run(program, { options, input: "typed\n" });
    expect([stdout, stderr.split("\n")[1]]).toEqual(['128\t["typed"]\n', "/main.lua:5: full"]);
  });

  test("a program finds its screen as it left it, though nobody is watching", async () => {
    const program = `
      for line = 1, 30 do print(line) end
      write("end")
      io.stderr:write(term.current().getLine(1):sub(1, 2), " ", table.concat({ term.native().getCursorPos() }, ","))`;
    expect((await run(program, { options })).stderr).toBe("13 4,19");
  });

  test("runs a file as a shell program on a fresh computer, and prints its output unwrapped", async () => {
    const program = `
      print(os.getComputerID(), term.isColour(), shell.getRunningProgram(), multishell.getCount(), require "lib", ...)
      write(("x"):rep(60)) io.write("é\\233\\27[2J\\n")
      local before = term.redirect(window.create(term.current(), 1, 1, 5, 5))
      print("hidden")
      term.redirect(before)
      printError("warning")`;
    const files = { "lib.lua": "return 'lib'", "startup.lua": "print 'startup'" };
    expect(await run(program, { options, files, args: ["a b", "--write"] })).toEqual({
      status: 0,
      stdout: `0\ttrue\tmain.lua\t1\tlib\ta b\t--write\n${"x".repeat(60)}éé←[2J\n`,
      stderr: "warning\n",
    });
  });

  test("fails with the file, the line's text and status 1", async () => {
    const { status, stdout, stderr } = await run("print 'before'\nlocal sum = nil + 1", { options });
    expect([status, stdout]).toEqual([1, "before\n"]);
    expect(stderr).toMatch(/main\.lua:2: attempt to perform arithmetic.*local sum = nil \+ 1/s);
  });

  test("repeats itself with a virtual clock and a seed, and an hour takes no time", async () => {
    const program = "sleep(3600) print(os.clock(), os.epoch('utc'), math.random(1e9), {})";
    const seeded = (seed) => run(program, { options: [...options, "--clock", "virtual", "--seed", seed] });
    const [first, again, other] = await Promise.all(["7", "7", "8"].map(seeded));
    expect(first.stdout).toMatch(/^3600\t/);
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });
});

describe("moonrack run", () => {
  test("types stdin's lines into read, and fails once it waits for more", async () => {
    const long = "y".repeat(10_000);
    const outcome = await run("while true do print('<' .. read() .. '>') end", {
      input: `\ufeff月\r\n\n${long}\nlast`,
    });
    expect(outcome).toMatchObject({ status: 1, stdout: `<月>\n<>\n<${long}>\n<last>\n` });
    expect(outcome.stderr).toContain("input has ended");
  });

  test("takes CR as a line end, and a CRLF that is split between two reads as one", async () => {
    const echo = "while true do print('<' .. read() .. '>') end";
    expect((await run(echo, { input: "one\r\rtwo\r" })).stdout).toBe("<one>\n<>\n<two>\n");

    const child = startMoonrack(["run", programIn(echo)]);
    const outcome = outcomeOf(child);
    child.stdin.write("one\r");
    await once(child.stdout, "data");
    child.stdin.end("\ntwo\r\n");
    expect((await outcome).stdout).toBe("<one>\n<two>\n");
  });

  test("types stdin as keys for a program that pulls events itself", async () => {
    const outcome = await run("print(keys.getName(select(2, os.pullEvent 'key')), os.pullEvent 'char')", {
      input: "Y",
    });
    expect(outcome).toMatchObject({ status: 0, stdout: "y\tchar\tY\n" });
  });

  test("lets timers run while read waits on an open stdin", async () => {
    const program = programIn("print(parallel.waitForAny(read, function() sleep(0.05) end))");
    expect(await outcomeOf(startMoonrack(["run", program]))).toMatchObject({ status: 0, stdout: "2\n" });
  });

  test.each([
    ["os.shutdown(42) print 'after'", [], 42, ""],
    ["os.shutdown(256)", [], 1, ""],
    ["x = = 1", [], 1, "main.lua:1:"],
    ["while true do end", ["--timeout", "0.5"], 124, "Timed out after 0.5 s"],
    ["while true do sleep(1) end", ["--timeout", "0.5", "--clock", "virtual"], 124, "Timed out"],
    [
      "while true do pcall(function() while true do end end) end",
      ["--yield-limit", "0.5", "--set", "yieldGrace=0"],
      1,
      "yieldLimit",
    ],
    ["os.shutdown(7)", ["--yield-limit", "0.001"], 7, ""],
    ["local s = ('x'):rep(2e7)", ["--memory", "8"], 1, "limit: memory"],
    ["for _ = 1, 4100 do os.queueEvent 'x' end", [], 0, "4 events were dropped"],
  ])("%s with %j ends with status %d", async (program, options, status, message) => {
    expect(await run(program, { options })).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
  });

  test.each([
    [["run"], "missing required argument"],
    [["settings", "extra"], "too many arguments"],
    [["run", "absent.lua"], "Cannot read absent.lua: there is no such file"],
    [["run", "--size", "51", "x"], "Write it like 51x19"],
    [["run", "--mount", "data=absent", "x"], "There is no folder absent"],
    [["--set", "memry=1", "run", "x"], 'Did you mean "memory"?'],
    [["--headless", "run", "x"], "--headless does not apply"],
    [["rnu"], 'Did you mean "run"?'],
  ])("%j is bad usage", async (args, message) => {
    expect(await moonrack(args)).toEqual({ status: 2, stdout: "", stderr: expect.stringContaining(message) });
  });

  test("keeps writes in memory unless it is told to write", async () => {
    const [data, fixed] = [temporaryFolder(), temporaryFolder({ note: "fixed" })];
    const program = programIn(`
      for _, path in ipairs { "out", "data/out" } do io.open(path, "w"):write("saved"):close() end
      print(io.open("data/out"):read(), io.open("fixed/note"):read(), fs.isReadOnly("fixed"))`);
    const mounts = ["--mount", `data=${data}`, "--mount-ro", `fixed=${fixed}`];
    const outputs = [join(program, "../out"), join(data, "out")];
    expect((await moonrack(["run", ...mounts, program])).stdout).toBe("saved\tfixed\ttrue\n");
    expect(outputs.map(existsSync)).toEqual([false, false]);
    await moonrack(["run", "--write", ...mounts, program]);
    expect(outputs.map((file) => readFileSync(file, "utf8"))).toEqual(["saved", "saved"]);
  });

  test("finds the program under --root, or runs it from outside without showing its folder", async () => {
    const program = "print(shell.getRunningProgram(), table.concat(fs.list '/', ' '))";
    const root = temporaryFolder({ "bin/é.lua": program });
    expect((await moonrack(["run", "--root", root, join(root, "bin/é.lua")])).stdout).toBe("bin/é.lua\tbin rom\n");
    expect((await run(program, { options: ["--root", root] })).stdout).toMatch(/\tbin rom\n$/);
  });

  test("prints the final screen instead, if asked", async () => {
    const program = "print 'one two three' term.setCursorPos(3, 4) term.write '\\3\\27'";
    expect((await run(program, { options: ["--screen", "--size", "8x5"] })).stdout).toBe("one two\nthree\n\n  ♥←\n");
  });

  test("runs the program again after a reboot, with what it wrote", async () => {
    const program = "if fs.exists 'mark' then print 'second' else fs.makeDir 'mark' os.reboot() end";
    expect(await run(program)).toMatchObject({ status: 0, stdout: "second\n" });
  });

  test("ends quietly when its reader goes away", async () => {
    const child = startMoonrack(["run", programIn("while true do print 'y' end")]);
    const outcome = outcomeOf(child);
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect(await outcome).toMatchObject({ status: 0, stderr: "" });
  });

  test("holds the program up while nobody reads, and can still time out", async () => {
    const program = programIn(`
      local line = ("x"):rep(1000)
      for _ = 1, 2000 do print(line) end
      fs.makeDir "finished"`);
    const [status] = await once(startMoonrack(["run", "--write", "--timeout", "2", program]), "exit");
    expect([status, existsSync(join(program, "../finished"))]).toEqual([124, false]);
  });

  test("attaches devices, and reports what a turtle did", async () => {
    const options = ["--turtle", "--clock", "virtual", "--attach", "right=modem", "--no-http"];
    const program = "print(turtle.digDown(), peripheral.getType 'right', (http.get 'http://localhost/'))";
    const { stdout, stderr } = await run(program, { options });
    expect([stdout, stderr]).toEqual(["true\tmodem\tnil\n", expect.stringMatching(/dug/i)]);
  });
});
