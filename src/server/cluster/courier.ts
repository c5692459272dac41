import { Decoder, Encoder } from "@msgpack/msgpack";
import { headers, type Msg, nuid, type Subscription } from "@nats-io/transport-node";
import { type Broker, FORMAT } from "./broker.js";

/** On the pieces of a message that is too large for one: its sender, the piece's index, and how many there are. */
const PIECE = "Piece";

/** Carries plain data of any size between nodes: at most once, and in the order in which each node sent it. */
export class Courier {
  private readonly encoder = new Encoder({ ignoreUndefined: true });
  private readonly decoder = new Decoder();
  private readonly sender = nuid.next();
  /** By sender, whose pieces are never mixed with those of its other messages. */
  private readonly unfinished = new Map<string, Uint8Array[]>();

  constructor(
    private readonly broker: Broker,
    private readonly onError: (error: unknown) => void,
  ) {
    broker.on("disconnected", () => this.unfinished.clear());
  }

  send(subject: string, message: unknown): void {
    const { broker } = this;
    if (!broker.isConnected) return;
    const pieces = broker.split(this.encoder.encode(message));
    for (const [index, piece] of pieces.entries()) {
      const label = pieces.length > 1 ? headers() : undefined;
      label?.set(PIECE, `${this.sender} ${index} ${pieces.length}`);
      broker.connection.publish(`${FORMAT}.${subject}`, piece, { headers: label });
    }
  }

  /** A node does not hear itself. */
  listen<Message>(subject: string, receive: (message: Message) => void): Subscription {
    return this.broker.connection.subscribe(`${FORMAT}.${subject}`, {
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
