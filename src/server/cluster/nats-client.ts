import { EventEmitter } from "node:events";
import { isIP } from "node:net";
import { checkServerIdentity, type ConnectionOptions as TlsOptions } from "node:tls";
import {
  JetStreamApiCodes,
  JetStreamApiError,
  type JetStreamClient,
  type JetStreamManager,
  jetstream,
  jetstreamManager,
} from "@nats-io/jetstream";
import { type ConnectionOptions, connect, type MsgHdrs, type NatsConnection } from "@nats-io/transport-node";
import { messageOf, UsageError } from "../../base/errors.js";
import { Refusal } from "../../protocol/index.js";

/** Part of every subject and stream name, so that a later format can sit beside this one. */
export const FORMAT = "moonrack-1";

const RECONNECT_MS = 200;
/** A connection that has gone silent is given up after about three of these. */
const PING_MS = 2000;
/** What a message leaves free of the server's `max_payload`, for its headers. */
const HEADER_BYTES = 1024;
const LARGEST_PIECE = 256 * 1024;

/** Stands for the name of a server that is reached by its address. */
const NO_NAME = "address.invalid";

/** For such a server the library gives Node no name, and Node would check the certificate against `localhost`. */
function tlsFor(urls: readonly URL[]): object {
  const addresses = urls.map(({ hostname }) => hostname.replace(/^\[|\]$/g, "")).filter(isIP);
  return {
    host: NO_NAME,
    checkServerIdentity(name, certificate) {
      const names = name === NO_NAME && addresses.length > 0 ? addresses : [name];
      const problems = names.map((each) => checkServerIdentity(each, certificate));
      return problems.includes(undefined) ? undefined : problems[0];
    },
  } satisfies TlsOptions;
}

/** `urls` is a list with commas. The first may have `USER:PASSWORD@` or `TOKEN@` in it. */
function optionsOf(urls: string): ConnectionOptions & { servers: string[] } {
  const parsed = urls.split(",").map((text) => {
    const url = URL.canParse(text.trim()) ? new URL(text.trim()) : undefined;
    if (url?.host && ["nats:", "tls:"].includes(url.protocol)) return url;
    throw new UsageError("--nats needs a URL such as nats://127.0.0.1:4222, or several with commas between them.");
  });
  const [user, pass] = [parsed[0].username, parsed[0].password].map(decodeURIComponent);
  return {
    servers: parsed.map(({ host }) => host),
    ...(pass ? { user, pass } : user && { token: user }),
    ...(parsed.some(({ protocol }) => protocol === "tls:") && { tls: tlsFor(parsed) }),
  };
}

export const isConflict = (error: unknown): boolean =>
  error instanceof JetStreamApiError &&
  (error.code === JetStreamApiCodes.StreamWrongLastSequence ||
    error.code === JetStreamApiCodes.StreamWrongLastSequenceUnknown);

/** JetStream's codes for the limits of an account, of a server, of its storage, and of a stream. */
const NO_ROOM = [10002, 10023, 10047, 10077];

/** A write that was certainly not made. */
export class StoreFull extends Refusal {
  constructor() {
    super("unavailable", "Out of space: the cluster's JetStream store is full.");
  }
}

const isFull = (error: unknown): boolean => error instanceof JetStreamApiError && NO_ROOM.includes(error.code);

const away = (reason: string): Refusal => new Refusal("unavailable", `NATS is not available: ${reason}.`);

/** The connection to NATS. It is made again for as long as it takes, and nothing waits for that. */
export class NatsClient extends EventEmitter<{ connected: []; disconnected: [] }> {
  isConnected = true;
  readonly jetStream: JetStreamClient;
  private readonly pending = new Set<(error: Error) => void>();

  private constructor(
    readonly connection: NatsConnection,
    readonly manager: JetStreamManager,
  ) {
    super();
    this.jetStream = jetstream(connection);
    void this.follow();
  }

  static async connect(urls: string): Promise<NatsClient> {
    const options = optionsOf(urls);
    const failure = (problem: string, error: unknown): Error =>
      new Error(`${problem} at ${options.servers.join(", ")}: ${messageOf(error)}`, { cause: error });
    const connection = await connect({
      ...options,
      name: "moonrack",
      noEcho: true,
      noAsyncTraces: true,
      maxReconnectAttempts: -1,
      ignoreAuthErrorAbort: true,
      reconnectTimeWait: RECONNECT_MS,
      pingInterval: PING_MS,
    }).catch((error) => Promise.reject(failure("Cannot reach NATS", error)));
    try {
      return new NatsClient(connection, await jetstreamManager(connection));
    } catch (error) {
      await connection.close();
      throw failure("Moonrack needs JetStream (nats-server --jetstream), and found none", error);
    }
  }

  /** Cuts bytes into pieces that each fit in a message. */
  split(bytes: Uint8Array): Uint8Array[] {
    const size = Math.min((this.connection.info?.max_payload ?? Infinity) - HEADER_BYTES, LARGEST_PIECE);
    return Array.from({ length: Math.ceil(bytes.length / size) }, (_, at) =>
      bytes.subarray(at * size, (at + 1) * size),
    );
  }

  /**
   * Makes a request, and rejects with a `Refusal` as soon as it fails or the connection does. A write that has failed
   * may still have been made, so every caller must be able to repeat it.
   */
  attempt<Result>(request: () => Promise<Result>): Promise<Result> {
    if (!this.isConnected) return Promise.reject(away("there is no connection"));
    return new Promise((resolve, reject) => {
      this.pending.add(reject);
      request()
        .then(resolve, (error) => reject(isFull(error) ? new StoreFull() : away(messageOf(error))))
        .finally(() => this.pending.delete(reject));
    });
  }

  /** Stores a message in its stream, and answers its sequence number. */
  async publish(subject: string, bytes: Uint8Array, headers?: MsgHdrs): Promise<number> {
    return (await this.attempt(() => this.jetStream.publish(subject, bytes, { headers }))).seq;
  }

  close(): Promise<void> {
    this.cutOff();
    return this.connection.close();
  }

  private cutOff(): void {
    this.isConnected = false;
    for (const reject of this.pending) reject(away("the connection was lost"));
    this.pending.clear();
  }

  private async follow(): Promise<void> {
    for await (const { type } of this.connection.status()) {
      if (type === "disconnect" && this.isConnected) {
        this.cutOff();
        this.emit("disconnected");
      } else if (type === "reconnect") {
        this.isConnected = true;
        this.emit("connected");
      }
    }
  }
}
