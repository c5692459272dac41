import WebSocket from "ws";
import { BROKEN, type Context, HttpError, Socket, type SocketListener, type Target } from "../../base/http.js";
import { headerMap, headerRecord } from "./headers.js";
import { route } from "./route.js";

/** What the host spends on a waiting message, apart from its bytes. */
const MESSAGE_OVERHEAD = 512;
/** How long a closed socket has to send what is left and say goodbye. */
const LINGER_MS = 1000;

class OpenSocket extends Socket {
  heldBytes = 0;
  private pongPending = false;

  constructor(
    private readonly socket: WebSocket,
    listener: SocketListener,
    headers: ReadonlyMap<string, string>,
  ) {
    super(listener, headers);
    socket.on("message", (data: Buffer, isBinary) => {
      if (this.isOpen) listener.message(data.toString("latin1"), isBinary);
    });
    socket.on("ping", (data) => this.pong(data));
    socket.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code === "WS_ERR_UNSUPPORTED_MESSAGE_LENGTH") this.refuseMessage();
      else this.end(BROKEN);
    });
    socket.on("close", (code, reason) => this.end(code, reason.toString("latin1")));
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

  protected hangUp(code: number): void {
    this.socket.close(code);
    setTimeout(() => this.socket.terminate(), LINGER_MS).unref();
  }

  /** One answer at a time, or a server that pings and never reads would fill the host's memory with them. */
  private pong(data: Buffer): void {
    if (this.pongPending) return;
    this.pongPending = true;
    this.socket.pong(data, true, () => {
      this.pongPending = false;
    });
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
