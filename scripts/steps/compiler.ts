/** Bundles what a compiler thread runs as `dist/compiler.js`: one script, which defines `compiler`. */
import "./fengari.js";
import { build } from "esbuild";

await build({
  entryPoints: ["src/lua/compile/thread.ts"],
  outfile: "dist/compiler.js",
  globalName: "compiler",
  bundle: true,
  // It runs in pages too, but with the parser that never pauses.
  platform: "neutral",
  mainFields: ["module", "main"],
  format: "iife",
  minify: true,
  target: "es2022",
  logLevel: "warning",
});
