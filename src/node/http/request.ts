import { type IncomingMessage, request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { pipeline, type Readable } from "node:stream";
import { constants, createUnzip } from "node:zlib";
import { type Context, HttpError, type HttpRequest, type HttpResponse } from "../../base/http.js";
import { overLimit } from "../../base/settings/index.js";
import { isSecure, parseRedirect } from "../../computer/http/url.js";
import { headerRecord, route } from "./route.js";

const REDIRECTS = new Set([301, 302, 303, 307, 308]);
/** These are the host's to write: a wrong one would let a body pass for a second request. */
const FRAMING_HEADERS = /^(content-length|transfer-encoding)$/i;
/** These were meant for one server, and must not follow a redirect to another. */
const PRIVATE_HEADERS = /^(authorization|cookie|host)$/i;

/** Makes a request, follows its redirects, and reads the whole response. */
export async function performRequest(first: HttpRequest, context: Context): Promise<HttpResponse> {
  let request = first;
  for (let redirects = 0; ; redirects++) {
    const response = await send(request, context);
    const { statusCode = 0, statusMessage = "", headers } = response;
    try {
      if (!request.followRedirects || !REDIRECTS.has(statusCode) || headers.location === undefined) {
        const body = await readBody(response, context);
        return { status: statusCode, statusText: statusMessage, headers: headersOf(response), body };
      }
    } finally {
      response.destroy();
    }
    if (redirects >= context.settings.httpRedirects) {
      throw new HttpError(overLimit("Too many redirects", "httpRedirects"));
    }
    request = redirected(request, statusCode, headers.location);
  }
}

function redirected(request: HttpRequest, status: number, location: string): HttpRequest {
  const url = parseRedirect(location, request.url);
  const headers = request.headers.filter(([name]) => url.origin === request.url.origin || !PRIVATE_HEADERS.test(name));
  return status === 303 ? { ...request, url, headers, method: "GET", body: undefined } : { ...request, url, headers };
}

async function send({ url, method, body, headers }: HttpRequest, context: Context): Promise<IncomingMessage> {
  const lookup = await route(url, context);
  const all = headerRecord([
    ["Accept-Charset", "UTF-8"],
    ...(body === undefined
      ? []
      : ([
          ["Content-Type", "application/x-www-form-urlencoded; charset=utf-8"],
          ["Content-Length", String(body.length)],
        ] as const)),
    ...headers.filter(([name]) => !FRAMING_HEADERS.test(name)),
  ]);
  const { signal, settings } = context;
  // Without an agent nothing is pooled or proxied, so the connection goes to the address that was checked.
  const options = { method, headers: all, lookup, signal, agent: false, maxHeaderSize: settings.httpHeaders };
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

/** Names keep the server's spelling, and repeated headers are joined with commas. */
function headersOf(response: IncomingMessage): Map<string, string> {
  const headers = new Map<string, string>();
  for (let index = 0; index < response.rawHeaders.length; index += 2) {
    const [name = "", value = ""] = response.rawHeaders.slice(index, index + 2);
    if (isCompressed(response) && /^content-(encoding|length)$/i.test(name)) continue;
    headers.set(name, headers.has(name) ? `${headers.get(name)},${value}` : value);
  }
  return headers;
}
