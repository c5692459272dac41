import {
  CLOSE,
  Client,
  Closed,
  type ComputerInfo,
  type Credentials,
  type Limits,
  type Notices,
  type UserInfo,
} from "../../../protocol/index.js";
import { onAbort } from "./ui/dom.js";

const FIRST_RETRY_MS = 250;
const LAST_RETRY_MS = 10_000;

/** A link that dies silently, as a phone's does, is noticed within twice this time. */
const HEARTBEAT_MS = 20_000;

/** Trying again would get the same answer. */
const FINAL_CODES: readonly number[] = [CLOSE.unauthorised, CLOSE.forbidden, CLOSE.replaced, CLOSE.version];

function dial(credentials: Credentials): Client {
  const address = new URL("ws", location.href.replace(/^http/, "ws"));
  return new Client(new WebSocket(address), credentials);
}

/** A signed-in user and the computers that they may see. It outlives its connections to the server. */
export class Session {
  token = "";
  declare user: UserInfo;
  declare limits: Limits;
  computers = new Map<number, ComputerInfo>();
  /** Resolves when the server will have no more of this session, with its reason. */
  readonly ended: Promise<Closed>;
  declare private end: (reason: Closed) => void;
  private current: Client | undefined;
  private readonly events = new EventTarget();

  private constructor() {
    this.ended = new Promise((resolve) => {
      this.end = resolve;
    });
  }

  /** Rejects with `Closed` if the server refuses, or cannot be reached. */
  static async open(credentials: Credentials): Promise<Session> {
    const session = new Session();
    await session.connect(credentials);
    return session;
  }

  get isConnected(): boolean {
    return this.current !== undefined;
  }

  /** The present connection. Do not keep it. */
  get client(): Client {
    if (!this.current) throw new Error("There is no connection to the server. Try again when it is back.");
    return this.current;
  }

  /** Calls `listener` now, and whenever the account, the computers or `isConnected` may have changed. */
  observe(listener: () => void, signal: AbortSignal): void {
    this.events.addEventListener("change", listener, { signal });
    listener();
  }

  /** Calls `listener` with the present connection, if any, and with each later one. Subscribe to things here. */
  onConnect(listener: (client: Client) => void, signal: AbortSignal): void {
    this.events.addEventListener("connect", () => listener(this.client), { signal });
    if (this.current) listener(this.current);
  }

  /** Listens for one type of message on every connection. */
  on<Type extends keyof Notices>(type: Type, listener: (message: Notices[Type]) => void, signal: AbortSignal): void {
    this.onConnect((client) => onAbort(signal, client.on(type, listener)), signal);
  }

  private async connect(credentials: Credentials): Promise<void> {
    const client = dial(credentials);
    const follow = <Type extends keyof Notices>(type: Type, apply: (message: Notices[Type]) => unknown): void => {
      client.on(type, (message) => {
        apply(message);
        this.announce("change");
      });
    };
    follow("account", ({ user, limits }) => Object.assign(this, { user, limits }));
    follow("computer", ({ info }) => this.computers.set(info.id, info));
    follow("gone", ({ computer }) => this.computers.delete(computer));
    follow("welcome", ({ user, limits, computers, token = credentials.token }) => {
      Object.assign(this, { user, limits, token, current: client });
      this.computers = new Map(computers.map((info) => [info.id, info]));
      this.announce("connect");
    });
    await client.welcome;
    Promise.race([client.closed, silence(client)]).then((reason) => {
      client.close();
      this.current = undefined;
      this.announce("change");
      this.retry(reason, FIRST_RETRY_MS);
    });
  }

  private retry(reason: Closed, delayMs: number): void {
    const again = (next: Closed): void => this.retry(next, Math.min(delayMs * 2, LAST_RETRY_MS));
    if (FINAL_CODES.includes(reason.code)) this.end(reason);
    // The jitter spreads out the clients of a server that has just restarted.
    else setTimeout(() => this.connect({ token: this.token }).catch(again), delayMs * (0.5 + Math.random()));
  }

  private announce(type: "change" | "connect"): void {
    this.events.dispatchEvent(new Event(type));
  }
}

/** Resolves if the server stops answering. */
function silence(client: Client): Promise<Closed> {
  return new Promise((resolve) => {
    let answered = true;
    const noteAnswer = (): void => {
      answered = true;
    };
    const heartbeat = setInterval(() => {
      if (!answered) resolve(new Closed(CLOSE.silent, "The server has stopped answering."));
      answered = false;
      client.request("ping", {}).then(noteAnswer, noteAnswer);
    }, HEARTBEAT_MS);
    client.closed.then(() => clearInterval(heartbeat));
  });
}
