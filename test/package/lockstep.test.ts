/** One seeded match, with a save in the middle, gives the same bytes on every runtime. */
import { beforeAll, describe, expect, test } from "vitest";
import { Sandbox } from "../../src/index.js";
import { BROWSERS, useBrowser } from "../support/browser.js";
import { findProgram, needs } from "../support/needs.js";
import { playMatch } from "./programs/match.js";
import { answerOf, bundled, project, reporting, run, serve } from "./support.js";

const programFor = (name) =>
  `import { Sandbox } from "${name}"; import { playMatch } from "./match.js"; ${reporting("playMatch(Sandbox)")}`;

let expected: Awaited<ReturnType<typeof playMatch>>;

beforeAll(async () => {
  expected = await playMatch(Sandbox);
});

test("the match has moves, pauses and saves to compare", () => {
  expect(expected.moves.length).toBeGreaterThan(8);
  expect(expected.ticks.join()).toContain("paused");
  expect(new Set(expected.saves).size).toBe(4);
});

for (const [runtime, ...args] of [["node"], ["bun"], ["deno", "run", "--quiet"]]) {
  test.runIf(needs(runtime)).each(["moonrack", "moonrack-sandbox"])(`%s in ${runtime}`, async (name) => {
    const folder = project({ "main.js": programFor(name) });
    expect(JSON.parse(await run(folder, findProgram(runtime), ...args, "main.js"))).toEqual(expected);
  });
}

for (const name of BROWSERS) {
  describe.runIf(needs(name))(name, () => {
    const browser = useBrowser(name);

    test("moonrack-sandbox in a page", async () => {
      const url = await serve({ "/main.js": await bundled(programFor("moonrack-sandbox")) });
      expect(await answerOf(await browser.open(url))).toEqual(expected);
    });

    test("moonrack in a page that allows neither eval nor a worker", async () => {
      const url = await serve(
        { "/main.js": await bundled(programFor("moonrack")) },
        { "content-security-policy": "script-src 'self'" },
      );
      expect(await answerOf(await browser.open(url, { expected: /Content.Security.Policy/ }))).toEqual(expected);
    });
  });
}
