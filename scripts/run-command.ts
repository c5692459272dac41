/**
 * `dist/run.cjs`: all of `moonrack run` as one script, for which V8 can keep compiled code. Finding and compiling it
 * as modules takes several times as long as a short program does.
 */
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { BuildResult, Plugin } from "esbuild";
import { bundle, manifest } from "./bundle.js";

const SCRIPT = "dist/run.cjs";

/** The installed packages that every run needs. */
const TAKEN_IN = ["commander", "eventemitter3", "fastest-levenshtein", "p-limit"];

const IMPORTED = Object.keys(manifest.dependencies).filter((name) => !TAKEN_IN.includes(name));

/** `require` would give some packages' other builds, with other exports, so each is reached through a module of ours. */
const asModules: Plugin = {
  name: "as-modules",
  setup(bundler) {
    const filter = new RegExp(`^(${IMPORTED.join("|")})(/|$)`);
    bundler.onResolve({ filter }, ({ path }) => ({ path, namespace: "package" }));
    bundler.onResolve({ filter: /^/, namespace: "package" }, ({ path }) => ({ path, external: true }));
    bundler.onLoad({ filter: /^/, namespace: "package" }, ({ path }) => {
      const file = `dist/packages/${path.replaceAll("/", "+")}.js`;
      mkdirSync("dist/packages", { recursive: true });
      writeFileSync(file, `import * as all from "${path}"; export * from "${path}"; export default all.default;\n`);
      // The script is given the `require` of `bin/moonrack`.
      return { contents: `export * from "../${file}"; export default require("../${file}").default;` };
    });
  },
};

export const bundleRunCommand = (): Promise<BuildResult> =>
  bundle({
    entryPoints: ["src/apps/cli/run-main.ts"],
    outfile: SCRIPT,
    format: "cjs",
    external: [],
    plugins: [asModules],
    supported: { "dynamic-import": false },
    // `bin/moonrack` makes the script the body of a function with this parameter.
    define: { "import.meta.url": "scriptUrl" },
    minifyWhitespace: true,
    lineLimit: 500,
  });

/** A run leaves the compiled code behind if there is none. */
export function cacheRunCommand(): void {
  // One wide character in a regular expression would make V8 keep the whole script at two bytes a character.
  const asEscape = (wide: string): string => `\\u${wide.charCodeAt(0).toString(16).padStart(4, "0")}`;
  writeFileSync(SCRIPT, readFileSync(SCRIPT, "utf8").replace(/[\u0080-\uffff]/g, asEscape));
  rmSync("dist/run.cache", { force: true });
  const folder = mkdtempSync(join(tmpdir(), "moonrack-build-"));
  writeFileSync(join(folder, "hello.lua"), "print(1)");
  execFileSync(process.execPath, ["bin/moonrack", "run", join(folder, "hello.lua")]);
  rmSync(folder, { recursive: true });
}
