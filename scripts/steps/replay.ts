/** Bundles the replay player alone, as `dist/replay.js` and `dist/replay.css`, for pages that carry it inline. */
import { build } from "esbuild";

await build({
  entryPoints: [{ in: "src/apps/web/client/replay/standalone.ts", out: "replay" }],
  outdir: "dist",
  bundle: true,
  minify: true,
  target: ["chrome114", "firefox125", "safari17"],
  logLevel: "warning",
});
