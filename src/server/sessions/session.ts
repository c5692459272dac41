import { EventEmitter } from "node:events";
import type { Settings } from "../../base/settings/index.js";
import {
  answer,
  CLOSE,
  type Limits,
  type Notices,
  PROTOCOL_VERSION,
  PUBLIC_LIMITS,
  type Refusal,
  type Responder,
  type ServerMessage,
} from "../../protocol/index.js";
import type { Server } from "../server.js";
import { networksOf, type User } from "../store/accounts.js";
import { infoFor } from "../store/directory.js";
import type { Connection } from "./connection.js";
import type { Presence } from "./sessions.js";
import { Viewing } from "./viewing.js";

interface SessionEvents {
  /** Its user's record has changed. */
  user: [];
  end: [code: number];
}

interface Envelope {
  readonly type: string;
  readonly request?: number;
}

function isEnvelope(message: unknown): message is Envelope {
  const { type, request = 0 } = (message ?? {}) as Record<string, unknown>;
  return typeof type === "string" && Number.isSafeInteger(request);
}

/** What a refusal counts as, in messages. */
const REFUSAL_COST = 20;

/** A user who is signed in on one connection. */
export class Session extends EventEmitter<SessionEvents> implements Responder {
  readonly viewing: Viewing;

  constructor(
    private readonly server: Server,
    readonly connection: Connection,
    public user: User,
    readonly presence: Presence,
  ) {
    super();
    this.viewing = new Viewing(server.viewers, this);
  }

  /** The server's, with the user's own in place. */
  get settings(): Settings {
    return this.presence.settings;
  }

  /** How long the user's quotas say that the next message must wait. */
  get debtMs(): number {
    const { incoming, outgoing, relayed } = this.presence;
    return Math.max(incoming.debtMs, outgoing.debtMs, relayed.debtMs);
  }

  send(message: ServerMessage): void {
    this.connection.deliver(message);
  }

  close(code: number, reason: string): void {
    this.connection.close(code, reason);
  }

  welcome(token: string | undefined): void {
    const records = this.server.directory.computers.values();
    const computers = records.flatMap((record) => infoFor(record, this.user.id) ?? []);
    this.send({ type: "welcome", version: PROTOCOL_VERSION, token, computers, ...this.account });
  }

  updateUser(user: User): void {
    this.user = user;
    this.send({ type: "account", ...this.account });
    this.emit("user");
  }

  /** Acts on a message. If the answer has to wait, returns a promise that resolves once it has been given. */
  handle(message: unknown): Promise<void> | undefined {
    const { requests } = this.server;
    if (!isEnvelope(message)) {
      this.close(CLOSE.malformed, 'Malformed frame: a message is a map with a "type", and perhaps a whole "request"');
      return undefined;
    }
    this.presence.incoming.count(requests.costOf(message.type), 0);
    const answered = answer(message.request, () => requests.handle(message, this), this);
    return requests.isSlow(message.type) ? undefined : answered;
  }

  fault(error: unknown): void {
    this.server.log.error({ err: error, user: this.user.name }, "internal error");
  }

  refused({ code, message }: Refusal, request: number | undefined): void {
    // Raising an error costs many times what a message does.
    this.presence.incoming.count(REFUSAL_COST, 0);
    if (request === undefined) this.send({ type: "failure", code, message });
  }

  end(code: number): void {
    this.viewing.close();
    this.emit("end", code);
  }

  private get account(): Notices["account"] {
    const { name, admin, grants } = this.user;
    const limits = Object.fromEntries(PUBLIC_LIMITS.map((setting) => [setting, this.settings[setting]])) as Limits;
    return { user: { name, admin, grants, networks: networksOf(this.user) }, limits };
  }
}
