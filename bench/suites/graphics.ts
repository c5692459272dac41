/** How many frames a second reach a browser's canvas from a server, when a program redraws all 306 by 171 pixels. */
import { spawn } from "node:child_process";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { type Browser, connect, defaultArgs } from "puppeteer-core";
import { findProgram } from "../../test/support/needs.js";
import { printTable } from "../report.js";
import { BenchServer, install } from "../server/harness.js";

const WARM_UP_MS = 3000;
const MEASURED_MS = 8000;

/** Every pixel changes in every frame. */
const PROGRAM = `
  term.setGraphicsMode(2)
  for index = 0, 255 do term.setPaletteColour(index, index / 255, 1 - index / 255, 0.5) end
  local ramp, lines = "", {}
  for index = 0, 1023 do ramp = ramp .. string.char(index % 256) end
  for frame = 1, math.huge do
    for y = 1, 171 do lines[y] = ramp:sub((frame + y) % 256 + 1):sub(1, 306) end
    term.drawPixels(0, 0, lines)
    sleep(0)
  end`;

/** Runs in the page. Answers how many of its frames painted the canvas, and how many it had. */
const COUNT_FRAMES = `new Promise((resolve) => {
  const { prototype } = CanvasRenderingContext2D;
  const { putImageData } = prototype;
  const counts = [0, 0];
  const start = performance.now() + ${WARM_UP_MS};
  prototype.putImageData = function (...args) {
    if (performance.now() >= start) counts[0]++;
    putImageData.apply(this, args);
  };
  requestAnimationFrame(function next(now) {
    if (now >= start) counts[1]++;
    if (now < start + ${MEASURED_MS}) requestAnimationFrame(next);
    else resolve(counts);
  });
})`;

/** Puppeteer would start it in a session of its own, which does not share this process's priority. */
async function openBrowser(program: string, folder: string): Promise<Browser> {
  const args = ["--no-proxy-server", "--disable-gpu", "--remote-debugging-port=0"];
  // Chromium's sandbox refuses to start as root.
  if (process.getuid?.() === 0) args.push("--no-sandbox");
  const child = spawn(program, await defaultArgs({ args, userDataDir: folder }), {
    stdio: ["ignore", "ignore", "pipe"],
  });
  for await (const line of createInterface(child.stderr)) {
    const [browserWSEndpoint] = /ws:\/\/\S+/.exec(line) ?? [];
    if (browserWSEndpoint) return connect({ browserWSEndpoint }).finally(() => child.stderr.resume());
  }
  throw new Error("Chromium did not start.");
}

async function measure(program: string): Promise<void> {
  // At 20 ticks a second the program would have to spin, and take a core from the browser.
  const server = await BenchServer.start(["--workers", "1", "--set", "timerStep=0.01"]);
  const browser = await openBrowser(program, join(server.folder, "browser"));
  try {
    const user = await server.addUser("painter", 1);
    const page = await browser.newPage();
    await page.setViewport({ width: 1440, height: 860 });
    await page.goto(`${server.url}/#token=${user.token}`);
    await page.locator(".computer-card a").click();
    await page.waitForSelector(".console canvas");
    const rates = async (): Promise<string[]> =>
      ((await page.evaluate(COUNT_FRAMES)) as number[]).map((count) => ((1000 * count) / MEASURED_MS).toFixed(1));
    const idle = await rates();
    await install(user, user.computers[0], PROGRAM);
    printTable([
      ["Screen", "Frames drawn a second", "The browser's own rate"],
      ["At the prompt", ...idle],
      ["Redrawn in full", ...(await rates())],
    ]);
    user.client.close();
  } finally {
    await browser.close();
    server.admin.close();
    await server.close();
  }
}

const chromium = findProgram("chromium");
if (chromium) await measure(chromium);
else console.log("Chromium is not installed.");
