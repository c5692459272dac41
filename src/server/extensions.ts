import { placedComputers } from "./hosting/placed-computers.js";
import { browserClient } from "./http/browser-client.js";
import { ladder } from "./ladder/index.js";
import { operations } from "./operations.js";
import { rawProtocol } from "./raw.js";
import { router } from "./router.js";
import type { Server } from "./server.js";
import { computerRequests } from "./sessions/computer-requests.js";
import { links } from "./sessions/links.js";
import { nativeProtocol } from "./sessions/native.js";
import { playerRequests } from "./sessions/player-requests.js";
import { userRequests } from "./user-requests.js";
import { worldRequests } from "./worlds/requests.js";

export interface Closable {
  close(): void | Promise<void>;
}

/** Adds routes, requests or protocols to a server before it listens. What it returns is closed at shutdown. */
// biome-ignore lint/suspicious/noConfusingVoidType: a body without a return statement must be accepted
export type Extension = (server: Server) => void | Closable | Promise<void | Closable>;

export const EXTENSIONS: readonly Extension[] = [
  nativeProtocol,
  computerRequests,
  worldRequests,
  placedComputers,
  playerRequests,
  links,
  operations,
  userRequests,
  ladder,
  browserClient,
  rawProtocol,
  router,
];
