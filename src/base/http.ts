import type { Settings } from "./settings/index.js";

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

export interface Socket {
  readonly isOpen: boolean;
  /** Those of the response that accepted it. */
  readonly headers: ReadonlyMap<string, string>;
  /** Memory held for messages that have yet to leave. */
  readonly heldBytes: number;
  /** What a message adds to `heldBytes` while it waits. */
  costOf(bytes: string): number;
  send(bytes: string, isBinary: boolean): void;
  close(): void;
}
