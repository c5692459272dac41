import { Job, Owner, type Slice } from "../../computer/index.js";
import type { Packet } from "../../world/medium.js";
import { ForeignPacket, type PacketData, weigh } from "../packets.js";
import type { Worker } from "./worker.js";

/** One user's packets, in the order they were sent. */
class UserPackets extends Job {
  bytes = 0;
  private arriving: PacketData[] = [];
  private leaving: PacketData[] = [];

  constructor(
    owner: Owner,
    private readonly deliver: (packet: Packet) => void,
  ) {
    super(owner);
  }

  get hasWork(): boolean {
    return this.bytes > 0;
  }

  get waiting(): PacketData[] {
    return [...this.leaving].reverse().concat(this.arriving);
  }

  add(packet: PacketData): void {
    this.arriving.push(packet);
    this.bytes += weigh(packet);
  }

  runSlice(slice: Slice): undefined {
    if (this.leaving.length === 0) [this.leaving, this.arriving] = [this.arriving.reverse(), this.leaving];
    for (let packet = this.leaving.pop(); packet; packet = slice.expired() ? undefined : this.leaving.pop()) {
      this.bytes -= weigh(packet);
      this.deliver(new ForeignPacket(packet));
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
    return [...this.queues.values()].flatMap((queue) => queue.waiting);
  }

  accept(packet: PacketData): void {
    const { tenants, scheduler, setup } = this.worker;
    let queue = this.queues.get(packet.user);
    if (!queue) {
      queue = new UserPackets(tenants.get(packet.user)?.owner ?? new Owner(), this.deliver);
      this.queues.set(packet.user, queue);
    }
    if (queue.bytes > setup.settings.deliveryQueue) this.dropped++;
    else queue.add(packet);
    scheduler.wake(queue);
  }

  /** Forgets the users who have nothing waiting. */
  tidy(): void {
    for (const [user, queue] of this.queues) if (!queue.hasWork) this.queues.delete(user);
  }
}
