/** The example game, built by its own script on the packed `moonrack-sandbox`, and played in Chromium. */
import { execFile } from "node:child_process";
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, extname, join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { useBrowser } from "../support/browser.js";
import { chord, poll, press, read, shows } from "../support/page.js";

const EXAMPLE = packagePath("examples/prospectors");
const STARTER = readFileSync(join(EXAMPLE, "lua/starter.lua"), "utf8");
const TYPES = { ".html": "text/html", ".css": "text/css", ".js": "text/javascript" };

const browser = useBrowser();
const folder = mkdtempSync(join(tmpdir(), "prospectors-"));
const server = createServer(({ url }, response) => {
  const file = url === "/" ? "index.html" : url;
  response.writeHead(200, { "content-type": TYPES[extname(file)] }).end(readFileSync(join(folder, file)));
});

beforeAll(async () => {
  const modules = packagePath("node_modules");
  // The editor and the bundler are the repository's own, so that no registry is needed.
  const env = { ...process.env, NODE_PATH: modules, PATH: join(modules, ".bin") + delimiter + process.env.PATH };
  const run = (program, ...args) => promisify(execFile)(program, args, { cwd: folder, env });
  cpSync(EXAMPLE, folder, { recursive: true, filter: (path) => !/prospectors.(node_modules|dist)/.test(path) });
  const { stdout } = await run("npm", "pack", "--silent", packagePath("dist/sandbox"));
  mkdirSync(join(folder, "node_modules/moonrack-sandbox"), { recursive: true });
  await run("tar", "xzf", stdout.trim(), "--strip-components=1", "-C", "node_modules/moonrack-sandbox");
  await run("npm", "run", "build");
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
});

afterAll(() => {
  server.close().closeAllConnections();
  rmSync(folder, { recursive: true });
});

async function open(speed) {
  const page = await browser.open(`http://127.0.0.1:${server.address().port}/`);
  await shows(page, "Press Run");
  await page.select("#speed", speed);
  return page;
}

async function runScript(page, text) {
  await page.click(".cm-content");
  await chord(page, "Control", "a");
  await page.keyboard.sendCharacter(text);
  await chord(page, "Control", "Enter");
}

test("the starter loses, its first hint wins, a rewound match ends alike, and progress is kept", async () => {
  const page = await open("10000");
  await press(page, "Run");
  await shows(page, "Rookie wins");

  await runScript(page, STARTER.replace("cargo >= 1", "cargo >= 3"));
  await shows(page, "You win");
  const verdict = await read(page, "#banner");
  await page.select("#speed", "1");
  const clock = await page.$eval("#rewind", async (button) => {
    button.click();
    await new Promise(requestAnimationFrame);
    return document.getElementById("clock").textContent;
  });
  expect(clock).not.toBe("0:00");
  await page.select("#speed", "10000");
  await poll(() => read(page, "#banner")).toBe(verdict);

  await page.reload();
  await shows(page, "cargo >= 3");
  expect([await read(page, "#Rookie"), await read(page, "#rival", "value")]).toEqual([
    expect.stringContaining("★"),
    "Trader",
  ]);
});

test("a mistake is shown at its line, and neither an endless loop nor the fog can be got round", async () => {
  const page = await open("10000");
  await runScript(page, "function onTick()\n  drones()[1]:moveTo('<b>')\nend");
  await shows(page, "you.lua:2: bad argument #1 (Enemy|point expected, got string)");
  expect(await read(page, ".cm-lintRange-error")).toContain("drones");

  await runScript(
    page,
    `local scout, seen = drones()[1]
    function onTick()
      seen = seen or enemies()[1]
      scout:moveTo(seen and home() or { x = 800, y = 300 })
      if seen and not isValid(seen) then
        print("<b>", pcall(function() return seen.x end))
        while true do end
      end
    end`,
  );
  await shows(page, /<b>\s+false.*attempt to use an Enemy that was lost from sight 1 tick ago/);
  await shows(page, "Rookie wins");
  expect(await read(page, "#fuel", "value")).toBeGreaterThan(0.9);
});

test("the tutorial quotes the game as it is", () => {
  const tutorial = readFileSync(packagePath("docs/tutorials/game.md"), "utf8");
  const quotes = [...tutorial.matchAll(/^```js\n\/\/ (src\/\w+\.js)\n(.*?)^```/gms)];
  const unindented = (text) => text.replace(/^ +/gm, "");
  expect(quotes.length).toBeGreaterThan(5);
  for (const [, file, code] of quotes)
    expect(unindented(readFileSync(join(EXAMPLE, file), "utf8"))).toContain(unindented(code));
});
