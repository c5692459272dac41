import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { packagePath } from "../../src/node/paths.js";

/** A folder with these files in it, which is removed when the test ends. */
export function temporaryFolder(files = {}, atEnd = onTestFinished) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "moonrack-")));
  atEnd(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  return folder;
}

/** Starts the built command with a home folder of its own. It is ended with the test, if it has not ended by then. */
export function startMoonrack(args, { cwd, env, nodeOptions = [], atEnd = onTestFinished } = {}) {
  const home = temporaryFolder({}, atEnd);
  const child = spawn(process.execPath, [...nodeOptions, packagePath("bin/moonrack"), ...args], {
    cwd: cwd ?? home,
    env: { ...process.env, HOME: home, XDG_DATA_HOME: home, ...env },
  });
  child.stdin.on("error", () => {});
  atEnd(() => void child.kill("SIGKILL"));
  return child;
}

/** What a process prints, and its exit status. */
export function outcomeOf(child) {
  const printed = { stdout: "", stderr: "" };
  for (const name of Object.keys(printed)) {
    child[name].setEncoding("utf8").on("data", (text) => {
      printed[name] += text;
    });
  }
  return new Promise((resolve) => child.on("close", (status) => resolve({ status, ...printed })));
}

/** Runs the built command to its end, with `input` as all of its stdin. */
export function moonrack(args, { input = "", ...options } = {}) {
  const child = startMoonrack(args, options);
  child.stdin.end(input);
  return outcomeOf(child);
}
