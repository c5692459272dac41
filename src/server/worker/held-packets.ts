import { setTimeout as sleep } from "node:timers/promises";
import { Queue } from "../../base/queue.js";
import type { Channel, Listener, Medium, Packet } from "../../world/medium.js";
import { dataOf, ForeignPacket, type PacketData, weigh } from "../packets.js";
import type { Worker } from "./worker.js";

/** Packets are held no longer than this for a site that no node starts. */
export const HOLD_MS = 30_000;

/** They are delivered this many at a time, so as not to overflow a queue of events, unless a computer takes too long. */
const BATCH = 32;
const PATIENCE_MS = 5000;

export type HoldMessage = { readonly site: string } & (
  | {
      /** Starts to hold a site's packets: on the channels that it has open, and on `channels`. */
      readonly type: "holdPackets";
      readonly channels?: readonly Channel[];
      /** What another node held, which goes first. */
      readonly earlier?: readonly PacketData[];
    }
  /** `heldPackets` ends the holding. */
  | { readonly type: "heldChannels" | "heldPackets" | "deliverPackets" }
);

/** Listens in place of one site's modems. */
class Hold implements Listener {
  readonly channels: Channel[] = [];
  readonly packets = new Queue(weigh);
  /** The ids of the packets that are not to be held again. */
  readonly seen = new Set<number | undefined>();
  isDelivering = false;

  constructor(
    private readonly worker: Worker,
    readonly site: string,
  ) {}

  receive(packet: Packet): void {
    // What its computers send among themselves has reached them already.
    if (packet.origin && packet.site === this.site) return;
    const data = dataOf(packet);
    if (this.seen.has(data.id)) return;
    this.seen.add(data.id);
    if (this.packets.bytes > this.worker.setup.settings.deliveryQueue) this.worker.packetDelivery.dropped++;
    else this.packets.push(data);
  }

  putFirst(earlier: readonly PacketData[]): void {
    const all = new Map([...earlier, ...this.packets.list()].map((data) => [data.id, data]));
    this.packets.clear();
    for (const data of all.values()) {
      this.seen.add(data.id);
      this.packets.push(data);
    }
  }
}

/** A worker's part in `PacketHandover`: the packets that wait for sites that are moving. */
export class HeldPackets {
  private readonly holds = new Map<string, Hold>();
  private readonly medium: Medium;

  constructor(private readonly worker: Worker) {
    this.medium = worker.medium;
  }

  handle(message: HoldMessage): unknown {
    const hold = this.holds.get(message.site);
    if (message.type === "holdPackets") return this.hold(message);
    if (!hold) return [];
    if (message.type === "heldChannels") return hold.channels;
    if (message.type === "deliverPackets") return this.deliver(hold);
    const isWanted = ({ network, channel }: PacketData): boolean => this.medium.isOpen(network, channel, hold);
    for (const data of this.worker.packetDelivery.waiting.filter(isWanted)) hold.receive(new ForeignPacket(data));
    this.end(hold);
    return hold.packets.list();
  }

  private hold({ site, channels = [], earlier = [] }: HoldMessage & { type: "holdPackets" }): void {
    const { medium, worker } = this;
    const hold = this.holds.get(site) ?? new Hold(worker, site);
    if (!this.holds.has(site)) setTimeout(() => this.deliver(hold), HOLD_MS).unref();
    this.holds.set(site, hold);
    medium.diversions.set(site, hold);
    hold.isDelivering = false;
    // What is still on its way through this worker was sent in time for the last node to have had it.
    if (channels.length > 0) for (const { id } of worker.packetDelivery.waiting) hold.seen.add(id);
    for (const [network, channel] of [...channels, ...medium.channelsOf(site)]) {
      if (!medium.isOpen(network, channel, hold)) hold.channels.push([network, channel]);
      medium.open(network, channel, hold);
    }
    hold.putFirst(earlier);
  }

  private async deliver(hold: Hold): Promise<void> {
    if (hold.isDelivering || this.holds.get(hold.site) !== hold) return;
    hold.isDelivering = true;
    // A copy of what has been delivered may still be on its way through this worker.
    const isBusy = (): boolean =>
      hold.packets.length > 0 || this.worker.packetDelivery.waiting.some(({ id }) => hold.seen.has(id));
    for (let waited = 0; isBusy(); waited++) {
      const count = waited > PATIENCE_MS ? Infinity : this.worker.mostQueuedEvents(hold.site) < BATCH ? BATCH : 0;
      for (let left = Math.min(count, hold.packets.length); left > 0; left--) {
        this.medium.deliverTo(hold.site, new ForeignPacket(hold.packets.take()));
      }
      if (isBusy()) await sleep(1);
      if (!hold.isDelivering) return;
    }
    this.end(hold);
  }

  private end(hold: Hold): void {
    hold.isDelivering = false;
    for (const [network, channel] of hold.channels) this.medium.close(network, channel, hold);
    this.medium.diversions.delete(hold.site);
    this.holds.delete(hold.site);
  }
}
