import { type IncomingMessage, type ServerResponse, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import type { Logger } from "pino";
import { type FailureCode, Refusal } from "../../protocol/index.js";
import type { User } from "../store/accounts.js";
import { type Authenticator, SignInRefusal } from "./authenticator.js";

export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly url: URL;
  /** Present if the route has an `access`. */
  readonly user: User | undefined;
}

export type RouteHandler = (exchange: Exchange) => unknown;
export type UpgradeHandler = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

interface Route<Handler> {
  readonly path: string;
  readonly handler: Handler;
  readonly method?: string;
  readonly access?: "user" | "admin";
}

const STATUSES: Record<FailureCode, number> = {
  invalid: 400,
  file: 400,
  forbidden: 403,
  not_found: 404,
  limit: 429,
  internal: 500,
  unavailable: 503,
};

const USUAL_HEADERS = {
  "content-security-policy": "default-src 'none'; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
  "referrer-policy": "no-referrer",
  "cache-control": "no-store",
};

const FOREIGN_ORIGIN = "Pages from that origin may not use this server. Its operator can allow one with --origin.";

const matches = ({ path }: Route<unknown>, pathname: string): boolean =>
  path.endsWith("*") ? pathname.startsWith(path.slice(0, -1)) : pathname === path;

/** The route with the longest path comes first, and an exact path before a prefix of the same length. */
const specificity = ({ path }: Route<unknown>): number => path.length - (path.endsWith("*") ? 1.5 : 0);

function insert<Handler>(routes: Route<Handler>[], route: Route<Handler>): void {
  routes.push(route);
  routes.sort((one, other) => specificity(other) - specificity(one));
}

const urlOf = ({ url = "" }: IncomingMessage): URL | undefined =>
  url.startsWith("/") ? new URL(`http://server${url}`) : undefined;

export function sendText(response: ServerResponse, status: number, text: string): void {
  response.writeHead(status, { "content-type": "text/plain; charset=utf-8" }).end(`${text}\n`);
}

/** What the server answers over HTTP. A path that ends in `*` stands for all that start with it. */
export class Routes {
  private readonly routes: Route<RouteHandler>[] = [];
  private readonly upgrades: Route<UpgradeHandler>[] = [];

  constructor(
    private readonly authenticator: Authenticator,
    private readonly log: Logger,
  ) {}

  /** `method` may be `*`, and `GET` includes `HEAD`. With `access`, a bearer token is required. */
  add(method: string, path: string, handler: RouteHandler, options: Pick<Route<unknown>, "access"> = {}): void {
    insert(this.routes, { method, path, handler, ...options });
  }

  addUpgrade(path: string, handler: UpgradeHandler): void {
    insert(this.upgrades, { path, handler });
  }

  async answer(request: IncomingMessage, response: ServerResponse): Promise<void> {
    for (const [name, value] of Object.entries(USUAL_HEADERS)) response.setHeader(name, value);
    try {
      const url = urlOf(request);
      const methods = ["*", request.method === "HEAD" ? "GET" : request.method];
      const route = url && this.routes.find((route) => methods.includes(route.method) && matches(route, url.pathname));
      if (!this.authenticator.allowsOrigin(request)) throw new Refusal("forbidden", FOREIGN_ORIGIN);
      if (!url || !route) throw new Refusal("not_found", "There is nothing here.");
      const user = route.access && (await this.authenticator.signIn(request, bearerToken(request)));
      if (route.access === "admin" && !user?.admin) throw new Refusal("forbidden", "This is for admins only.");
      await route.handler({ request, response, url, user });
    } catch (error) {
      if (!(error instanceof Refusal)) this.log.error({ err: error }, "internal error");
      if (response.headersSent) response.destroy();
      else if (error instanceof SignInRefusal) {
        sendText(response.setHeader("www-authenticate", "Bearer"), 401, error.message);
      } else if (error instanceof Refusal) sendText(response, STATUSES[error.code], error.message);
      else sendText(response, 500, "Internal error");
    }
  }

  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void {
    socket.on("error", () => socket.destroy());
    const url = urlOf(request);
    const route = url && this.upgrades.find((route) => matches(route, url.pathname));
    if (!this.authenticator.allowsOrigin(request)) refuseUpgrade(socket, 403, FOREIGN_ORIGIN);
    else if (!route) refuseUpgrade(socket, 404, "There is no WebSocket here.");
    else {
      try {
        route.handler(request, socket, head);
      } catch (err) {
        this.log.error({ err }, "internal error");
        socket.destroy();
      }
    }
  }
}

function bearerToken({ headers }: IncomingMessage): string {
  const token = /^Bearer +(\S+)$/i.exec(headers.authorization ?? "")?.[1];
  if (token === undefined) throw new SignInRefusal('Send a token in the header "Authorization: Bearer TOKEN".');
  return token;
}

function refuseUpgrade(socket: Duplex, status: number, text: string): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: text/plain`;
  socket.end(`${head}\r\n\r\n${text}\n`, () => socket.destroy());
}
