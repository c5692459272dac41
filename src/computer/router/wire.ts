/** What a relay and its members say to each other. `docs/reference/router.md` describes it for other clients. */
import { encodeUtf8 } from "../../base/bytes.js";
import type { Settings } from "../../base/settings/index.js";

export type RouterSettings = Pick<Settings, Extract<keyof Settings, `router${string}`>>;

export const CODE = {
  normal: 1000,
  goingAway: 1001,
  broken: 1006,
  tooLarge: 1009,
  malformed: 4400,
  unauthorised: 4401,
  forbidden: 4403,
  duplicate: 4409,
  overLimit: 4429,
  tooSlow: 4430,
} as const;

/** The most characters in a unique id, a name, a game or the name of an operation. */
export const LONGEST_NAME = 256;

/** What any message costs in a buffer, apart from its text. */
export const MESSAGE_OVERHEAD = 512;

export class RouterError extends Error {
  override readonly name = "RouterError";

  constructor(
    readonly code: number,
    message: string,
  ) {
    super(message);
  }
}

export type Datastore = Readonly<Record<string, string>>;

/** The length of a value as JSON, which is what the size limits count. */
export const sizeOf = (value: unknown): number => encodeUtf8(JSON.stringify(value)).length;

/** What a computer asks for when it connects. Names and values are text, as `textOf` makes it. */
export interface Call {
  readonly address: string;
  readonly headers: Readonly<Record<string, string>>;
  readonly datastore: Datastore;
}

/** A member's end of a connection to a relay. */
export interface Line {
  /** `done` is called once the relay has dealt with the message. */
  send(event: "op" | "store", payload: object, done: () => void): void;
  close(): void;
}

/** Whoever is at the far end of a line, or of a place in a room. */
export interface Peer {
  /** `size` is about that of the payload. */
  message(event: string, payload: unknown, size: number): void;
  /** The connection was refused, or is over. */
  ended(code: number, reason: string): void;
}

/** Starts connecting. It rejects with a `RouterError` if the address is refused. */
export type Dial = (call: Call, peer: Peer, settings: Settings) => Promise<Line>;
