/** The browser client. Its tests are in one suite, since starting a browser takes longer than most of them. */
import { describe } from "vitest";
import { BROWSERS, useBrowser } from "../support/browser.js";
import { needs } from "../support/needs.js";
import { accountTests } from "./client/account.js";
import { arenaTests } from "./client/arena.js";
import { editorTests } from "./client/editor.js";
import { fileTests } from "./client/file.js";
import { terminalTests } from "./client/terminal.js";

for (const name of BROWSERS) {
  describe.runIf(needs(name))(name, () => {
    const browser = useBrowser(name);
    for (const declare of [accountTests, terminalTests, fileTests, editorTests, arenaTests]) declare(browser);
  });
}
