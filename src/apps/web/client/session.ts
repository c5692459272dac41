import pDefer from "p-defer";
import {
  type Client,
  type ComputerInfo,
  type Credentials,
  type Limits,
  type Notices,
  ReconnectingClient,
  type Requests,
  type ResultOf,
  type UserInfo,
} from "../../../protocol/index.js";
import type { Input } from "./screen/keyboard.js";
import { onAbort } from "./ui/dom.js";

/** A link that dies without a word, as a phone's does, is noticed within this time. */
const SILENCE = { milliseconds: 40_000, reason: "The server has stopped answering." };

function setTimer(milliseconds: number, callback: () => void): () => void {
  const timer = setTimeout(callback, milliseconds);
  return () => clearTimeout(timer);
}

/** A signed-in user and the computers that they may see. It outlives its connections to the server. */
export class Session {
  token = "";
  declare user: UserInfo;
  declare limits: Limits;
  computers = new Map<number, ComputerInfo>();
  private readonly ending = pDefer<Error>();
  /** Resolves when the server will have no more of this session, with its reason. */
  readonly ended = this.ending.promise;
  private current: Client | undefined;
  private readonly events = new EventTarget();

  private constructor() {}

  /** Rejects with `Closed` if the server refuses, or cannot be reached. */
  static async open(credentials: Credentials): Promise<Session> {
    const session = new Session();
    session.token = credentials.token ?? "";
    const connection = new ReconnectingClient(credentials, {
      dial: () => new WebSocket(new URL("ws", location.href.replace(/^http/, "ws"))),
      setTimer,
      silence: SILENCE,
      lost() {
        session.current = undefined;
        session.announce("change");
      },
      failed: session.ending.resolve,
    });
    await connection.open((client, welcome) => void session.resume(client, welcome));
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

  request<Type extends keyof Requests>(type: Type, fields: Requests[Type]): Promise<ResultOf<Type>> {
    return this.client.request(type, fields);
  }

  /** What is typed while the connection is down is dropped: it would land on a screen that the user has not seen. */
  input(computer: number, input: Input): void {
    const fitted = input.type === "paste" ? { ...input, text: input.text.slice(0, this.limits.pasteLength) } : input;
    this.current?.send("input", { computer, input: fitted });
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

  private resume(client: Client, { user, limits, computers, token = this.token }: Notices["welcome"]): void {
    const follow = <Type extends keyof Notices>(type: Type, apply: (message: Notices[Type]) => unknown): void => {
      client.on(type, (message) => {
        apply(message);
        this.announce("change");
      });
    };
    follow("account", ({ user, limits }) => Object.assign(this, { user, limits }));
    follow("computer", ({ info }) => this.computers.set(info.id, info));
    follow("gone", ({ computer }) => this.computers.delete(computer));
    Object.assign(this, { user, limits, token, current: client });
    this.computers = new Map(computers.map((info) => [info.id, info]));
    this.announce("connect");
    this.announce("change");
  }

  private announce(type: "change" | "connect"): void {
    this.events.dispatchEvent(new Event(type));
  }
}
