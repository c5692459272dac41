/** A computer's line to a relay, over Socket.IO. */
import type { LookupFunction } from "node:net";
import { io, NodeWebSocket } from "socket.io-client";
import { type ClientOptions, WebSocket } from "ws";
import { messageOf } from "../base/errors.js";
import { HttpError } from "../base/http.js";
import { overLimit, type Settings } from "../base/settings/index.js";
import { isSameRelay, parseAddress } from "../computer/router/address.js";
import { bytesOf } from "../computer/router/data.js";
import { ENDING, FROM_RELAY, parse } from "../computer/router/schemas.js";
import { type Call, CODE, type Line, LONGEST_NAME, type Peer, RouterError, sizeOf } from "../computer/router/wire.js";
import { route } from "./http/route.js";

/** A relay that the user named, and the token to give it if the script has none. */
export interface AllowedRelay {
  readonly url: URL;
  readonly token: string | undefined;
}

/** The most that a member's unique id, name, game and address can take as JSON. */
const PROFILE_BYTES = 4 * 6 * LONGEST_NAME;
/** A relay that pings and never reads would fill the host's memory with answers. */
const MOST_UNSENT_PACKETS = 4096;

/** The addresses at which the computer's HTTP rules let it reach a relay. */
async function permittedLookup(url: URL, settings: Settings): Promise<LookupFunction> {
  if (!settings.httpEnabled) {
    throw new RouterError(CODE.forbidden, "Domain not permitted (--no-http or the httpEnabled setting)");
  }
  try {
    return await route(url, { settings });
  } catch (error) {
    throw error instanceof HttpError ? new RouterError(CODE.forbidden, error.message) : error;
  }
}

export async function dialSocket(
  { address, headers, datastore }: Call,
  peer: Peer,
  settings: Settings,
  allowedRelays: readonly AllowedRelay[],
): Promise<Line> {
  const url = parseAddress(address);
  const allowed = allowedRelays.find((relay) => isSameRelay(relay.url, url));
  const { token = headers.authorization ? undefined : allowed?.token, unique, name, game, ...others } = headers;
  const socketOptions: ClientOptions & { lookup?: LookupFunction } = {
    lookup: allowed ? undefined : await permittedLookup(url, settings),
    headers: Object.fromEntries(Object.entries(others).map(([header, value]) => [header, bytesOf(value)])),
    maxPayload: settings.routerMessageSize + settings.routerMembers * (settings.routerDatastore + PROFILE_BYTES),
    perMessageDeflate: false,
    autoPong: false,
    // One read can hold thousands of messages, and computers must get a turn between them.
    allowSynchronousEvents: false,
  };
  class Transport extends NodeWebSocket {
    override createSocket(uri: string): WebSocket {
      return new WebSocket(uri, socketOptions);
    }
  }
  const timeout = settings.httpTimeout * 1000;
  const socket = io(url.origin, {
    path: `${url.pathname.replace(/\/(socket\.io\/?)?$/, "")}/socket.io/`,
    transports: [Transport],
    auth: { token, unique, name, game, datastore },
    forceNew: true,
    reconnection: false,
  });

  const timedOut = (): void => peer.ended(CODE.broken, overLimit("The relay did not answer", "httpTimeout"));
  const greeting = setTimeout(timedOut, timeout);
  socket.on("connect_error", (error: Error & { data?: { code?: unknown } }) => {
    // Node's own errors can name the host's addresses, so only a relay's refusal is passed on.
    const refusal = ENDING.safeParse({ code: error.data?.code, reason: error.message }).data;
    peer.ended(refusal?.code ?? CODE.broken, refusal?.reason ?? "Could not connect");
  });
  socket.on("disconnect", () => peer.ended(CODE.broken, "Connection lost"));
  socket.io.on("ping", () => socket.io.engine.writeBuffer.length > MOST_UNSENT_PACKETS && timedOut());
  socket.onAny((event, payload) => {
    try {
      const schema = FROM_RELAY.get(event);
      if (event === "roster") clearTimeout(greeting);
      if (schema) peer.message(event, parse(schema, event, payload), sizeOf(payload));
      else if (event === "close") {
        const { code, reason } = parse(ENDING, event, payload);
        peer.ended(code, reason);
      }
    } catch (error) {
      peer.ended(CODE.malformed, messageOf(error));
    }
  });

  return {
    send: (event, payload, done) =>
      socket.timeout(timeout).emit(event, payload, (error: unknown) => (error ? timedOut() : done())),
    close() {
      clearTimeout(greeting);
      socket.disconnect();
    },
  };
}
