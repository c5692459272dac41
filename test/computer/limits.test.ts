import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { beforeAll, describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { packagePath } from "../../src/node/paths.js";
import { bootTestComputer } from "../support/computer.js";
import { GREEDY_SCRIPTS } from "./greedy-scripts.js";

const CASES = Object.entries(GREEDY_SCRIPTS).flatMap(([limit, scripts]) =>
  Object.keys(scripts).map((name) => [name, limit]),
);

const PATIENCE_MS = 240_000;

describe.each(ENGINES)("on %s", (engine) => {
  const results = {};

  beforeAll(async () => {
    const args = [
      "--import",
      "tsx",
      "--import",
      "./test/support/lua-as-text.mjs",
      "test/computer/greedy-host.ts",
      engine,
    ];
    const { stdout } = await promisify(execFile)(process.execPath, args, { cwd: packagePath(), timeout: PATIENCE_MS });
    Object.assign(results, JSON.parse(stdout));
  }, PATIENCE_MS);

  test.each(CASES)("%s is stopped by %s, and the neighbour and the process carry on", (name, limit) => {
    const { message, longestWait, peakMib } = results[name];
    expect(message).toContain(`limit: ${limit}`);
    // The fuel that the script used between an event for the neighbour and its answer.
    expect(longestWait).toBeLessThan(20_000_000);
    expect(peakMib).toBeLessThan(600);
  });

  test("names that are special in JavaScript are ordinary keys, events and peripherals", async () => {
    const computer = await bootTestComputer({ engine });
    const program = `
      os.queueEvent("__proto__", { __proto__ = 1, constructor = 2 })
      local _, copy = os.pullEvent("__proto__")
      return copy.__proto__, copy.constructor, copy.toString, os.constructor, peripheral.isPresent("__proto__")`;
    expect(await computer.run(program)).toEqual([1, 2, undefined, undefined, false]);
  });
});
