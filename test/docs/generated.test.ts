import { beforeAll, expect, test } from "vitest";
import { generatedPages } from "../../scripts/docs/pages.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import * as library from "../../src/index.js";
import { packagePath } from "../../src/node/paths.js";

let pages: Record<string, string>;
beforeAll(() => {
  pages = generatedPages();
}, 120_000);

test("the generated pages are as `npm run docs` writes them", async () => {
  for (const [name, text] of Object.entries(pages)) {
    await expect(text).toMatchFileSnapshot(packagePath(`docs/reference/${name}.md`));
  }
});

test("they have every setting and every export", () => {
  for (const name of Object.keys(DEFAULT_SETTINGS)) expect(pages.settings).toContain(`- \`${name}\` (`);
  for (const name of Object.keys(library)) expect(pages.library).toMatch(new RegExp(`^## ${name}\\b`, "m"));
});
