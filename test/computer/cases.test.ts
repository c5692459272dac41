/** Programs that print `ok` on CC:Tweaked. Each stands for a kind of fault that users have met in other emulators. */
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { packagePath } from "../../src/node/paths.js";
import { bootTestComputer } from "../support/computer.js";

const folder = packagePath("test/fixtures/cases");

describe.each(ENGINES)("on %s", (engine) => {
  test.each(readdirSync(folder))("%s prints ok", async (name) => {
    const computer = await bootTestComputer({ engine, files: { [name]: readFileSync(`${folder}/${name}`, "latin1") } });
    const results = await computer.run(`return shell.execute("/${name}")`);
    expect([computer.output.trim(), results]).toEqual(["ok", [true]]);
  });
});
