/** The library goes through each bundler with no configuration, and the result runs far from the package's folder. */
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { build as esbuild } from "esbuild";
import { build as vite } from "vite";
import { describe, expect, test } from "vitest";
import webpack from "webpack";
import { useBrowser } from "../support/browser.js";
import { temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { answerOf, bundled, project, reporting, run, serve } from "./support.js";

const PROGRAM = `import { createComputer, Sandbox } from "moonrack";
  import { tourComputer, tourSandbox } from "./tour.js";
  ${reporting("Promise.all([tourSandbox({ Sandbox }), tourComputer({ createComputer })])")}`;

const ANSWER = [{ greeting: "hello Café", dumped: 42, long: ["waiting", 5000], restored: "Café", regex: "12" }, "[42]"];

/** Each is told only what to read, where to write and what for. Minifying would add most of a minute. */
const BUNDLERS = {
  esbuild: (root, outdir, platform) =>
    esbuild({ entryPoints: [join(root, "main.js")], bundle: true, outdir, platform }),
  vite: (root, outDir, platform) =>
    vite({
      root,
      logLevel: "error",
      ssr: { noExternal: true },
      build: {
        outDir,
        ssr: platform === "node",
        rollupOptions: { input: join(root, "main.js"), output: { entryFileNames: "main.js" } },
      },
    }),
  async webpack(context, path, platform) {
    const target = platform === "node" ? "node" : "web";
    const stats = await promisify(webpack)({ context, entry: "./main.js", mode: "none", target, output: { path } });
    expect(stats.toString("errors-warnings")).toBe("webpack compiled successfully");
  },
};

async function bundleWith(name, platform) {
  const output = temporaryFolder();
  await BUNDLERS[name](project({ "main.js": PROGRAM }), output, platform);
  return output;
}

test.each(Object.keys(BUNDLERS))("%s bundles it for Node", async (name) => {
  const output = await bundleWith(name, "node");
  // Only Vite writes modules.
  writeFileSync(join(output, "package.json"), JSON.stringify({ type: name === "vite" ? "module" : "commonjs" }));
  expect(JSON.parse(await run(output, process.execPath, "main.js"))).toEqual(ANSWER);
});

describe.runIf(needs("chromium"))("in a browser", () => {
  const browser = useBrowser();

  test.each(Object.keys(BUNDLERS))("%s bundles it for a page", async (name) => {
    const output = await bundleWith(name, "browser");
    const fileAt = (path) =>
      path.endsWith(".js") && existsSync(output + path) ? readFileSync(output + path) : undefined;
    expect(await answerOf(await browser.open(await serve(fileAt)))).toEqual(ANSWER);
  });

  test("it runs in a Web Worker, under a policy that allows only the site's own scripts", async () => {
    const answer =
      'new Promise((done) => (new Worker("/worker.js", { type: "module" }).onmessage = ({ data }) => done(data)))';
    const url = await serve(
      { "/main.js": reporting(answer), "/worker.js": await bundled(PROGRAM) },
      { "content-security-policy": "script-src 'self'" },
    );
    expect(await answerOf(await browser.open(url, { expected: /Content Security Policy/ }))).toEqual(ANSWER);
  });
});
