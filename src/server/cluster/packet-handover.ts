import { setTimeout as sleep } from "node:timers/promises";
import type { Channel } from "../../world/medium.js";
import type { Pool } from "../hosting/pool.js";
import type { PacketData } from "../packets.js";
import { HOLD_MS } from "../worker/held-packets.js";
import type { Lease } from "./lease.js";
import type { Envelope, Messenger } from "./messenger.js";
import type { NatsClient } from "./nats-client.js";

interface Question extends Envelope {
  readonly type: "heldChannels" | "heldPackets";
  readonly user: string;
}

const REPLY_MS = 5000;
/** Time for a subscription or a message to reach the other servers, if NATS has several. One keeps them in order. */
const SETTLE_MS = 100;

/**
 * Keeps modem messages for a user who is between two nodes.
 *
 * The old node holds all that comes from the moment that it stops their computers. The new one starts to hold too, and
 * only then takes what the old one has, so each packet is with one or both. Their ids tell which are with both.
 */
export class PacketHandover {
  /** The users for whom this node holds packets that no other has taken. */
  readonly waiting = new Set<string>();

  constructor(
    private readonly pool: Pool,
    private readonly client: NatsClient,
    private readonly messenger: Messenger,
    private readonly lease: Lease,
  ) {
    messenger.on<Question>("heldChannels", (question) =>
      messenger.answer(question, () => pool.askAll({ type: "heldChannels", user: question.user })),
    );
    messenger.on<Question>("heldPackets", (question) =>
      messenger.answer(question, async () => {
        const packets = await pool.askAll({ type: "heldPackets", user: question.user });
        setImmediate(() => this.waiting.delete(question.user));
        return packets;
      }),
    );
  }

  /** For just before a user's computers stop. Answers where their next node should ask, if there can be one. */
  hold(user: string): string | undefined {
    if (this.lease.peers.length === 0) return undefined;
    this.waiting.add(user);
    setTimeout(() => this.waiting.delete(user), HOLD_MS).unref();
    void this.pool.askAll({ type: "holdPackets", user });
    return this.messenger.address;
  }

  /** For before a user's computers start here. */
  async takeOver(user: string, address: string): Promise<void> {
    const { pool, messenger } = this;
    if (!this.lease.isAlive(address)) return;
    const ask = (type: Question["type"]): Promise<unknown> =>
      messenger.ask((envelope) => messenger.post(address, { type, user, ...envelope }), REPLY_MS);
    await pool.askAll({ type: "holdPackets", user, channels: (await ask("heldChannels")) as Channel[] });
    await this.settle();
    await pool.askAll({ type: "holdPackets", user, earlier: (await ask("heldPackets")) as PacketData[] });
    await this.settle();
  }

  /** For just after they have started. */
  deliver(user: string): void {
    void this.pool.askAll({ type: "deliverPackets", user });
  }

  private async settle(): Promise<void> {
    if (this.client.connection.info?.cluster) await sleep(SETTLE_MS);
  }
}
