/** Pages that are one file, and need nothing else. */

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { packagePath } from "../../node/paths.js";
import type { PageContents } from "./page-contents.js";

/** How a policy names an inline script or style. */
export const hashOf = (text: string): string => `'sha256-${createHash("sha256").update(text).digest("base64")}'`;

export const built = (file: string): string => readFileSync(packagePath("dist", file), "utf8");

const packed = (id: string, text: string): string =>
  `<script type="text/plain" id="${id}">${gzipSync(text, { level: 9 }).toString("base64")}</script>`;

/** The page that runs a site. Its worker shares its policy, and translates Lua with `eval`. */
export function sitePage(contents: PageContents): string {
  const [script, style] = [built("page.js"), built("page.css")];
  const reach = contents.settings.httpEnabled ? "http: https: ws: wss:" : "'none'";
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src ${hashOf(script)} 'unsafe-eval'; style-src ${hashOf(style)}; worker-src blob:; img-src data:; connect-src ${reach}">
<meta name="viewport" content="width=device-width, initial-scale=1, interactive-widget=resizes-content">
<title>${contents.title.replace(/[<&]/g, (character) => `&#${character.charCodeAt(0)};`)}</title>
<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(built("web/icon.svg"))}">
<style>${style}</style>
<body>
<noscript>This page needs JavaScript.</noscript>
<div id="toasts" role="status"></div>
${packed("contents", JSON.stringify(contents))}
${packed("worker", `/*!\n${built("NOTICES").replaceAll("*/", "")}*/\n${built("page-worker.js")}`)}
<script>${script}</script>
</body>
</html>
`;
}
