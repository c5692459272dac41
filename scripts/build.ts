/**
 * Builds `dist/`: the command, the library, and each `src/**\/NAME.worker.ts` as `dist/NAME.worker.js`.
 * Every module in `scripts/steps/` runs first. With `--types` it also writes the type declarations.
 */
import { execSync } from "node:child_process";
import { existsSync, readdirSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { packagePath } from "../src/node/paths.js";
import { bundle } from "./bundle.js";

const filesIn = (folder: string): string[] =>
  existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: "utf8" }).map((f) => join(folder, f)) : [];

process.chdir(packagePath());
rmSync("dist/chunks", { recursive: true, force: true });

for (const step of filesIn("scripts/steps").filter((file) => file.endsWith(".ts"))) {
  await import(pathToFileURL(step).href);
}

const workers = filesIn("src").filter((file) => file.endsWith(".worker.ts"));
await bundle({
  entryPoints: [
    { in: "src/apps/cli/main.ts", out: "cli" },
    { in: "src/index.ts", out: "index" },
    ...workers.map((file) => ({ in: file, out: basename(file, ".ts") })),
  ].filter((entry) => existsSync(entry.in)),
  outdir: "dist",
  chunkNames: "chunks/[name]-[hash]",
  splitting: true,
});

if (process.argv.includes("--types")) {
  execSync("tsc --declaration --emitDeclarationOnly --noCheck --stripInternal --outDir dist/types", {
    stdio: "inherit",
  });
}
