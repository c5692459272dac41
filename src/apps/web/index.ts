/** Serves the browser client, which the build leaves in `dist/web/`. */
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { extname } from "node:path";
import { gzipSync } from "node:zlib";
import { packagePath } from "../../node/paths.js";
import type { Extension } from "../../server/extensions.js";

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

const CONTENT_TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".svg": "image/svg+xml",
};

/** One of the client's files, held in memory. */
class Asset {
  private readonly tag: string;
  private compressed: Buffer | undefined;

  constructor(
    private readonly contentType: string,
    private readonly body: Buffer,
  ) {
    this.tag = `W/"${createHash("sha256").update(body).digest("base64url")}"`;
  }

  send(request: IncomingMessage, response: ServerResponse): void {
    response.setHeader("Content-Security-Policy", POLICY);
    response.setHeader("Content-Type", this.contentType);
    response.setHeader("Cache-Control", "no-cache");
    response.setHeader("ETag", this.tag);
    response.setHeader("Vary", "Accept-Encoding");
    if (request.headers["if-none-match"] === this.tag) {
      response.writeHead(304).end();
    } else if (request.headers["accept-encoding"]?.includes("gzip")) {
      this.compressed ??= gzipSync(this.body);
      response.writeHead(200, { "Content-Encoding": "gzip" }).end(this.compressed);
    } else response.end(this.body);
  }
}

export const browserClient: Extension = ({ routes }) => {
  for (const name of readdirSync(packagePath("dist/web"))) {
    const asset = new Asset(CONTENT_TYPES[extname(name)], readFileSync(packagePath("dist/web", name)));
    routes.add("GET", name === "index.html" ? "/" : `/${name}`, ({ request, response }) =>
      asset.send(request, response),
    );
  }
};
