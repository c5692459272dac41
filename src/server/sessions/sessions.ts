import { EventEmitter } from "node:events";
import { WebSocketServer } from "ws";
import { overLimit, type Settings } from "../../base/settings/index.js";
import { CLOSE, Closed, PROTOCOL_VERSION, Refusal, SUSPENDED } from "../../protocol/index.js";
import { HELLO } from "../../protocol/requests.js";
import { SignInRefusal } from "../http/authenticator.js";
import type { Server } from "../server.js";
import type { User } from "../store/accounts.js";
import { type ComputerRecord, infoFor, usersOf } from "../store/directory.js";
import { TrafficMeter } from "../traffic-meter.js";
import { Connection, ExplainingSocket, type TranslatorFactory } from "./connection.js";
import { describeMisfit } from "./requests.js";
import { Session } from "./session.js";

/** What a user's sessions share. It outlasts them, so that signing in again does not clear a debt. */
export class Presence {
  readonly sessions = new Set<Session>();
  readonly incoming: TrafficMeter;
  readonly outgoing: TrafficMeter;
  /** What their modem messages cause to be sent to links, which is a copy for each link that listens. */
  readonly relayed: TrafficMeter;

  constructor(readonly settings: Settings) {
    this.incoming = new TrafficMeter(settings);
    this.outgoing = new TrafficMeter(settings);
    this.relayed = new TrafficMeter(settings);
  }
}

/** What signing in counts as, in messages. */
const SIGN_IN_COST = 100;

/** Every connection. It tells sessions of the changes that concern them, and ends those that have lost their right. */
export class Sessions extends EventEmitter<{ online: [] }> {
  private readonly connections = new Set<Connection>();
  private readonly presences = new Map<string, Presence>();
  private readonly sockets: WebSocketServer;

  constructor(private readonly server: Server) {
    super();
    const { settings, accounts, directory } = server;
    this.sockets = new WebSocketServer({
      noServer: true,
      clientTracking: false,
      maxPayload: settings.frameSize,
      WebSocket: ExplainingSocket,
    });
    accounts.users.on("change", (_name, _user, previous) => previous && this.userChanged(previous.id));
    directory.computers.on("change", (id, record, previous) => this.computerChanged(Number(id), record, previous));
  }

  get count(): number {
    return [...this.presences.values()].reduce((count, { sessions }) => count + sessions.size, 0);
  }

  /** The ids of the users who have a session. The event `online` says that they have changed. */
  get online(): string[] {
    return [...this.presences].flatMap(([user, { sessions }]) => (sessions.size > 0 ? user : []));
  }

  /** Serves a protocol on a WebSocket route. */
  listen(path: string, makeTranslator: TranslatorFactory): void {
    this.server.routes.upgrades.set(path, (request, socket, head) =>
      this.sockets.handleUpgrade(request, socket, head, (opened) => {
        const connection = new Connection(this.server, opened, request, makeTranslator);
        if (connection.isOpen) this.connections.add(connection);
      }),
    );
  }

  presenceOf(user: string): Presence {
    const { settings, accounts } = this.server;
    const presence = this.presences.get(user) ?? new Presence({ ...settings, ...accounts.withId(user)?.settings });
    this.presences.set(user, presence);
    return presence;
  }

  /** For a connection: gives it a session in answer to its first message, or throws `Closed`. */
  async admit(message: unknown, connection: Connection): Promise<void> {
    const { accounts, authenticator, log } = this.server;
    const { user: known, token } = await this.identify(message, connection);
    const user = accounts.withId(known.id);
    if (!connection.isOpen) return;
    if (user?.tokenHash !== known.tokenHash || user.suspended) throw revocationOf(user);
    const presence = this.presenceOf(user.id);
    if (presence.sessions.size >= presence.settings.userSessions) {
      throw new Closed(CLOSE.overLimit, overLimit("This user has too many sessions", "userSessions"));
    }
    if (presence.incoming.debtMs > this.server.settings.sessionTimeout * 1000) {
      throw new Closed(CLOSE.overLimit, overLimit("This user has sent too much", "userMessages"));
    }
    presence.incoming.count(SIGN_IN_COST, 0);
    const session = new Session(this.server, connection, user, presence);
    connection.session = session;
    if (presence.sessions.add(session).size === 1) this.emit("online");
    log.info({ user: user.name, address: authenticator.addressOf(connection.request) }, token ? "joined" : "signed in");
    session.welcome(token);
  }

  /** For a connection that has ended. */
  dismiss(connection: Connection, code: number, reason: string | undefined): void {
    const { session } = connection;
    this.connections.delete(connection);
    if (!session) return;
    session.presence.sessions.delete(session);
    if (session.presence.sessions.size === 0) this.emit("online");
    session.end(code);
    this.server.log.info({ user: session.user.name, code, reason }, "session ended");
  }

  async close(): Promise<void> {
    const connections = [...this.connections];
    this.sockets.close();
    for (const connection of connections) connection.close(CLOSE.goingAway, "The server is shutting down.");
    await Promise.all(connections.map((connection) => connection.closed));
  }

  private async identify(message: unknown, { request }: Connection): Promise<{ user: User; token?: string }> {
    const { authenticator } = this.server;
    const hello = HELLO.safeParse(message);
    if (!hello.success) throw new Closed(CLOSE.malformed, `Expected hello: ${describeMisfit(hello.error)}`);
    const { version, token = "", invite, name = "" } = hello.data;
    if (version !== PROTOCOL_VERSION) {
      throw new Closed(
        CLOSE.version,
        `This server speaks version ${PROTOCOL_VERSION} of the protocol, not ${version}.`,
      );
    }
    try {
      const issued = invite === undefined ? undefined : await authenticator.redeem(request, invite, name);
      const admitted = await authenticator.signInOrClaim(request, issued ?? token);
      return { token: issued, ...admitted };
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      if (error.code === "unavailable") throw new Closed(CLOSE.goingAway, error.message);
      const otherwise = error.code === "limit" ? CLOSE.overLimit : CLOSE.forbidden;
      throw new Closed(error instanceof SignInRefusal ? CLOSE.unauthorised : otherwise, error.message);
    }
  }

  private userChanged(id: string): void {
    const presence = this.presences.get(id);
    if (!presence) return;
    const user = this.server.accounts.withId(id);
    Object.assign(presence.settings, this.server.settings, user?.settings);
    for (const session of presence.sessions) {
      if (user?.tokenHash === session.user.tokenHash && !user.suspended) session.updateUser(user);
      else {
        const { code, message } = revocationOf(user);
        session.close(code, message);
      }
    }
    if (!user) this.presences.delete(id);
  }

  private computerChanged(id: number, record: ComputerRecord | undefined, previous: ComputerRecord | undefined): void {
    for (const user of new Set([...usersOf(record), ...usersOf(previous)])) {
      const info = infoFor(record, user);
      for (const session of this.presences.get(user)?.sessions ?? []) {
        if (!info) session.viewing.unwatch(id);
        session.send(info ? { type: "computer", info } : { type: "gone", computer: id });
      }
    }
  }
}

function revocationOf(user: User | undefined): Closed {
  const reason = !user ? "This account was removed." : user.suspended ? SUSPENDED : undefined;
  return new Closed(CLOSE.unauthorised, reason ?? "This token was revoked.");
}
