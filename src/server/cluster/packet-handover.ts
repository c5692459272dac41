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
  readonly site: string;
}

const REPLY_MS = 5000;
/** Time for a subscription or a message to reach the other servers, if NATS has several. One keeps them in order. */
const SETTLE_MS = 100;

/**
 * Keeps modem messages for a site that is between two nodes.
 *
 * The old node holds all that comes from the moment that it stops its computers. The new one starts to hold too, and
 * only then takes what the old one has, so each packet is with one or both. Their ids tell which are with both.
 */
export class PacketHandover {
  /** The sites for which this node holds packets that no other has taken. */
  readonly waiting = new Set<string>();

  constructor(
    private readonly pool: Pool,
    private readonly client: NatsClient,
    private readonly messenger: Messenger,
    private readonly lease: Lease,
  ) {
    messenger.on<Question>("heldChannels", (question) =>
      messenger.answer(question, () => pool.askAll({ type: "heldChannels", site: question.site })),
    );
    messenger.on<Question>("heldPackets", (question) =>
      messenger.answer(question, async () => {
        const packets = await pool.askAll({ type: "heldPackets", site: question.site });
        setImmediate(() => this.waiting.delete(question.site));
        return packets;
      }),
    );
  }

  /** For just before a site's computers stop. Answers where its next node should ask, if there can be one. */
  hold(site: string): string | undefined {
    if (this.lease.peers.length === 0) return undefined;
    this.waiting.add(site);
    setTimeout(() => this.waiting.delete(site), HOLD_MS).unref();
    void this.pool.askAll({ type: "holdPackets", site });
    return this.messenger.address;
  }

  /** For before a site's computers start here. */
  async takeOver(site: string, address: string): Promise<void> {
    const { pool, messenger } = this;
    if (!this.lease.isAlive(address)) return;
    const ask = (type: Question["type"]): Promise<unknown> =>
      messenger.ask((envelope) => messenger.post(address, { type, site, ...envelope }), REPLY_MS);
    await pool.askAll({ type: "holdPackets", site, channels: (await ask("heldChannels")) as Channel[] });
    await this.settle();
    await pool.askAll({ type: "holdPackets", site, earlier: (await ask("heldPackets")) as PacketData[] });
    await this.settle();
  }

  /** For just after they have started. */
  deliver(site: string): void {
    void this.pool.askAll({ type: "deliverPackets", site });
  }

  private async settle(): Promise<void> {
    if (this.client.connection.info?.cluster) await sleep(SETTLE_MS);
  }
}
