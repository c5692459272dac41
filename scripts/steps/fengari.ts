/**
 * Bundles a private copy of Fengari's core as `dist/fengari.js`, with the patches of `scripts/fengari/`.
 * A host application's own Fengari is untouched.
 */

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";
import { frontEndPatches } from "../fengari/front-end.js";
import { frontEndSpeedPatches } from "../fengari/front-end-speed.js";
import { interpreterPatches } from "../fengari/interpreter.js";
import { parserOnlyPatches } from "../fengari/parser-only.js";
import type { PatchSet } from "../fengari/patch.js";
import { pausingPatches } from "../fengari/pausing.js";
import { quickTokenPatches } from "../fengari/quick-tokens.js";
import { DROPPED_FILES, valuePatches } from "../fengari/values.js";

const PATCH_SETS = [valuePatches, frontEndPatches, quickTokenPatches, frontEndSpeedPatches, interpreterPatches];

const ENTRY = `
  export { luaY_parser } from "./lparser.js";
  export { adjust_top, luaD_checkstack, luaD_precall } from "./ldo.js";
  export { luaF_close, luaF_findupval } from "./lfunc.js";
  export { TValue } from "./lobject.js";
  export { CIST_TAIL, lua_newstate, lua_newthread } from "./lstate.js";
  export { luaV_execute } from "./lvm.js";
`;

const sources = dirname(createRequire(import.meta.url).resolve("fengari"));

function patched(path: string, sets: readonly PatchSet[]): string {
  const file = basename(path);
  if (DROPPED_FILES.includes(file)) return "module.exports = {};";
  const patches = sets.flatMap((set) => set[file] ?? []);
  try {
    return patches.reduce((text, patch) => patch(text), readFileSync(path, "utf8"));
  } catch (cause) {
    throw new Error(`Fengari's ${file} has changed: ${(cause as Error).message}`, { cause });
  }
}

const bundle = (outfile: string, sets: readonly PatchSet[], external: string[] = []) =>
  build({
    stdin: { contents: ENTRY, resolveDir: sources },
    outfile,
    bundle: true,
    external,
    format: "esm",
    // Browsers run it too.
    platform: "neutral",
    target: "node20",
    alias: { "moonrack:bytes": "./src/base/bytes.ts" },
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
        setup: (bundler) => bundler.onLoad({ filter: /\.js$/ }, ({ path }) => ({ contents: patched(path, sets) })),
      },
    ],
  });

/** The last two are only ever bundled again, and then share this with the rest. */
const SHARED = ["@exodus/bytes/*"];

await Promise.all([
  bundle("dist/fengari.js", PATCH_SETS),
  bundle("dist/fengari-pausing.js", [...PATCH_SETS, pausingPatches], SHARED),
  bundle("dist/fengari-parser.js", [...PATCH_SETS, pausingPatches, parserOnlyPatches], SHARED),
]);
