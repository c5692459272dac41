import { type Browser, launch } from "puppeteer-core";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { findProgram } from "./needs.js";
import { PATIENCE_MS } from "./page.js";

/** By the names of their programs. */
export const BROWSERS = ["chromium", "firefox-esr"] as const;

const OPTIONS = {
  chromium: {
    browser: "chrome",
    args: [
      ...["--disable-background-networking", "--no-proxy-server", "--disable-gpu", "--disable-software-rasterizer"],
      // Each of these starts a process for a window's own controls, or to have one in stock.
      "--disable-features=SpareRendererForSitePerProcess,PreloadTopChromeWebUI,WebUIOmniboxPopup,WebUIOmniboxAimPopup",
      // Chromium's sandbox refuses to start as root.
      ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
    ],
  },
  "firefox-esr": {
    browser: "firefox",
    extraPrefsFirefox: {
      "network.proxy.type": 0,
      // Its own delay, on top of the client's, grows to a minute while a server restarts.
      "network.websocket.delay-failed-reconnects": false,
      // As on a phone, and in headless Chromium, a scroll bar takes no room.
      "ui.useOverlayScrollbars": 1,
      // Starting a process for each page would take much of a test's time.
      "dom.ipc.processCount": 1,
      "dom.ipc.keepProcessesAlive.web": 1,
      "dom.ipc.processPrelaunch.enabled": false,
    },
  },
};

/** Chromium draws WebGL on the CPU, which makes it slower to start. */
const withWebGl = (args) => [
  ...args.filter((arg) => !/^--disable-(gpu|software)/.test(arg)),
  "--use-angle=swiftshader",
  "--enable-unsafe-swiftshader",
];

const launchBrowser = (name, webGl): Promise<Browser> =>
  launch({
    ...OPTIONS[name],
    ...(webGl && { args: withWebGl(OPTIONS[name].args) }),
    executablePath: findProgram(name),
    timeout: 2 * PATIENCE_MS,
  });

/** Makes a page's profile as good as new. The icon is of the same origin, and runs nothing that could store more. */
async function wipe(page) {
  for (const tab of await page.browserContext().pages()) if (tab !== page) await tab.close();
  await page.goto(new URL("/icon.svg", page.url()).href);
  await page.evaluate(() => {
    localStorage.clear();
    sessionStorage.clear();
  });
}

/**
 * Runs one browser for the tests of the enclosing `describe`. A new profile costs more than most tests do, so one that
 * was at `reusedAt()`, the address of a server that stays, is wiped and used again.
 */
export function useBrowser(name = "chromium", { webGl = false, reusedAt = () => undefined } = {}) {
  let browser: Browser;
  let pageCount = 0;
  const spares = [];

  async function newPage(downloads) {
    const downloadBehavior = downloads && { policy: "allow", downloadPath: downloads };
    const context = await browser.createBrowserContext({ downloadBehavior });
    // Firefox would open a second page as a tab, which hides the first and stops it drawing.
    return context.newPage({ type: pageCount++ > 0 ? "window" : "tab" });
  }

  beforeAll(async () => {
    browser = await launchBrowser(name, webGl);
  });

  afterAll(() => browser?.close());

  return {
    name,

    /**
     * Opens a page in an empty profile. The test fails if it throws, or logs an error that `expected` does not match.
     * Chromium logs each violation of a policy as an error, and both log each try to reach a server that is down.
     */
    async open(url, { viewport = {}, downloads = undefined, expected = /^WebSocket|connection to .*ws:/ } = {}) {
      const page = (!downloads && spares.pop()) || (await newPage(downloads));
      page.setDefaultTimeout(PATIENCE_MS);
      await page.setViewport({ width: 1440, height: 860, ...viewport });
      const problems = [];
      page.on("pageerror", (error) => problems.push(error.stack || error.message));
      page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
      onTestFinished(async ({ task }) => {
        page.removeAllListeners("pageerror").removeAllListeners("console");
        if (new URL(url).origin === reusedAt() && !viewport.isMobile && task.result.state === "pass") {
          await wipe(page);
          spares.push(page);
        } else await page.browserContext().close();
        expect(problems.filter((problem) => !expected.test(problem))).toEqual([]);
      });
      await page.bringToFront();
      await page.goto(url);
      return page;
    },
  };
}
