/** A session with a server that comes back by itself when it is lost. */
import { EventEmitter } from "node:events";
import type { WebSocket } from "ws";
import { messageOf, UsageError } from "../../base/errors.js";
import { overLimit } from "../../base/settings/index.js";
import { CLOSE, Client, Closed, type Notices, Refusal } from "../../protocol/index.js";
import { openSocket } from "./connect.js";
import { explainFault } from "./faults.js";

export interface ServerAccess {
  readonly address: string;
  readonly token: string;
  /** Seconds that the server may stay silent. */
  readonly timeout: number;
}

/** Prepares each new session, and rejects with a `Refusal` if that can never work. */
export type Resume = (client: Client, welcome: Notices["welcome"]) => Promise<void>;

interface ConnectionEvents {
  /** Something that the user should know. */
  notice: [message: string];
  /** The server has refused in a way that trying again cannot mend. */
  failure: [message: string];
}

const FIRST_DELAY_MS = 200;
const LONGEST_DELAY_MS = 10_000;
/** How long the server has to answer a goodbye. */
const GOODBYE_MS = 1000;
const FINAL_CODES: readonly number[] = [CLOSE.unauthorised, CLOSE.forbidden, CLOSE.replaced, CLOSE.version];

const isFinal = (error: unknown): boolean =>
  error instanceof Refusal
    ? error.code !== "unavailable"
    : !(error instanceof Closed) || FINAL_CODES.includes(error.code);

export class Connection extends EventEmitter<ConnectionEvents> {
  private socket: WebSocket | undefined;
  private client: Client | undefined;
  private retry: NodeJS.Timeout | undefined;
  private delay = FIRST_DELAY_MS;
  /** Whether it has been closed, or has failed. */
  isOver = false;

  constructor(private readonly access: ServerAccess) {
    super();
  }

  /** The server's host and port, without anything secret that its address may hold. */
  get name(): string {
    return new URL(this.access.address).host;
  }

  /** Starts the first session, with no second try. */
  async open(resume: Resume): Promise<void> {
    try {
      await this.attempt(resume);
    } catch (error) {
      throw error instanceof UsageError ? error : new Error(this.explain(error));
    }
  }

  async close({ mayReturn = false } = {}): Promise<void> {
    this.isOver = true;
    clearTimeout(this.retry);
    const impatience = setTimeout(() => this.socket?.terminate(), GOODBYE_MS);
    // The server keeps a link's ids for it unless it closes in the usual way.
    if (mayReturn) this.socket?.close(CLOSE.goingAway);
    else this.client?.close();
    await this.client?.closed;
    clearTimeout(impatience);
  }

  private async attempt(resume: Resume): Promise<void> {
    const socket = openSocket(this.access.address);
    const client = new Client(socket, { token: this.access.token });
    [this.socket, this.client] = [socket, client];
    this.watchForSilence(socket);
    try {
      // Messages that share a frame with the welcome must find their listeners in place.
      const resumed = new Promise<void>((resolve, reject) => {
        client.on("welcome", (welcome) => void resume(client, welcome).then(resolve, reject));
      });
      await Promise.all([client.welcome, resumed]);
    } catch (error) {
      client.close();
      throw error;
    }
    const since = performance.now();
    void client.closed.then((ending) => {
      // A server that accepts and then drops each session must not be hammered either.
      if (performance.now() - since > LONGEST_DELAY_MS) this.delay = FIRST_DELAY_MS;
      if (!this.isOver && !isFinal(ending)) this.emit("notice", `Lost ${this.name}; reconnecting. ${ending.message}`);
      this.recover(ending, resume);
    });
  }

  /** A connection that died without a word would otherwise be kept for hours. */
  private watchForSilence(socket: WebSocket): void {
    const { timeout } = this.access;
    const watchdog = setTimeout(() => {
      socket.emit("error", new Error(overLimit(`It was silent for ${timeout} s`, "linkTimeout")));
      socket.terminate();
    }, timeout * 1000);
    const heartbeat = setInterval(() => socket.readyState === socket.OPEN && socket.ping(), (timeout * 1000) / 3);
    for (const sign of ["message", "ping", "pong"]) socket.on(sign, () => watchdog.refresh());
    socket.on("close", () => {
      clearTimeout(watchdog);
      clearInterval(heartbeat);
    });
  }

  private recover(error: unknown, resume: Resume): void {
    if (this.isOver) return;
    if (isFinal(error)) {
      this.isOver = true;
      this.emit("failure", this.explain(error));
      return;
    }
    const again = (): Promise<unknown> =>
      this.attempt(resume).then(
        () => this.emit("notice", `Reconnected to ${this.name}.`),
        (next) => this.recover(next, resume),
      );
    // The spread keeps a server that has just restarted from meeting all of its clients at once.
    this.retry = setTimeout(again, this.delay * (0.5 + Math.random() / 2));
    this.delay = Math.min(2 * this.delay, LONGEST_DELAY_MS);
  }

  private explain(error: unknown): string {
    const reason = messageOf(error);
    if (!(error instanceof Closed)) return reason;
    if (error.code === CLOSE.unauthorised) return `${this.name} refused the token: ${reason}`;
    if (error.code >= 4000) return `${this.name} ended the session: ${reason}`;
    return `Cannot reach ${this.name}: ${explainFault(reason)}`;
  }
}
