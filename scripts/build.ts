/**
 * Builds `dist/`. Every module in `scripts/steps/` runs first. Then come the command, the library and each
 * `src/**\/NAME.worker.ts` for Node, the library for bundlers, `moonrack-sandbox`, and with `--types` the declarations.
 */
import { execSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import type { BuildOptions } from "esbuild";
import { packagePath } from "../src/node/paths.js";
import { embed } from "./assets.js";
import { bundle, FOR_BROWSERS, FOR_NODE_BUNDLES } from "./bundle.js";
import { noticesOf } from "./notices.js";
import { bundleRunCommand, cacheRunCommand } from "./run-command.js";
import { buildSandboxPackage, SANDBOX_FOLDER } from "./sandbox-package.js";

const filesIn = (folder: string): string[] =>
  readdirSync(folder, { recursive: true, encoding: "utf8" }).map((file) => join(folder, file));

process.chdir(packagePath());
for (const folder of ["chunks", "browser", "node"]) rmSync(`dist/${folder}`, { recursive: true, force: true });
mkdirSync(SANDBOX_FOLDER, { recursive: true });

for (const step of filesIn("scripts/steps")) await import(pathToFileURL(step).href);

const SPLIT: BuildOptions = { splitting: true, chunkNames: "chunks/[name]-[hash]" };
const LIBRARY = [
  { in: "src/index.ts", out: "index" },
  { in: "src/apps/debug/attach.ts", out: "debug" },
];
const plugins = [embed({ files: /^/, compiler: true, regex: true })];
const workers = filesIn("src").filter((file) => file.endsWith(".worker.ts"));

const builds = await Promise.all([
  bundle({
    ...SPLIT,
    entryPoints: [
      { in: "src/apps/cli/moonrack.ts", out: "cli" },
      ...LIBRARY,
      ...workers.map((file) => ({ in: file, out: basename(file, ".ts") })),
    ],
    outdir: "dist",
  }),
  bundleRunCommand(),
  bundle({ ...SPLIT, ...FOR_NODE_BUNDLES, entryPoints: LIBRARY, outdir: "dist/node", plugins }),
  bundle({ ...SPLIT, ...FOR_BROWSERS, entryPoints: ["src/index.ts"], outdir: "dist/browser", plugins }),
]);
writeFileSync("dist/NOTICES", noticesOf(builds));
await buildSandboxPackage();
cacheRunCommand();

if (process.argv.includes("--types")) {
  rmSync("dist/types", { recursive: true, force: true });
  execSync("tsc -p tsconfig.types.json", { stdio: "inherit" });
  for (const layer of ["base", "lua", "sandbox"]) {
    cpSync(`dist/types/src/${layer}`, `${SANDBOX_FOLDER}/types/src/${layer}`, { recursive: true });
  }
}
