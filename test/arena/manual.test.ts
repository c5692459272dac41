import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/index.js";
import { packagePath } from "../../src/node/paths.js";
import { playBots, stock } from "./support.js";

const manual = readFileSync(packagePath("docs/guides/bots.md"), "utf8");
const [firstBot, tally, ...others] = Array.from(manual.matchAll(/```lua\n(.*?)```/gs), ([, source]) => source);

describe.each(ENGINES)("on %s", (engine) => {
  test("the guide's bot wins a fight, and counts its kills", () => {
    expect(others).toEqual([]);
    const options = { engine, strict: true, level: stock("crossfire", ".level"), seconds: 30 };
    const { bots, winner } = playBots([firstBot + tally, ""], options);
    expect(winner).toBe("Mine");
    expect(bots[0].log).toContain("kills:\t1");
  });
});
