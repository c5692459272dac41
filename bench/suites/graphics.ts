/** How many frames a second reach a browser's canvas from a server, when a program redraws all 306 by 171 pixels. */
import { launch } from "puppeteer-core";
import { findProgram } from "../../test/support/needs.js";
import { printTable } from "../report.js";
import { BenchServer, install } from "../server/harness.js";

const WARM_UP_MS = 3000;
const MEASURED_MS = 8000;

/** Every pixel changes in every frame. Timers tick 20 times a second, so it spins as programs for CraftOS-PC do. */
const PROGRAM = `
  term.setGraphicsMode(2)
  for index = 0, 255 do term.setPaletteColour(index, index / 255, 1 - index / 255, 0.5) end
  local ramp, lines = "", {}
  for index = 0, 1023 do ramp = ramp .. string.char(index % 256) end
  for frame = 1, math.huge do
    for y = 1, 171 do lines[y] = ramp:sub((frame + y) % 256 + 1):sub(1, 306) end
    term.drawPixels(0, 0, lines)
    os.queueEvent("frame")
    os.pullEvent("frame")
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

async function measure(executablePath: string): Promise<void> {
  const server = await BenchServer.start(["--workers", "1"]);
  const args = ["--disable-background-networking", "--no-proxy-server", "--disable-gpu"];
  // Chromium's sandbox refuses to start as root.
  const browser = await launch({ executablePath, args: process.getuid?.() === 0 ? [...args, "--no-sandbox"] : args });
  try {
    const user = await server.addUser("painter", 1);
    const page = await browser.newPage();
    await page.setViewport({ width: 1440, height: 860 });
    await page.goto(`${server.url}/#token=${user.token}`);
    await page.locator(".computer-card a").click();
    await page.waitForSelector(".console canvas");
    await install(user, user.computers[0], PROGRAM);
    const counts = (await page.evaluate(COUNT_FRAMES)) as number[];
    const rates = counts.map((count) => ((1000 * count) / MEASURED_MS).toFixed(1));
    printTable([["Frames drawn a second", "The browser's own rate"], rates]);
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
