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

/** Runs one browser for the tests of the enclosing `describe`. */
export function useBrowser(name = "chromium", { webGl = false } = {}) {
  let browser: Browser;
  let openPages = 0;

  beforeAll(async () => {
    browser = await launchBrowser(name, webGl);
  });

  afterAll(() => browser?.close());

  return {
    name,

    /**
     * Opens a page in a profile of its own. The test fails if it throws, or logs an error that `expected` does not
     * match. Chromium logs each violation of a policy as an error, and both log each try to reach a server that is down.
     */
    async open(url, { viewport = {}, downloads = undefined, expected = /^WebSocket|connection to .*ws:/ } = {}) {
      const downloadBehavior = downloads && { policy: "allow", downloadPath: downloads };
      // Firefox would open a second page as a tab, which hides the first and stops it drawing.
      const type = openPages++ > 0 ? "window" : "tab";
      const context = await browser.createBrowserContext({ downloadBehavior });
      const page = await context.newPage({ type });
      page.setDefaultTimeout(PATIENCE_MS);
      await page.setViewport({ width: 1440, height: 860, ...viewport });
      const problems = [];
      page.on("pageerror", (error) => problems.push(error.stack || error.message));
      page.on("console", (message) => message.type() === "error" && problems.push(message.text()));
      onTestFinished(async () => {
        openPages--;
        await context.close();
        expect(problems.filter((problem) => !expected.test(problem))).toEqual([]);
      });
      await page.goto(url);
      return page;
    },
  };
}
