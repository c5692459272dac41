import { Decoder, Encoder } from "@msgpack/msgpack";
import { headers, type Msg, type Subscription } from "@nats-io/transport-node";
import { type Answer, answer, failureOf, PendingRequests } from "../../protocol/index.js";
import { unavailable } from "../hosting/messages.js";
import { FORMAT, type NatsClient } from "./nats-client.js";

/** On the pieces of a message that is too large for one: its sender, the piece's index, and how many there are. */
const PIECE = "Piece";

/** Says where the answer to a message goes, if it wants one. */
export interface Envelope {
  readonly origin: string;
  readonly request?: number;
}

/** Carries plain data of any size between nodes: at most once, and in the order in which each node sent it. */
export class Messenger {
  private readonly encoder = new Encoder({ ignoreUndefined: true });
  private readonly decoder = new Decoder();
  private readonly handlers = new Map<string, (message: never) => void>();
  private readonly pending = new PendingRequests();
  /** By sender, whose pieces are never mixed with those of its other messages. */
  private readonly unfinished = new Map<string, Uint8Array[]>();

  constructor(
    private readonly client: NatsClient,
    readonly address: string,
    private readonly onError: (error: unknown) => void,
  ) {
    client.on("disconnected", () => this.unfinished.clear());
    this.listen<{ type: string }>(`node.${address}`, (message) => this.post(address, message));
    for (const type of ["reply", "failure"]) this.on<Answer>(type, (message) => this.pending.settle(message));
  }

  /** Takes the messages of one type that are posted to this node. */
  on<Message>(type: string, handler: (message: Message) => unknown): void {
    this.handlers.set(type, handler);
  }

  /** Sends a message to one node, which may be this one. */
  post<Message extends { readonly type: string }>(address: string, message: Message): void {
    if (address === this.address) this.handlers.get(message.type)?.(message as never);
    else this.send(`node.${address}`, message);
  }

  /** `send` puts the envelope on a message. An answer that has not come in `timeoutMs` was lost. */
  ask(send: (envelope: Envelope) => void, timeoutMs: number): Promise<unknown> {
    let timeout: NodeJS.Timeout | undefined;
    const answered = this.pending.ask((request) => {
      timeout = setTimeout(() => this.pending.settle(failureOf(request, unavailable())), timeoutMs).unref();
      send({ origin: this.address, request });
    });
    return answered.finally(() => clearTimeout(timeout));
  }

  answer({ origin, request }: Envelope, work: () => unknown): void {
    void answer(request, work, { send: (message) => this.post(origin, message), fault: this.onError });
  }

  send(subject: string, message: unknown): void {
    const { client } = this;
    if (!client.isConnected) return;
    const pieces = client.split(this.encoder.encode(message));
    for (const [index, piece] of pieces.entries()) {
      const label = pieces.length > 1 ? headers() : undefined;
      label?.set(PIECE, `${this.address} ${index} ${pieces.length}`);
      client.connection.publish(`${FORMAT}.${subject}`, piece, { headers: label });
    }
  }

  /** A node does not hear itself. */
  listen<Message>(subject: string, receive: (message: Message) => void): Subscription {
    return this.client.connection.subscribe(`${FORMAT}.${subject}`, {
      callback: (error, delivery) => {
        try {
          if (error) throw error;
          const bytes = this.assemble(delivery);
          if (bytes) receive(this.decoder.decode(bytes) as Message);
        } catch (failure) {
          this.onError(failure);
        }
      },
    });
  }

  /** What it answers is a copy, since a view would keep all that was read with it alive. */
  private assemble({ headers, data }: Msg): Uint8Array | undefined {
    const label = headers?.get(PIECE);
    if (!label) return new Uint8Array(data);
    const [sender, index, count] = label.split(" ");
    const pieces = index === "0" ? [] : this.unfinished.get(sender);
    this.unfinished.delete(sender);
    if (pieces?.length !== Number(index)) return undefined;
    if (pieces.push(data) === Number(count)) return Buffer.concat(pieces);
    this.unfinished.set(sender, pieces);
    return undefined;
  }
}
