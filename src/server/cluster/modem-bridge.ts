import type { Subscription } from "@nats-io/transport-node";
import type { Bridge, Medium, Packet } from "../../world/medium.js";
import { dataOf, ForeignPacket, type PacketData } from "../packets.js";
import type { Lease } from "./lease.js";
import type { Messenger } from "./messenger.js";

/** A name may have dots in it, which would divide a subject. It cannot have a tilde. */
const subjectOf = (network: string, channel: number): string => `modem.${network.replaceAll(".", "~")}.${channel}`;

/** Joins a node's medium to the others. It publishes every packet, and NATS passes on those that some node wants. */
export class ModemBridge implements Bridge {
  private readonly subscriptions = new Map<string, Subscription>();

  constructor(
    private readonly medium: Medium,
    private readonly messenger: Messenger,
    private readonly lease: Lease,
  ) {
    medium.uplink = this;
    medium.connect(this);
  }

  receive(packet: Packet): void {
    // A node that was frozen may still have packets from computers that have since been restored elsewhere.
    if (this.lease.isHeld) this.messenger.send(subjectOf(packet.network, packet.channel), dataOf(packet));
  }

  subscribe(network: string, channel: number): void {
    const subject = subjectOf(network, channel);
    const deliver = (data: PacketData): void => void this.medium.transmit(new ForeignPacket(data), this);
    this.subscriptions.set(subject, this.messenger.listen(subject, deliver));
  }

  unsubscribe(network: string, channel: number): void {
    const subject = subjectOf(network, channel);
    this.subscriptions.get(subject)?.unsubscribe();
    this.subscriptions.delete(subject);
  }
}
