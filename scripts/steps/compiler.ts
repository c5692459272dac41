/** Bundles what a compiler thread runs as `dist/compiler.js`: one script, which defines `compiler`. */
import "./compiler-core.js";
import { build } from "esbuild";
import { embed } from "../assets.js";

await build({
  entryPoints: ["src/lua/compile/thread.ts"],
  outfile: "dist/compiler.js",
  globalName: "compiler",
  bundle: true,
  // It runs in pages too.
  platform: "neutral",
  mainFields: ["module", "main"],
  format: "iife",
  minify: true,
  target: "es2022",
  plugins: [embed({ files: /\.wasm$/ })],
  logLevel: "warning",
});
