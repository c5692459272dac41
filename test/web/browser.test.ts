/** The browser client. Its tests share a browser and a server, which take longer to start than most of them to run. */
import { describe } from "vitest";
import { BROWSERS, useBrowser } from "../support/browser.js";
import { needs } from "../support/needs.js";
import { useServer } from "../support/server.js";
import { accountTests } from "./client/account.js";
import { arenaTests } from "./client/arena.js";
import { editorTests } from "./client/editor.js";
import { fileTests } from "./client/file.js";
import { playerTests } from "./client/player.js";
import { singlePageTests } from "./client/single-page.js";
import { terminalTests } from "./client/terminal.js";

const PARTS = [accountTests, terminalTests, fileTests, editorTests, playerTests, arenaTests, singlePageTests];

const sharedServer = useServer({ settings: { ladderSeconds: 3, yieldLimit: 0 } });
let address = "";

async function emptyServer() {
  const server = await sharedServer();
  address = server.url;
  return server;
}

for (const name of BROWSERS) {
  describe.runIf(needs(name))(name, () => {
    const browser = { ...useBrowser(name, { reusedAt: () => address }), emptyServer };
    for (const declare of PARTS) declare(browser);
  });
}
