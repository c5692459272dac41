/** A replay as one HTML file that needs nothing else. */
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Replay } from "../../arena/index.js";
import { packagePath } from "../../node/paths.js";

const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

export function replayPage(replay: Replay): string {
  const [script, style] = ["js", "css"].map((kind) => readFileSync(packagePath(`dist/replay.${kind}`), "utf8"));
  // What bots wrote appears only in this JSON, and without a `<` it cannot end the element that holds it.
  const data = JSON.stringify(replay).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${hashOf(script)}; style-src ${hashOf(style)}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Moonrack replay</title>
<style>${style}</style>
<body>
<script type="application/json" id="replay">${data}</script>
<script>${script}</script>
</body>
</html>
`;
}
