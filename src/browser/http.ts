/**
 * The platform's `Network`, on `fetch` and `WebSocket`. A page cannot look a name up or see where a redirect leads
 * before it goes there, so the rules judge what is written in the URL, and the browser's own rules do the rest.
 */
import { decodeUtf8, encodeUtf8, fromLatin1, toLatin1 } from "../base/bytes.js";
import { type Context, HttpError, type Network, Socket, type SocketListener } from "../base/http.js";
import { overLimit } from "../base/settings/index.js";
import { HttpRules, writtenAddress } from "../computer/http/rules.js";
import { hostOf, portOf } from "../computer/http/url.js";

export const check: Network["check"] = async (url, { settings }) => {
  const host = hostOf(url);
  if (!new HttpRules(settings).permits(host, writtenAddress(host), portOf(url))) {
    throw new HttpError(`Domain not permitted (the httpAllow setting allows it: ${host})`);
  }
};

export const request: Network["request"] = async ({ url, method, headers, body, followRedirects }, context) => {
  await check(url, context);
  const sent = new Headers(body === undefined ? {} : { "Content-Type": "application/x-www-form-urlencoded" });
  // The browser names itself, and a header of our own would make it ask the server's leave first.
  for (const [name, value] of headers) if (name.toLowerCase() !== "user-agent") sent.set(name, value);
  const response = await fetch(url, {
    method,
    headers: sent,
    body: body === undefined ? undefined : fromLatin1(body),
    redirect: followRedirects ? "follow" : "error",
    // A script must not act as the person who has the page open.
    credentials: "omit",
    referrerPolicy: "no-referrer",
    signal: context.signal,
  });
  const reader = response.body?.getReader();
  try {
    await check(new URL(response.url), context);
    const { status, statusText } = response;
    return {
      status,
      statusText,
      headers: new Map(response.headers),
      body: reader ? await readAll(reader, context) : "",
    };
  } finally {
    reader?.cancel().catch(() => {});
  }
};

async function readAll(reader: ReadableStreamDefaultReader<Uint8Array>, context: Context): Promise<string> {
  let body = "";
  for (let part = await reader.read(); !part.done; part = await reader.read()) {
    if (body.length + part.value.length > context.settings.httpDownload) {
      throw new HttpError(overLimit("Response is too large", "httpDownload"));
    }
    context.hold(part.value.length);
    context.progress();
    body += toLatin1(part.value);
  }
  return body;
}

class OpenSocket extends Socket {
  constructor(
    private readonly socket: WebSocket,
    listener: SocketListener,
    longestMessage: number,
  ) {
    // A browser does not show the headers.
    super(listener, new Map());
    socket.binaryType = "arraybuffer";
    socket.onmessage = ({ data }) => {
      const bytes = typeof data === "string" ? encodeUtf8(data) : toLatin1(new Uint8Array(data));
      if (bytes.length > longestMessage) this.refuseMessage();
      else if (this.isOpen) listener.message(bytes, typeof data !== "string");
    };
    socket.onclose = ({ code, reason }) => this.end(code, encodeUtf8(reason));
  }

  get heldBytes(): number {
    return this.isOpen ? this.socket.bufferedAmount : 0;
  }

  costOf(bytes: string): number {
    return bytes.length;
  }

  send(bytes: string, isBinary: boolean): void {
    this.socket.send(isBinary ? fromLatin1(bytes) : decodeUtf8(bytes));
  }

  protected hangUp(code: number): void {
    this.socket.close(code);
  }
}

/** A browser sends none of a script's headers but the protocols. */
export const connect: Network["connect"] = async ({ url, headers }, listener, context) => {
  await check(url, context);
  const protocols = headers.flatMap(([name, value]) =>
    /^sec-websocket-protocol$/i.test(name) ? value.split(/, */) : [],
  );
  const socket = new WebSocket(url, protocols);
  context.signal.onabort = () => socket.close();
  await new Promise<void>((resolve, reject) => {
    socket.onerror = reject;
    socket.onopen = () => {
      context.signal.onabort = null;
      const open = new OpenSocket(socket, listener, context.settings.httpWebsocketMessage);
      context.adopt(open);
      listener.opened(open);
      resolve();
    };
  });
};
