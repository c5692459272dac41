/** Bundles the browser client as `dist/web/`. The editor is a chunk of its own, which loads when a file is opened. */
import "./compiler-core.js";
import { rmSync } from "node:fs";
import { build } from "esbuild";
import { embed } from "../assets.js";

rmSync("dist/web", { recursive: true, force: true });

await build({
  entryPoints: ["index.html", "icon.svg", "main.ts"].map((file) => `src/apps/web/client/${file}`),
  outdir: "dist/web",
  loader: { ".html": "copy", ".svg": "copy", ".lua": "text" },
  bundle: true,
  splitting: true,
  minify: true,
  format: "esm",
  target: ["chrome116", "firefox125", "safari17.4"],
  // Its content security policy would refuse the compiler's WebAssembly.
  plugins: [embed({ files: /^$/ })],
  logLevel: "warning",
});
