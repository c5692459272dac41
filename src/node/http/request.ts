import { type IncomingMessage, request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { pipeline, type Readable } from "node:stream";
import { constants, createUnzip } from "node:zlib";
import { type Address, type Context, HttpError, type HttpRequest, type HttpResponse } from "../../base/http.js";
import { overLimit } from "../../base/settings/index.js";
import { isSecure, parseRedirect } from "../../computer/http/url.js";
import { headerMap, headerRecord } from "./headers.js";
import { route } from "./route.js";

/** The game does not know 308, and hands it to the program. */
const REDIRECTS = new Set([300, 301, 302, 303, 305, 307]);
/** The game writes the first two itself. A wrong value for the others would let a body pass for a second request. */
const HOSTS_HEADERS = /^(host|connection|content-length|transfer-encoding)$/i;
/** These were meant for one server, and must not follow a redirect to another. */
const PRIVATE_HEADERS = /^(authorization|cookie)$/i;

/** Makes a request, follows its redirects, and reads the whole response. */
export async function performRequest(first: HttpRequest, context: Context): Promise<HttpResponse> {
  let request = first;
  for (let redirects = 0; ; redirects++) {
    const response = await send(request, context);
    const { statusCode = 0, statusMessage = "", headers } = response;
    const mayFollow =
      request.followRedirects && redirects < context.settings.httpRedirects && REDIRECTS.has(statusCode);
    try {
      const next = mayFollow && headers.location !== undefined && parseRedirect(headers.location, request);
      if (!next) {
        const body = await readBody(response, context);
        return { status: statusCode, statusText: statusMessage, headers: headersOf(response, body), body };
      }
      request = redirected(request, statusCode, next);
    } finally {
      response.destroy();
    }
  }
}

function redirected(request: HttpRequest, status: number, to: Address): HttpRequest {
  const isSameServer = to.url.origin === request.url.origin;
  const next = {
    ...request,
    ...to,
    headers: request.headers.filter(([name]) => isSameServer || !PRIVATE_HEADERS.test(name)),
  };
  return status === 303 ? { ...next, method: "GET", body: undefined } : next;
}

async function send({ url, path, method, body, headers }: HttpRequest, context: Context): Promise<IncomingMessage> {
  const lookup = await route(url, context);
  const defaults: [string, string][] = [["Accept-Charset", "UTF-8"]];
  if (body !== undefined) {
    defaults.push(
      ["Content-Type", "application/x-www-form-urlencoded; charset=utf-8"],
      ["Content-Length", `${body.length}`],
    );
  }
  const all = headerRecord(
    headers.filter(([name]) => !HOSTS_HEADERS.test(name)),
    defaults,
  );
  const { signal, settings } = context;
  // Without an agent nothing is pooled or proxied, so the connection goes to the address that was checked.
  const options = { path, method, headers: all, lookup, signal, agent: false, maxHeaderSize: settings.httpHeaders };
  return new Promise((resolve, reject) => {
    const outgoing = (isSecure(url) ? secureRequest : plainRequest)(url, options, (response) => {
      context.progress();
      resolve(response);
    });
    outgoing.on("error", reject).on("close", () => reject(new HttpError("Could not connect")));
    outgoing.on("finish", context.progress);
    outgoing.end(body === undefined ? undefined : Buffer.from(body, "latin1"));
  });
}

const isCompressed = (response: IncomingMessage): boolean =>
  /^(gzip|x-gzip|deflate)$/i.test(response.headers["content-encoding"] ?? "");

async function readBody(response: IncomingMessage, context: Context): Promise<string> {
  // The flush mode accepts an empty body, which is what a HEAD request gets.
  const unzip = () => createUnzip({ finishFlush: constants.Z_SYNC_FLUSH });
  const source: Readable = isCompressed(response) ? pipeline(response, unzip(), () => {}) : response;
  // One buffer that doubles, because a server that sends a byte at a time would make a list of parts enormous.
  let buffer = Buffer.alloc(0);
  let length = 0;
  for await (const part of source as AsyncIterable<Buffer>) {
    const { httpDownload } = context.settings;
    if (length + part.length > httpDownload) throw new HttpError(overLimit("Response is too large", "httpDownload"));
    if (length + part.length > buffer.length) {
      const size = Math.min(Math.max(length + part.length, 2 * buffer.length), httpDownload);
      context.hold(size - buffer.length);
      buffer = Buffer.concat([buffer], size);
    }
    length += part.copy(buffer, length);
    context.progress();
  }
  return buffer.toString("latin1", 0, length);
}

/** They describe the body as the program gets it, and include any that came after it. */
function headersOf(response: IncomingMessage, body: string): Map<string, string> {
  const headers = headerMap([...response.rawHeaders, ...response.rawTrailers]);
  for (const name of headers.keys()) {
    if (isCompressed(response) && /^content-(encoding|length)$/i.test(name)) headers.delete(name);
    else if (/^content-length$/i.test(name)) headers.set(name, `${body.length}`);
  }
  return headers;
}
