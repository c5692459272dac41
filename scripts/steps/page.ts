/** Bundles the script, the style and the worker of the page that `moonrack html` writes. */
import "./compiler-core.js";
import "./fengari.js";
import { embed } from "../assets.js";
import { bundle, FOR_BROWSERS } from "../bundle.js";

await bundle({
  ...FOR_BROWSERS,
  entryPoints: [
    { in: "src/apps/web/client/page/main.ts", out: "page" },
    { in: "src/apps/web/client/page/worker.ts", out: "page-worker" },
  ],
  outdir: "dist",
  format: "iife",
  minify: true,
  target: ["chrome116", "firefox125", "safari17.4"],
  plugins: [embed({ files: /^/, regex: true })],
});
