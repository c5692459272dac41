/** What it costs to embed: making a sandbox, and calls in both directions beside wasmoon's, in Node and in Chromium. */
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { launch } from "puppeteer-core";
import { ENGINES, type EngineName, Sandbox } from "../../src/index.js";
import { packagePath } from "../../src/node/paths.js";
import { compareCalls } from "../calls.js";
import { printTable } from "../report.js";

const SANDBOXES = 1000;

function cpuMs(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

function heapBytes(): number {
  globalThis.gc?.();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function creation(engine: EngineName): string[] {
  const before = heapBytes();
  const sandboxes: Sandbox[] = [];
  const start = cpuMs();
  while (sandboxes.length < SANDBOXES) sandboxes.push(new Sandbox({ engine }));
  const ms = cpuMs() - start;
  const kibibytes = (heapBytes() - before) / 1024 / sandboxes.length;
  return [engine, (ms / SANDBOXES).toFixed(3), kibibytes.toFixed(1)];
}

printTable([["A bare sandbox", "ms (target: 1)", "KiB (target: 50)"], ...ENGINES.map(creation)]);

printTable(await compareCalls(ENGINES, cpuMs));

/** With the built `moonrack-sandbox`. */
async function inChromium(executablePath: string): Promise<string[][]> {
  const { outputFiles } = await build({
    entryPoints: [packagePath("bench/calls.ts")],
    bundle: true,
    write: false,
    globalName: "calls",
    external: ["module", "url"],
    plugins: [
      {
        name: "built sandbox",
        setup: (bundler) =>
          bundler.onResolve({ filter: /src.sandbox.index/ }, () => ({ path: packagePath("dist/sandbox/index.js") })),
      },
    ],
  });
  const wasm = readFileSync(packagePath("node_modules/wasmoon/dist/glue.wasm"), "base64");
  const args = ["--disable-background-networking", ...(process.getuid?.() === 0 ? ["--no-sandbox"] : [])];
  const browser = await launch({ executablePath, args, protocolTimeout: 0 });
  try {
    const page = await browser.newPage();
    // Wasmoon works out addresses from that of its page, so the page needs one.
    await page.goto(pathToFileURL(packagePath(".build/bench")).href);
    await page.addScriptTag({ content: outputFiles[0].text });
    const session = await page.createCDPSession();
    await session.send("Performance.enable");
    await page.exposeFunction("cpuMs", async () => {
      const { metrics } = await session.send("Performance.getMetrics");
      return 1000 * (metrics.find(({ name }) => name === "ProcessTime")?.value ?? Number.NaN);
    });
    const wasmUrl = `data:application/octet-stream;base64,${wasm}`;
    return (await page.evaluate(`calls.compareCalls(["jit"], cpuMs, "${wasmUrl}")`)) as string[][];
  } finally {
    await browser.close();
  }
}

const chromium = (process.env.PATH ?? "")
  .split(delimiter)
  .map((folder) => join(folder, "chromium"))
  .find(existsSync);
if (chromium === undefined) console.log("There is no chromium on PATH, so the calls were not timed in a page.");
else {
  console.log("In Chromium:\n");
  printTable(await inChromium(chromium));
}
