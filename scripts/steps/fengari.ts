/**
 * Bundles a private copy of Fengari's virtual machine as `dist/fengari.js`, with the patches of `scripts/fengari/`.
 * A host application's own Fengari is untouched.
 */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";
import { interpreterPatches } from "../fengari/interpreter.js";
import { DROPPED_FILES, valuePatches } from "../fengari/values.js";

const PATCH_SETS = [valuePatches, interpreterPatches];

const ENTRY = `
  export { adjust_top, luaD_checkstack, luaD_precall } from "./ldo.js";
  export { luaF_close, luaF_findupval } from "./lfunc.js";
  export { TValue } from "./lobject.js";
  export { CIST_TAIL, lua_newstate, lua_newthread } from "./lstate.js";
  export { luaV_execute } from "./lvm.js";
`;

const sources = dirname(createRequire(import.meta.url).resolve("fengari"));

function patched(path: string): string {
  const file = basename(path);
  if (DROPPED_FILES.includes(file)) return "module.exports = {};";
  const patches = PATCH_SETS.flatMap((set) => set[file] ?? []);
  try {
    return patches.reduce((text, patch) => patch(text), readFileSync(path, "utf8"));
  } catch (cause) {
    throw new Error(`Fengari's ${file} has changed: ${(cause as Error).message}`, { cause });
  }
}

await build({
  stdin: { contents: ENTRY, resolveDir: sources },
  outfile: "dist/fengari.js",
  bundle: true,
  format: "esm",
  // Browsers run it too.
  platform: "neutral",
  target: "node20",
  define: { process: "undefined" },
  minifySyntax: true,
  minifyWhitespace: true,
  lineLimit: 500,
  banner: {
    js: `// @ts-nocheck\n/*! Fengari, modified for Moonrack.\n\n${readFileSync(join(sources, "../LICENSE"), "utf8")}*/`,
  },
  logLevel: "warning",
  plugins: [
    {
      name: "patches",
      setup: (bundler) => bundler.onLoad({ filter: /\.js$/ }, ({ path }) => ({ contents: patched(path) })),
    },
  ],
});
