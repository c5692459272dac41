import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { needs } from "../support/needs.js";
import { openTmux } from "../support/tmux.js";

async function startEditing(terminal, ...args) {
  terminal.moonrack(...args);
  await terminal.find("CraftOS");
  await terminal.find("> ");
  terminal.type("edit letter\n");
  await terminal.find("Ln 1");
  terminal.type("Dear reader");
  await terminal.find("Dear reader");
}

const untilShell = (terminal) => terminal.until((screen) => /^\$\s*$/m.test(screen));

async function quit(terminal) {
  terminal.press("C-q");
  await untilShell(terminal);
}

describe.runIf(needs("tmux"))("the terminal interface", () => {
  test("a project keeps its turtle when a program changes, and applies an edit to moonrack.json", async () => {
    const terminal = openTmux();
    const folder = join(terminal.home, "project");
    mkdirSync(folder);
    const describeTurtle = (fuel) =>
      writeFileSync(
        join(folder, "moonrack.json"),
        JSON.stringify({ computers: [{ kind: "turtle", folder: ".", fuel }] }),
      );
    async function climb(name, fuelAfter) {
      writeFileSync(join(folder, "startup.lua"), `turtle.up() print("${name}", turtle.getFuelLevel())`);
      terminal.moonrack("project");
      await terminal.find(`${name} ${fuelAfter}`);
      await quit(terminal);
    }
    describeTurtle(50);
    await climb("first", 49);
    await climb("second", 48);
    describeTurtle(90);
    await climb("third", 89);
  });

  test("resumes with unsaved text in the editor, after Ctrl+Q and after a signal, unless --fresh", async () => {
    const terminal = openTmux();
    await startEditing(terminal);
    await quit(terminal);
    terminal.moonrack();
    await terminal.find("Dear reader");
    terminal.type(", hello");
    await terminal.find("Dear reader, hello");
    const shell = terminal.state("#{pane_pid}");
    process.kill(Number(execFileSync("pgrep", ["-P", shell])), "SIGTERM");
    await untilShell(terminal);
    terminal.moonrack();
    await terminal.find("Dear reader, hello");
    await quit(terminal);
    terminal.moonrack("--fresh");
    await terminal.find("CraftOS");
  });

  test("boots for --exec, and resumes that boot without it", async () => {
    const terminal = openTmux();
    await startEditing(terminal);
    await quit(terminal);
    terminal.moonrack("--exec", "write('name' .. '?') print('hello ' .. read())");
    await terminal.find("name?");
    await quit(terminal);
    terminal.moonrack();
    await terminal.find("name?");
    terminal.type("Ada\n");
    await terminal.find(/hello Ada.*\n.*> /);
  });

  test("resumes on a folder without leaving anything in it, and reboots once the folder has been edited", async () => {
    const terminal = openTmux();
    const folder = join(terminal.home, "disk");
    mkdirSync(folder);
    await startEditing(terminal, folder);
    await quit(terminal);
    terminal.moonrack(folder);
    await terminal.find("Dear reader");
    await quit(terminal);
    expect(readdirSync(folder)).toEqual([]);
    writeFileSync(join(folder, "startup.lua"), "print('a new startup')");
    terminal.moonrack(folder);
    await terminal.find("a new startup");
    await terminal.find("its folder changed");
  });
});
