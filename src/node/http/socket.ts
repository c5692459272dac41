import WebSocket from "ws";
import { type Context, HttpError, type Socket, type SocketListener, type Target } from "../../base/http.js";
import { overLimit } from "../../base/settings/index.js";
import { headerMap, headerRecord } from "./headers.js";
import { route } from "./route.js";

/** What the host spends on a waiting message, apart from its bytes. */
const MESSAGE_OVERHEAD = 512;
/** How long a closed socket has to send what is left and say goodbye. */
const LINGER_MS = 1000;

const NORMAL_CLOSURE = 1000;
const NO_STATUS = 1005;
const BROKEN = 1006;
const TOO_BIG = 1009;

class OpenSocket implements Socket {
  isOpen = true;
  heldBytes = 0;
  private pongPending = false;

  constructor(
    private readonly socket: WebSocket,
    private readonly listener: SocketListener,
    readonly headers: ReadonlyMap<string, string>,
  ) {
    socket.on("message", (data: Buffer, isBinary) => {
      if (this.isOpen) listener.message(data.toString("latin1"), isBinary);
    });
    socket.on("ping", (data) => this.pong(data));
    socket.on("error", (error: NodeJS.ErrnoException) => {
      const isTooBig = error.code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH";
      if (isTooBig) this.end(overLimit("Message is too large", "httpWebsocketMessage"), TOO_BIG);
      else this.end("Connection closed", undefined);
    });
    socket.on("close", (code, reason) => {
      if (code === BROKEN) this.end("Connection closed", undefined);
      else this.end(reason.toString("latin1") || undefined, code === NO_STATUS ? undefined : code);
    });
  }

  costOf(bytes: string): number {
    return bytes.length + MESSAGE_OVERHEAD;
  }

  send(bytes: string, isBinary: boolean): void {
    const buffer = Buffer.from(bytes, "latin1");
    const cost = this.costOf(bytes);
    this.heldBytes += cost;
    // A text message must be UTF-8, so decoding it replaces any bytes that are not.
    this.socket.send(isBinary ? buffer : buffer.toString("utf8"), { binary: isBinary }, () => {
      this.heldBytes -= cost;
    });
  }

  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.socket.close(NORMAL_CLOSURE);
    setTimeout(() => this.socket.terminate(), LINGER_MS).unref();
    this.listener.ended();
  }

  /** One answer at a time, or a server that pings and never reads would fill the host's memory with them. */
  private pong(data: Buffer): void {
    if (this.pongPending) return;
    this.pongPending = true;
    this.socket.pong(data, true, () => {
      this.pongPending = false;
    });
  }

  private end(reason: string | undefined, code: number | undefined): void {
    if (!this.isOpen) return;
    this.listener.closedRemotely(reason, code);
    this.close();
  }
}

/** Connects. `listener.opened` is called before any message can arrive. */
export async function openSocket(
  { url, path, headers }: Target,
  listener: SocketListener,
  context: Context,
): Promise<void> {
  const lookup = await route(url, context);
  const isProtocol = ([name]: readonly [string, string]) => name.toLowerCase() === "sec-websocket-protocol";
  const protocols = headers.filter(isProtocol).flatMap(([, value]) => value.split(",").map((name) => name.trim()));
  const socket = new WebSocket(url, protocols, {
    headers: headerRecord(headers.filter((header) => !isProtocol(header))),
    finishRequest: (request) => Object.assign(request, { path }).end(),
    lookup,
    agent: false,
    maxPayload: context.settings.httpWebsocketMessage,
    maxHeaderSize: context.settings.httpHeaders,
    perMessageDeflate: false,
    autoPong: false,
    // One read can hold thousands of messages, and other computers must get a turn between them.
    allowSynchronousEvents: false,
  });
  const abort = () => socket.terminate();
  context.signal.addEventListener("abort", abort);
  await new Promise<void>((resolve, reject) => {
    socket.on("error", reject);
    socket.on("unexpected-response", (_, response) => {
      reject(new HttpError(`Invalid handshake response getStatus: ${response.statusCode} ${response.statusMessage}`));
      abort();
    });
    let responseHeaders: readonly string[] = [];
    socket.on("upgrade", ({ rawHeaders }) => {
      responseHeaders = rawHeaders;
    });
    socket.on("open", () => {
      context.signal.removeEventListener("abort", abort);
      const open = new OpenSocket(socket, listener, headerMap(responseHeaders));
      context.adopt(open);
      listener.opened(open);
      resolve();
    });
  });
}
