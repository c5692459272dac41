/** A relay on a port of its own, whose members share a token. */
import { createHash, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import { type AddressInfo, isIPv6 } from "node:net";
import type { Settings } from "../../base/settings/index.js";
import { RealClock } from "../../computer/index.js";
import { CODE, RouterError } from "../../computer/router/wire.js";
import { FailedSignIns } from "../failed-sign-ins.js";
import { type Authenticate, Relay } from "./relay.js";
import { Room } from "./room.js";

export interface RelayOptions {
  readonly host: string;
  readonly port: number;
  /** Without one, anybody may join. */
  readonly token?: string;
  readonly adminToken?: string;
}

const digest = (token: string): Buffer => createHash("sha256").update(token).digest();

const matches = (given: string | undefined, wanted: string | undefined): boolean =>
  given !== undefined && wanted !== undefined && timingSafeEqual(digest(given), digest(wanted));

/** The relay serves no page, so one that connects is another site's, using its visitor's browser. */
const isFromPage = ({ headers }: IncomingMessage): boolean => headers.origin !== undefined;

function checkTokens({ token, adminToken }: RelayOptions, { signInAttempts }: Settings): Authenticate {
  const failures = new FailedSignIns(signInAttempts);
  return async (request, given) => {
    const ip = request.socket.remoteAddress ?? "";
    const refusal = failures.refusalFor(ip);
    if (refusal) throw new RouterError(CODE.overLimit, refusal);
    const admin = matches(given, adminToken);
    if (admin || token === undefined || matches(given, token)) return { ip, admin };
    failures.count(ip);
    throw new RouterError(CODE.unauthorised, given === undefined ? "The relay needs a token" : "Wrong token");
  };
}

export async function startRelay(options: RelayOptions, settings: Settings): Promise<{ url: string; close(): void }> {
  const relay = new Relay(new Room(settings, new RealClock()), checkTokens(options, settings));
  const server = createServer((request, response) =>
    isFromPage(request) ? response.writeHead(403).end() : relay.handleRequest(request, response),
  );
  server.on("upgrade", (request, socket, head) =>
    isFromPage(request) ? socket.destroy() : relay.handleUpgrade(request, socket, head),
  );
  await once(server.listen(options.port, options.host), "listening");
  const { address, port } = server.address() as AddressInfo;
  return {
    url: `http://${isIPv6(address) ? `[${address}]` : address}:${port}`,
    close() {
      relay.close();
      server.close();
    },
  };
}
