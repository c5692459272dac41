import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";

test("`moonrack run` replaces compiled code that V8 will not take, and leaves good code alone", () => {
  const copy = mkdtempSync(join(tmpdir(), "moonrack-start-"));
  onTestFinished(() => rmSync(copy, { recursive: true }));
  for (const path of ["package.json", "bin", "dist/run.cjs", "dist/rom.bin"]) {
    cpSync(packagePath(path), join(copy, path), { recursive: true });
  }
  for (const path of ["rom", "computers", "node_modules"]) symlinkSync(packagePath(path), join(copy, path));
  const [cache, program] = [join(copy, "dist/run.cache"), join(copy, "sum.lua")];
  writeFileSync(program, "print(1 + 2)");
  const run = () => execFileSync(process.execPath, [join(copy, "bin/moonrack"), "run", program], { encoding: "utf8" });

  writeFileSync(cache, "from another version of Node");
  expect(run()).toBe("3\n");
  expect(readFileSync(cache).length).toBeGreaterThan(100_000);
  const made = statSync(cache).ino;
  expect(run()).toBe("3\n");
  expect(statSync(cache).ino).toBe(made);
});
