/** The command's session with a server, which tells the user in words what becomes of it. */
import { EventEmitter } from "node:events";
import { messageOf, UsageError } from "../../base/errors.js";
import { platform } from "../../base/platform.js";
import { overLimit } from "../../base/settings/index.js";
import { CLOSE, Closed, isFinal, ReconnectingClient, type Resume } from "../../protocol/index.js";
import { openSocket } from "./connect.js";
import { explainFault } from "./faults.js";

export interface ServerAccess {
  readonly address: string;
  readonly token: string;
  /** Seconds that the server may stay silent. */
  readonly timeout: number;
}

interface ConnectionEvents {
  /** Something that the user should know. */
  notice: [message: string];
  /** The server has refused in a way that trying again cannot mend. */
  failure: [message: string];
}

/** How long the server has to answer a goodbye. */
const GOODBYE_MS = 1000;

export class Connection extends EventEmitter<ConnectionEvents> {
  private readonly session: ReconnectingClient;

  constructor(private readonly access: ServerAccess) {
    super();
    const { address, token, timeout } = access;
    this.session = new ReconnectingClient(
      { token },
      {
        dial: (heard) => openSocket(address).on("ping", heard),
        setTimer: platform.setTimer,
        silence: { milliseconds: timeout * 1000, reason: overLimit(`It was silent for ${timeout} s`, "linkTimeout") },
        lost: (ending) => isFinal(ending) || this.emit("notice", `Lost ${this.name}; reconnecting. ${ending.message}`),
        regained: () => this.emit("notice", `Reconnected to ${this.name}.`),
        failed: (error) => this.emit("failure", this.explain(error)),
      },
    );
  }

  get isOver(): boolean {
    return this.session.isOver;
  }

  /** The server's host and port, without anything secret that its address may hold. */
  get name(): string {
    return new URL(this.access.address).host;
  }

  /** Starts the first session, with no second try. */
  async open(resume: Resume): Promise<void> {
    try {
      await this.session.open(resume);
    } catch (error) {
      throw error instanceof UsageError ? error : new Error(this.explain(error));
    }
  }

  async close({ mayReturn = false } = {}): Promise<void> {
    const client = this.session.stop();
    const impatience = setTimeout(() => client?.abort("It did not answer."), GOODBYE_MS);
    // The server keeps a link's ids for it unless it closes in the usual way.
    client?.close(mayReturn ? CLOSE.goingAway : CLOSE.normal);
    await client?.closed;
    clearTimeout(impatience);
  }

  private explain(error: unknown): string {
    const reason = messageOf(error);
    if (!(error instanceof Closed)) return reason;
    if (error.code === CLOSE.unauthorised) return `${this.name} refused the token: ${reason}`;
    if (error.code >= 4000) return `${this.name} ended the session: ${reason}`;
    return `Cannot reach ${this.name}: ${explainFault(reason)}`;
  }
}
