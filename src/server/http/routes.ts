import { type IncomingMessage, STATUS_CODES } from "node:http";
import type { Duplex } from "node:stream";
import { getRequestListener, type HttpBindings } from "@hono/node-server";
import { Hono, type MiddlewareHandler } from "hono";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { type FailureCode, Refusal } from "../../protocol/index.js";
import { type Authenticator, SignInRefusal } from "./authenticator.js";

type Env = { Bindings: HttpBindings };
type UpgradeHandler = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

const STATUSES: Record<FailureCode, ContentfulStatusCode> = {
  invalid: 400,
  file: 400,
  forbidden: 403,
  not_found: 404,
  limit: 429,
  internal: 500,
  unavailable: 503,
};

const USUAL_HEADERS = new Map([
  ["content-security-policy", "default-src 'none'; frame-ancestors 'none'"],
  ["x-content-type-options", "nosniff"],
  ["referrer-policy", "no-referrer"],
  ["cache-control", "no-store"],
]);

const FOREIGN_ORIGIN = "Pages from that origin may not use this server. Its operator can allow one with --origin.";

/** What the server answers over HTTP. A handler throws `Refusal` to refuse. */
export class Routes {
  readonly app = new Hono<Env>();
  /** By path. */
  readonly upgrades = new Map<string, UpgradeHandler>();
  /** A health check may name no host. */
  readonly answer = getRequestListener(this.app.fetch, { hostname: "server", overrideGlobalObjects: false });

  constructor(
    private readonly authenticator: Pick<Authenticator, "allowsOrigin" | "signIn">,
    private readonly onFault: (error: unknown) => void,
  ) {
    this.app
      .use(({ env }, next) => {
        env.outgoing.setHeaders(USUAL_HEADERS);
        if (!authenticator.allowsOrigin(env.incoming)) throw new Refusal("forbidden", FOREIGN_ORIGIN);
        return next();
      })
      .notFound(({ text }) => text("There is nothing here.\n", 404))
      .onError((error, { text }) => {
        if (error instanceof SignInRefusal) return text(`${error.message}\n`, 401, { "www-authenticate": "Bearer" });
        if (error instanceof Refusal) return text(`${error.message}\n`, STATUSES[error.code]);
        onFault(error);
        return text("Internal error\n", 500);
      });
  }

  readonly forAdmins: MiddlewareHandler<Env> = async ({ env, req }, next) => {
    const token = /^Bearer +(\S+)$/i.exec(req.header("authorization") ?? "")?.[1];
    if (token === undefined) throw new SignInRefusal('Send a token in the header "Authorization: Bearer TOKEN".');
    const { admin } = await this.authenticator.signIn(env.incoming, token);
    if (!admin) throw new Refusal("forbidden", "This is for admins only.");
    await next();
  };

  readonly upgrade: UpgradeHandler = (request, socket, head) => {
    socket.on("error", () => socket.destroy());
    const handler = this.upgrades.get(`${request.url}`.split("?")[0]);
    try {
      if (!this.authenticator.allowsOrigin(request)) refuseUpgrade(socket, 403, FOREIGN_ORIGIN);
      else if (!handler) refuseUpgrade(socket, 404, "There is no WebSocket here.");
      else handler(request, socket, head);
    } catch (error) {
      this.onFault(error);
      socket.destroy();
    }
  };
}

function refuseUpgrade(socket: Duplex, status: number, text: string): void {
  const head = `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\nContent-Type: text/plain`;
  socket.end(`${head}\r\n\r\n${text}\n`, () => socket.destroy());
}
