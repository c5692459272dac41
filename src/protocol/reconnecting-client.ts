import pRetry from "p-retry";
import { Client, type ClientSocket, type Credentials } from "./client.js";
import { CLOSE, Closed, type Notices, Refusal } from "./messages.js";

/** Prepares each new session, and rejects with a `Refusal` if that can never work. */
export type Resume = (client: Client, welcome: Notices["welcome"]) => Promise<void> | undefined;

export interface ReconnectingOptions {
  /** Opens a socket. `heard` is for any sign of life that is not a message. */
  dial(heard: () => void): ClientSocket;
  setTimer(milliseconds: number, callback: () => void): () => void;
  /** How long the server may stay silent. A connection that died without a word would be kept for hours. */
  readonly silence: { readonly milliseconds: number; readonly reason: string };
  lost(ending: Closed): void;
  regained?(): void;
  /** The server has refused in a way that trying again cannot mend. */
  failed(error: Error): void;
}

/** The spread keeps a server that has just restarted from meeting all of its clients at once. */
const DELAYS = { retries: Infinity, minTimeout: 125, maxTimeout: 10_000, randomize: true };

/** Counting pings, and not time, spares a server when it is the client that was suspended. */
const UNANSWERED_PINGS = 3;

const FINAL_CODES: readonly number[] = [CLOSE.unauthorised, CLOSE.forbidden, CLOSE.replaced, CLOSE.version];

/** Whether trying again would get the same answer. */
export const isFinal = (error: unknown): boolean =>
  error instanceof Refusal
    ? error.code !== "unavailable"
    : !(error instanceof Closed) || FINAL_CODES.includes(error.code);

/** A session with a server that comes back by itself when it is lost. */
export class ReconnectingClient {
  private client: Client | undefined;
  private readonly over = new AbortController();

  constructor(
    private credentials: Credentials,
    private readonly options: ReconnectingOptions,
  ) {}

  /** Whether it has been stopped, or has failed. */
  get isOver(): boolean {
    return this.over.signal.aborted;
  }

  /** Starts the first session, with no second try. */
  async open(resume: Resume): Promise<void> {
    await this.connect(resume);
    this.keepOpen(resume).catch((error) => {
      if (this.isOver) return;
      this.over.abort();
      this.options.failed(error);
    });
  }

  /** Starts no more sessions, and gives the last one, for the caller to close. */
  stop(): Client | undefined {
    this.over.abort();
    return this.client;
  }

  private async keepOpen(resume: Resume): Promise<void> {
    const attempt = async (number: number): Promise<void> => {
      if (number > 1) {
        await this.connect(resume);
        this.options.regained?.();
      }
      const { closed } = this.client as Client;
      // A server that accepts and then drops each session must not be hammered, so the delays start again only later.
      const ending = await (number === 1 ? closed : this.within(DELAYS.maxTimeout, closed));
      if (ending === undefined) return;
      if (!this.isOver) this.options.lost(ending);
      throw ending;
    };
    for (;;)
      await pRetry(attempt, { ...DELAYS, signal: this.over.signal, shouldRetry: ({ error }) => !isFinal(error) });
  }

  private async connect(resume: Resume): Promise<void> {
    let unanswered = 0;
    const heard = (): void => {
      unanswered = 0;
    };
    const socket = this.options.dial(heard);
    const client = new Client(socket, this.credentials);
    this.client = client;
    socket.addEventListener("message", heard);
    let isWelcome = false;
    const { setTimer, silence } = this.options;
    const ping = (): void => {
      cancelPing = setTimer(silence.milliseconds / UNANSWERED_PINGS, ping);
      if (++unanswered > UNANSWERED_PINGS) client.abort(silence.reason);
      else if (isWelcome) client.request("ping", {}).catch(() => {});
    };
    let cancelPing = (): void => {};
    ping();
    void client.closed.then(() => cancelPing());
    try {
      // Messages that share a frame with the welcome must find their listeners in place.
      const resumed = new Promise<void>((resolve) => {
        client.on("welcome", (welcome) => {
          isWelcome = true;
          if (welcome.token) this.credentials = { token: welcome.token };
          resolve(resume(client, welcome));
        });
      });
      await Promise.all([client.welcome, resumed]);
    } catch (error) {
      client.close();
      throw error;
    }
  }

  private within(milliseconds: number, closed: Promise<Closed>): Promise<Closed | undefined> {
    return new Promise((resolve) => {
      const cancel = this.options.setTimer(milliseconds, () => resolve(undefined));
      void closed.then(resolve).then(cancel);
    });
  }
}
