/** Reaches a server from Node. */
import { type ClientOptions, WebSocket } from "ws";
import { UsageError } from "../../base/errors.js";
import { Client, type Credentials } from "../../protocol/client.js";

const HANDSHAKE_MS = 10_000;

/** The socket to a server, from its address as the server prints it or with `ws://`. */
export function openSocket(address: string, options: ClientOptions = {}): WebSocket {
  if (!/^(http|ws)s?:\/\//i.test(address) || !URL.canParse(address)) {
    throw new UsageError(`${address} is not a server's address. Write it like ws://127.0.0.1:8080.`);
  }
  const url = new URL(address);
  url.hash = "";
  return new WebSocket(url, { handshakeTimeout: HANDSHAKE_MS, perMessageDeflate: false, ...options });
}

/** Starts a session. Add listeners, and then await its `welcome`. */
export const connect = (address: string, credentials: Credentials, options?: ClientOptions): Client =>
  new Client(openSocket(address, options), credentials);
