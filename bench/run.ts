/**
 * `npm run bench [-- SUITE [ARG…]]` runs every suite in `bench/suites/`, or the one named.
 * Each is bundled as the product is, and gets a process of its own so that no suite inherits another's heap.
 */
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { cpus } from "node:os";
import { basename, join } from "node:path";
import { bundle } from "../scripts/bundle.js";
import { packagePath } from "../src/node/paths.js";

const suites = readdirSync(packagePath("bench/suites")).map((file) => basename(file, ".ts"));
const [chosen, ...args] = process.argv.slice(2);
if (chosen !== undefined && !suites.includes(chosen)) {
  console.error(`There is no suite named "${chosen}". Choose from: ${suites.join(", ")}.`);
  process.exit(2);
}

console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model ?? "unknown processor"}`);
for (const suite of chosen === undefined ? suites : [chosen]) {
  const outdir = packagePath(".build/bench");
  await bundle({ entryPoints: [packagePath("bench/suites", `${suite}.ts`)], outdir, splitting: true });
  const outfile = join(outdir, `${suite}.js`);
  console.log(`\n## ${suite}\n`);
  const { status } = spawnSync(process.execPath, ["--expose-gc", outfile, ...args], { stdio: "inherit" });
  if (status !== 0) process.exitCode = 1;
}
