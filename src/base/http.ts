import { overLimit, type Settings } from "./settings/index.js";

export type HttpSettings = Pick<Settings, Extract<keyof Settings, `http${string}`> | "memory">;

/** Finds the addresses of a host name. */
export type Resolver = (host: string) => Promise<readonly { address: string; family: number }[]>;

/** A failure whose message is meant for the script. */
export class HttpError extends Error {
  override readonly name = "HttpError";
}

/** A bound on the traffic of several computers together. */
export interface Allowance {
  /** Counts a request, or throws `HttpError` if there have been too many. */
  admit(): void;
  /** Counts bytes in either direction, or throws `HttpError` if there have been too many. */
  carry(bytes: number): void;
}

/** Names and values are bytes. */
export type HeaderList = readonly (readonly [name: string, value: string])[];

export interface Address {
  /** It says which server. Its own path has been tidied, and is not what is sent. */
  readonly url: URL;
  /** The path and query, as they were typed. */
  readonly path: string;
}

export interface Target extends Address {
  readonly headers: HeaderList;
  /** Seconds that the other end may stay silent. */
  readonly timeout: number;
}

export interface HttpRequest extends Target {
  readonly method: string;
  /** Bytes. */
  readonly body: string | undefined;
  readonly followRedirects: boolean;
}

export interface HttpResponse {
  readonly status: number;
  readonly statusText: string;
  readonly headers: ReadonlyMap<string, string>;
  /** Bytes. */
  readonly body: string;
}

/** What one request or socket has of its client. */
export interface Context {
  readonly settings: HttpSettings;
  readonly resolve: Resolver | undefined;
  /** Aborts with an `HttpError` when the request times out or its computer shuts down. */
  readonly signal: AbortSignal;
  /** Starts the timeout afresh. */
  progress(): void;
  /** Counts bytes as the computer's memory until the request ends, or raises if they cannot fit. */
  hold(bytes: number): void;
  /** Hands the client a socket to count and, at shutdown, to close. */
  adopt(socket: Socket): void;
}

/** The platform's way out. Each function rejects with `HttpError`, or with an error whose `code` is one of Node's. */
export interface Network {
  request(request: HttpRequest, context: Context): Promise<HttpResponse>;
  /** Finds whether the rules permit a URL, without connecting to it. */
  check(url: URL, context: Context): Promise<void>;
  connect(target: Target, listener: SocketListener, context: Context): Promise<void>;
}

export interface SocketListener {
  opened(socket: Socket): void;
  message(bytes: string, isBinary: boolean): void;
  /** The other end closed the socket, or it broke. */
  closedRemotely(reason: string | undefined, code: number | undefined): void;
  /** The socket is closed, by either end. */
  ended(): void;
}

const NORMAL_CLOSURE = 1000;
const NO_STATUS = 1005;
export const BROKEN = 1006;
const TOO_BIG = 1009;

/** An open WebSocket. Each platform has its own kind. */
export abstract class Socket {
  isOpen = true;
  /** Memory held for messages that have yet to leave. */
  abstract readonly heldBytes: number;

  /** @param headers Those of the response that accepted it. */
  constructor(
    private readonly listener: SocketListener,
    readonly headers: ReadonlyMap<string, string>,
  ) {}

  /** What a message adds to `heldBytes` while it waits. */
  abstract costOf(bytes: string): number;
  abstract send(bytes: string, isBinary: boolean): void;
  protected abstract hangUp(code: number): void;

  close(): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    this.hangUp(NORMAL_CLOSURE);
    this.listener.ended();
  }

  /** The other end has closed it, or it has broken. */
  protected end(code: number, reason = ""): void {
    if (!this.isOpen) return;
    if (code === BROKEN) this.listener.closedRemotely("Connection closed", undefined);
    else this.listener.closedRemotely(reason || undefined, code === NO_STATUS ? undefined : code);
    this.close();
  }

  protected refuseMessage(): void {
    this.end(TOO_BIG, overLimit("Message is too large", "httpWebsocketMessage"));
  }
}
