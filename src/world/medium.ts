/**
 * What modems talk through.
 *
 * The medium only routes: a packet goes to whoever listens on its network and channel, and each listener decides
 * whether it is in range. A link to another process is a `Bridge`. It listens on the channels that its far side has
 * open, and is told which channels this side wants, so that nothing crosses a link unless somebody waits for it.
 */
import type { Copied } from "../lua/index.js";
import type { Position } from "./position.js";

export interface Packet {
  readonly network: string;
  readonly channel: number;
  readonly replyChannel: number;
  readonly message: Copied;
  /** Where it was sent from. A bridge from another block world leaves this out, and receivers see no distance. */
  readonly origin?: Position;
  /** How far it carries, in blocks; `Infinity` from an ender modem or along a cable. */
  readonly range: number;
  /** On a server, the user who sent it. */
  readonly user?: string;
  /** On a server, the site that it was sent in. Each has a block world of its own, so `origin` means nothing in another. */
  readonly site?: string;
  /** Given when it first leaves its process, so that two copies of it can be told from two packets. */
  id?: number;
}

export type Channel = readonly [network: string, channel: number];

export interface Listener {
  /** On a server, the site that it is in. */
  readonly site?: string | undefined;
  receive(packet: Packet): void;
}

export interface Bridge extends Listener {
  /** Somebody other than this bridge now listens on the channel. */
  subscribe(network: string, channel: number): void;
  /** Nobody other than this bridge listens on the channel any more. */
  unsubscribe(network: string, channel: number): void;
}

export class Medium {
  /** Is handed every packet but its own, for a far side that cannot say which channels it wants. */
  uplink: Listener | undefined;
  /** By site: who gets the packets from elsewhere in place of that site's modems. */
  readonly diversions = new Map<string, Listener>();
  private readonly networks = new Map<string, Map<number, Set<Listener>>>();
  private readonly bridges = new Set<Bridge>();

  open(network: string, channel: number, listener: Listener): void {
    const channels = this.networks.get(network) ?? new Map<number, Set<Listener>>();
    const listeners = channels.get(channel) ?? new Set<Listener>();
    if (listeners.has(listener)) return;
    const affected = this.bridgesWithoutAudience(listeners, listener);
    this.networks.set(network, channels.set(channel, listeners.add(listener)));
    for (const bridge of affected) bridge.subscribe(network, channel);
  }

  close(network: string, channel: number, listener: Listener): void {
    const channels = this.networks.get(network);
    const listeners = channels?.get(channel);
    if (!channels || !listeners?.delete(listener)) return;
    if (listeners.size === 0) channels.delete(channel);
    if (channels.size === 0) this.networks.delete(network);
    for (const bridge of this.bridgesWithoutAudience(listeners, listener)) bridge.unsubscribe(network, channel);
  }

  /** Hands the packet to every listener on its channel but the sender, and says how many listeners there are. */
  transmit(packet: Packet, sender: Listener): number {
    const listeners = this.networks.get(packet.network)?.get(packet.channel);
    for (const listener of listeners ?? []) if (listener !== sender) this.receiverFor(listener, packet).receive(packet);
    const { uplink } = this;
    if (uplink && uplink !== sender && !listeners?.has(uplink)) uplink.receive(packet);
    return listeners?.size ?? 0;
  }

  /** Hands a packet that was diverted to the modems that it was for. */
  deliverTo(site: string, packet: Packet): void {
    for (const listener of this.listenersOn(packet.network, packet.channel)) {
      if (listener.site === site) listener.receive(packet);
    }
  }

  isOpen(network: string, channel: number, listener: Listener): boolean {
    return this.networks.get(network)?.get(channel)?.has(listener) ?? false;
  }

  channelsOf(site: string): Channel[] {
    return this.openChannels().filter((open) => this.listenersOn(...open).some((listener) => listener.site === site));
  }

  /** Adds a bridge, and subscribes it to the channels that are open already. */
  connect(bridge: Bridge): void {
    this.bridges.add(bridge);
    for (const [network, channel] of this.openChannels()) bridge.subscribe(network, channel);
  }

  /** Removes a bridge, and closes the channels that it opened. */
  disconnect(bridge: Bridge): void {
    this.bridges.delete(bridge);
    for (const [network, channel] of this.openChannels()) this.close(network, channel, bridge);
  }

  private receiverFor(listener: Listener, { site, origin }: Packet): Listener {
    if (this.diversions.size === 0 || listener.site === undefined || (origin && site === listener.site))
      return listener;
    return this.diversions.get(listener.site) ?? listener;
  }

  private listenersOn(network: string, channel: number): Listener[] {
    return [...(this.networks.get(network)?.get(channel) ?? [])];
  }

  private openChannels(): Channel[] {
    return [...this.networks].flatMap(([network, channels]) =>
      [...channels.keys()].map((channel): Channel => [network, channel]),
    );
  }

  /** The bridges for which `changing` makes the difference between some listener and none. */
  private bridgesWithoutAudience(others: ReadonlySet<Listener>, changing: Listener): Bridge[] {
    if (others.size > 1) return [];
    return [...this.bridges].filter((bridge) => bridge !== changing && (others.size === 0 || others.has(bridge)));
  }
}
