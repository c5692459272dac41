/** A replay as one HTML file that needs nothing else. */

import type { Replay } from "../../arena/index.js";
import { built, hashOf } from "./single-page.js";

export function replayPage(replay: Replay): string {
  const [script, style] = [built("replay.js"), built("replay.css")];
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
