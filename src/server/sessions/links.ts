/** Links, which put computers on users' own machines onto the server's networks. */

import pLimit from "p-limit";
import { CLOSE, limitRefusal, Refusal, type Requests } from "../../protocol/index.js";
import { decodePayload } from "../../protocol/payload.js";
import type { Listener, Packet } from "../../world/medium.js";
import type { Extension } from "../extensions.js";
import { dataOf, ForeignPacket } from "../packets.js";
import type { Server } from "../server.js";
import { checkNetwork, mediumNetwork, networksOf } from "../store/accounts.js";
import type { LinkRecord } from "../store/directory.js";
import type { Session } from "./session.js";

/** At least what a `packet` message takes, apart from its payload. */
const PACKET_BYTES = 56;

/** Checking this much of a payload counts as one more message. */
const CHECKED_BYTES = 256;

/**
 * A link that sends too much is made to wait, but a hosted computer is paced only for the copy that it sends. If the
 * copies for links put its user this far in debt, more are dropped.
 */
const DEEPEST_DEBT_MS = 2000;

/** One session's place on one network. It can do what an ender modem can, and no more. */
class Link implements Listener {
  /** The key under which it holds each of its ids. */
  readonly ids = new Map<number, string>();
  readonly channels = new Set<number>();
  /** Its network's name on the medium. */
  private readonly band: string;

  constructor(
    private readonly server: Server,
    readonly session: Session,
    readonly network: string,
  ) {
    this.band = mediumNetwork(session.user, network);
  }

  open(channel: number): void {
    if (!this.channels.has(channel) && this.channels.size >= this.session.settings.modemOpenChannels * this.ids.size) {
      throw limitRefusal("Too many open channels", "modemOpenChannels");
    }
    this.channels.add(channel);
    this.server.medium.open(this.band, channel, this);
  }

  close(channel: number): void {
    this.channels.delete(channel);
    this.server.medium.close(this.band, channel, this);
  }

  transmit({ channel, replyChannel, payload, copyChannel }: Requests["transmit"]): void {
    const { user, settings, presence } = this.session;
    // Checking a payload is work whether or not it passes, and far more than merely reading it.
    presence.incoming.count(Math.floor(payload.length / CHECKED_BYTES), 0);
    decodePayload(payload, settings.modemMessageSize);
    const data = { network: this.band, channel, replyChannel, range: Infinity, user: user.id, payload };
    this.server.medium.transmit(new ForeignPacket(data), this);
    if (copyChannel === undefined) return;
    presence.incoming.count(1, payload.length);
    this.server.medium.transmit(new ForeignPacket({ ...data, channel: copyChannel }), this);
  }

  receive(packet: Packet): void {
    const { channel, replyChannel, payload, user } = dataOf(packet);
    const { relayed } = this.server.sessions.presenceOf(user);
    if (relayed.debtMs > DEEPEST_DEBT_MS) {
      this.server.pool.droppedPackets++;
      return;
    }
    relayed.count(1, payload.length);
    this.session.connection.prepaid += PACKET_BYTES + payload.length;
    this.session.send({ type: "packet", channel, replyChannel, payload });
  }
}

class Links {
  private readonly bySession = new WeakMap<Session, Link>();
  private readonly byId = new Map<number, Link>();
  /** Claims are settled one at a time, so that two never choose the same id. */
  private readonly inTurn = pLimit(1);

  constructor(private readonly server: Server) {
    server.directory.links.on("change", (id, record) => {
      const link = this.byId.get(Number(id));
      if (link && link.ids.get(Number(id)) !== record?.key) supersede(link);
    });
  }

  of(session: Session): Link {
    const link = this.bySession.get(session);
    if (!link?.ids.size) throw new Refusal("invalid", "Claim an id before using the network.");
    return link;
  }

  claim({ key, network, id }: Requests["claim"], session: Session): Promise<{ id: number }> {
    const link = this.bySession.get(session) ?? this.join(session, network ?? "public");
    if (network !== undefined && network !== link.network) {
      throw new Refusal("invalid", `This session is already on the network ${link.network}.`);
    }
    return this.inTurn(() => this.settle(link, key, id));
  }

  private join(session: Session, network: string): Link {
    const link = new Link(this.server, session, checkNetwork(session.user, network));
    this.bySession.set(session, link);
    session.on("user", () => {
      if (!networksOf(session.user).includes(network)) session.close(CLOSE.forbidden, `You have left ${network}.`);
    });
    session.on("end", (code) => this.leave(link, code === CLOSE.normal));
    return link;
  }

  /** A link that did not say goodbye may come back, so its ids are the last to be given to another. */
  private leave(link: Link, forGood: boolean): void {
    const { directory, logError } = this.server;
    for (const channel of link.channels) link.close(channel);
    for (const [id, key] of link.ids) {
      this.byId.delete(id);
      if (!forGood) continue;
      directory.links
        .update(id, (record) => (record?.key === key ? { ...record, key: undefined } : record))
        .catch(logError);
    }
  }

  private async settle(link: Link, key: string, wanted: number | undefined): Promise<{ id: number }> {
    const { directory, store } = this.server;
    const { user, connection } = link.session;
    const id = this.choose(link.session, key, wanted)?.id ?? (await store.allocateId());
    const holder = this.byId.get(id);
    // The same link has come back before its old connection was found to be dead.
    if (holder && holder !== link) supersede(holder);
    await directory.links.update(id, () => ({ id, owner: user.id, key, claimed: Date.now() }));
    if (connection.isOpen) {
      link.ids.set(id, key);
      this.byId.set(id, link);
    }
    return { id };
  }

  /** One of the user's ids to use again, or nothing if a new one should be made. */
  private choose({ user, settings }: Session, key: string, wanted: number | undefined): LinkRecord | undefined {
    const own = this.server.directory.links.values().filter(({ owner }) => owner === user.id);
    const unused = own.filter(({ id }) => !this.byId.has(id)).sort((one, other) => one.id - other.id);
    const chosen =
      own.find((record) => record.key === key) ??
      unused.find(({ id }) => id === wanted) ??
      unused.find((record) => record.key === undefined);
    const isFull = (count: number): boolean => count >= settings.userLinks;
    if (chosen?.key !== key && isFull(own.length - unused.length)) {
      throw limitRefusal("This user has too many linked computers", "userLinks");
    }
    return chosen ?? (isFull(own.length) ? unused.sort((one, other) => one.claimed - other.claimed)[0] : undefined);
  }
}

const supersede = ({ session }: Link): void => session.close(CLOSE.replaced, "Another link has taken this one's id.");

export const links: Extension = (server) => {
  const { requests } = server;
  const all = new Links(server);
  const light = { cost: 1 };
  requests.add("claim", (claim, session) => all.claim(claim, session));
  requests.add("open", ({ channel }, session) => all.of(session).open(channel), light);
  requests.add("close", ({ channel }, session) => all.of(session).close(channel), light);
  requests.add("transmit", (packet, session) => all.of(session).transmit(packet), light);
};
