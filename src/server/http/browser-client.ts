/** Serves the browser client, which the build leaves in `dist/web/`. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { etag, RETAINED_304_HEADERS } from "hono/etag";
import { getMimeType } from "hono/utils/mime";
import { packagePath } from "../../node/paths.js";
import type { Routes } from "./routes.js";

/** Only the client's own files may run or style it, and no string can become markup. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join("; ");

/** A browser replaces the headers that it has stored with those of a 304, so that must carry the same policy. */
const keepingPolicy = etag({ retainedHeaders: [...RETAINED_304_HEADERS, "content-security-policy"] });

/** The files of `moonrack types`, from which the editors take their completions. */
const DEFINITIONS = {
  computer: async () => [...(await (await import("../../sandbox/builtin/index.js")).builtInDefinitions()).values()],
  bot: async () => [(await import("../../arena/index.js")).botDefinitions()],
};

export function browserClient({ routes }: { readonly routes: Routes }): void {
  for (const [name, define] of Object.entries(DEFINITIONS)) {
    let files: Promise<string[]> | undefined;
    routes.app.get(`/definitions/${name}`, async ({ json }) => {
      files ??= define();
      return json(await files);
    });
  }
  for (const name of readdirSync(packagePath("dist/web"))) {
    const plain = readFileSync(packagePath("dist/web", name));
    const headers = {
      "content-security-policy": POLICY,
      "content-type": getMimeType(name) ?? "application/octet-stream",
      "cache-control": "no-cache",
      etag: `W/"${createHash("sha256").update(plain).digest("base64url")}"`,
      vary: "Accept-Encoding",
    };
    let compressed: typeof plain | undefined;
    routes.app.get(name === "index.html" ? "/" : `/${name}`, keepingPolicy, ({ req, body }) => {
      if (!req.header("accept-encoding")?.includes("gzip")) return body(plain, 200, headers);
      compressed ??= gzipSync(plain);
      return body(compressed, 200, { ...headers, "content-encoding": "gzip" });
    });
  }
}
