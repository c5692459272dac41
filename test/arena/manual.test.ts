import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/index.js";
import { packagePath } from "../../src/node/paths.js";
import { playBots, stock } from "./support.js";

const manual = readFileSync(packagePath("docs/guides/bots.md"), "utf8");
const [firstBot, secondBot, ...others] = Array.from(manual.matchAll(/```lua\n(.*?)```/gs), ([, source]) => source);

describe.each(ENGINES)("on %s", (engine) => {
  test("the tutorial's bots win fights, and the second beats the first", () => {
    expect(others).toEqual([]);
    const options = { engine, strict: true, level: stock("crossfire", ".level"), seconds: 30 };
    const against = playBots([firstBot, ""], options).winner;
    const { bots, winner } = playBots([firstBot, secondBot], options);
    expect([against, winner]).toEqual(["Mine", "b"]);
    expect(bots[1].log).toContain("kills:\t1");
  });
});
