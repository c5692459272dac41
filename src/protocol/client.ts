import { EventEmitter } from "eventemitter3";
import pDefer from "p-defer";
import { BROKEN } from "../base/http.js";
import { type Disk, diskOf } from "./disk.js";
import { decodeFrame, FrameWriter } from "./frames.js";
import {
  CLOSE,
  Closed,
  type Hello,
  type Notices,
  PROTOCOL_VERSION,
  type Requests,
  type ResultOf,
  type ServerMessage,
} from "./messages.js";
import { type Answer, PendingRequests } from "./replies.js";
import type { SiteLink } from "./site-view.js";

/** What a browser's WebSocket and that of `ws` have in common. */
export interface ClientSocket {
  binaryType: string;
  send(frame: Uint8Array<ArrayBuffer>): void;
  close(code?: number): void;
  terminate?(): void;
  addEventListener(type: "open", listener: () => void): void;
  addEventListener(type: "message", listener: (event: { readonly data: unknown }) => void): void;
  addEventListener(type: "error", listener: (event: object) => void): void;
  addEventListener(type: "close", listener: (event: { readonly code: number; readonly reason: string }) => void): void;
}

export type Credentials = Pick<Hello, "token" | "invite" | "name">;

/** Messages that are sent together share a frame of up to this size, which keeps it within every limit. */
const BATCH_BYTES = 32_768;

/** One session with a server. It does not reconnect. */
export class Client {
  /** Rejects with `Closed` if the server cannot be reached, or refuses the credentials. */
  readonly welcome: Promise<Notices["welcome"]>;
  private readonly closing = pDefer<Closed>();
  readonly closed = this.closing.promise;
  private readonly notices = new EventEmitter();
  private readonly pending = new PendingRequests();
  private readonly writer = new FrameWriter(BATCH_BYTES, (frame) => {
    if (!this.ending) this.socket.send(frame);
  });
  private ending: Closed | undefined;

  /** @param socket One that has not opened yet. Send nothing before `welcome`. */
  constructor(
    private readonly socket: ClientSocket,
    credentials: Credentials,
  ) {
    let fault = "";
    socket.binaryType = "arraybuffer";
    socket.addEventListener("open", () =>
      this.writer.write({ type: "hello", version: PROTOCOL_VERSION, ...credentials }),
    );
    socket.addEventListener("message", ({ data }) => this.receive(new Uint8Array(data as ArrayBuffer)));
    socket.addEventListener("error", (event) => {
      if ("message" in event) fault = String(event.message);
    });
    socket.addEventListener("close", ({ code, reason }) => this.end(new Closed(code, reason || fault)));
    this.welcome = new Promise((resolve, reject) => {
      this.on("welcome", resolve);
      this.closed.then(reject);
    });
  }

  /** Listens for one type of message, until the returned function is called. */
  on<Type extends keyof Notices>(type: Type, listener: (message: Notices[Type]) => void): () => void {
    this.notices.on(type, listener);
    return () => void this.notices.off(type, listener);
  }

  /** Sends a request that wants no reply. A refusal arrives as a `failure` message. */
  send<Type extends keyof Requests>(type: Type, fields: Requests[Type]): void {
    this.writer.write({ type, ...fields });
  }

  /** Rejects with a `Refusal`, or with `Closed`. */
  request<Type extends keyof Requests>(type: Type, fields: Requests[Type]): Promise<ResultOf<Type>> {
    if (this.ending) return Promise.reject(this.ending);
    return this.pending.ask((request) => this.writer.write({ type, request, ...fields })) as Promise<ResultOf<Type>>;
  }

  diskOf(computer: number): Disk {
    return diskOf(this as unknown as SiteLink, computer);
  }

  close(code: number = CLOSE.normal): void {
    this.writer.flush();
    this.socket.close(code);
  }

  /** Ends the session without waiting for the server, which may never answer. */
  abort(reason: string): void {
    this.end(new Closed(BROKEN, reason));
    if (this.socket.terminate) this.socket.terminate();
    else this.socket.close();
  }

  private receive(frame: Uint8Array): void {
    let messages: ServerMessage[];
    try {
      messages = decodeFrame(frame) as ServerMessage[];
    } catch {
      this.socket.close();
      return;
    }
    for (const message of messages) {
      const isAnswer = message?.type === "reply" || (message?.type === "failure" && message.request !== undefined);
      if (isAnswer) this.pending.settle(message as Answer);
      else this.notices.emit(message?.type, message);
    }
  }

  private end(ending: Closed): void {
    this.ending ??= ending;
    this.pending.rejectAll(this.ending);
    this.closing.resolve(this.ending);
  }
}
