import { Queue } from "../../base/queue.js";
import { Job, Owner, type Slice } from "../../computer/index.js";
import type { Packet } from "../../world/medium.js";
import { ForeignPacket, type PacketData, weigh } from "../packets.js";
import type { Worker } from "./worker.js";

/** One user's packets, in the order they were sent. */
class UserPackets extends Job {
  readonly packets = new Queue(weigh);

  constructor(
    owner: Owner,
    private readonly deliver: (packet: Packet) => void,
  ) {
    super(owner);
  }

  get hasWork(): boolean {
    return this.packets.length > 0;
  }

  runSlice(slice: Slice): undefined {
    while (this.hasWork) {
      this.deliver(new ForeignPacket(this.packets.take()));
      if (slice.expired()) return;
    }
  }
}

/**
 * Delivers packets from other processes. One broadcast can reach every computer here, so delivery takes turns with
 * the computers, as work of the user who sent it. A flood then delays only that user's own messages.
 */
export class PacketDelivery {
  dropped = 0;
  private readonly queues = new Map<string, UserPackets>();

  constructor(
    private readonly worker: Worker,
    private readonly deliver: (packet: Packet) => void,
  ) {}

  get waiting(): PacketData[] {
    return [...this.queues.values()].flatMap(({ packets }) => packets.list());
  }

  accept(packet: PacketData): void {
    const { tenants, scheduler, setup } = this.worker;
    let queue = this.queues.get(packet.user);
    if (!queue) {
      queue = new UserPackets(tenants.get(packet.user)?.owner ?? new Owner(), this.deliver);
      this.queues.set(packet.user, queue);
    }
    if (queue.packets.bytes > setup.settings.deliveryQueue) this.dropped++;
    else queue.packets.push(packet);
    scheduler.wake(queue);
  }

  /** Forgets the users who have nothing waiting. */
  tidy(): void {
    for (const [user, queue] of this.queues) if (!queue.hasWork) this.queues.delete(user);
  }
}
