/** Joins the modems of this process to a network on a server. */

import { randomUUID } from "node:crypto";
import { Queue } from "../../base/queue.js";
import { overLimit, type Settings } from "../../base/settings/index.js";
import type { Computer, Scheduler } from "../../computer/index.js";
import { type Client, Refusal, type Requests } from "../../protocol/index.js";
import { decodePayload, encodePayload } from "../../protocol/payload.js";
import { type Bridge, type Listener, Medium, type Packet } from "../../world/medium.js";
import type { Connection } from "./connection.js";

type WirePacket = Requests["transmit"];

interface Claim {
  readonly computer: Computer;
  /** It gets the same id back after a reconnection. */
  readonly key: string;
}

/** The local network that is joined: the one that wireless modems are on unless they are told otherwise. */
const NETWORK = "wireless/0";
/** Computers wait while this much is on its way to the server, which confirms it in quarters. */
const WINDOW_BYTES = 512 * 1024;
const RETRY_MS = 2;

const costOf = ({ payload }: WirePacket): number => payload.length + 128;

/** A medium whose wireless network reaches the server. No message is sent twice, so some die with a connection. */
export class Link extends Medium implements Bridge {
  private client: Client | undefined;
  private readonly claims: Claim[] = [];
  private readonly channels = new Set<number>();
  private readonly outbox = new Queue(costOf);
  private readonly inbox = new Queue(costOf);
  private inboxTimer: NodeJS.Timeout | undefined;
  private unconfirmedBytes = 0;
  private bytesSincePing = 0;
  private dropped = 0;
  private hasHibernated = false;
  private messageSize = Infinity;
  private stopExpecting: (() => void) | undefined;
  private thaw: (() => void) | undefined;
  private onResume: (() => void) | undefined;

  /** @param group The server's name for the network. */
  constructor(
    private readonly connection: Connection,
    private readonly group: string | undefined,
    private readonly scheduler: Scheduler,
    private readonly settings: Settings,
  ) {
    super();
    this.connect(this);
  }

  start(): Promise<void> {
    return this.connection.open(async (client, { limits }) => {
      this.messageSize = limits.modemMessageSize;
      client.on("packet", (packet) => this.accept(packet));
      client.on("failure", ({ message }) => this.connection.emit("notice", `The server refused: ${message}`));
      for (const claim of this.claims) {
        const before = claim.computer.networkId;
        await this.claim(client, claim, before);
        const now = claim.computer.networkId;
        if (now !== before)
          this.connection.emit("notice", `Computer ${before} is now ${now}, and must open rednet again.`);
      }
      this.client = client;
      this.unconfirmedBytes = this.bytesSincePing = 0;
      void client.closed.then(() => {
        this.client = undefined;
        this.pump();
      });
      for (const channel of this.channels) client.send("open", { channel });
      this.pump();
      this.onResume?.();
    });
  }

  /** Gets a computer its id on the network. */
  async admit(computer: Computer, wantedId?: number): Promise<void> {
    if (!this.client) throw new Error(`${this.connection.name} is out of reach, so a new computer can get no id.`);
    const claim = { computer, key: randomUUID() };
    await this.claim(this.client, claim, wantedId);
    this.claims.push(claim);
    computer.on("stop", ({ reason }) => {
      this.hasHibernated ||= reason === "hibernate";
    });
  }

  /** Sends what is left, waiting for a reconnection if need be, and leaves. Rejects if messages never left. */
  async leave(): Promise<void> {
    const { connection, outbox } = this;
    clearTimeout(this.inboxTimer);
    this.pump();
    if (!this.client && !connection.isOver && outbox.length > 0) {
      await new Promise<void>((resolve) => {
        this.onResume = resolve;
        connection.once("failure", () => resolve());
        setTimeout(resolve, this.settings.linkFlushTime * 1000).unref();
      });
    }
    const { client } = this;
    let isSound = true;
    while (client && isSound && this.unconfirmedBytes > 0) isSound = await this.confirm(client);
    await connection.close({ mayReturn: this.hasHibernated });
    const lost = this.dropped + outbox.length;
    if (lost > 0) throw new Error(`${lost} of the modem messages could not be sent to ${connection.name}.`);
    if (!isSound) throw new Error(`Lost ${connection.name} while leaving, so the last messages may not have arrived.`);
  }

  override transmit(packet: Packet, sender: Listener): number {
    if (packet.network === NETWORK && sender !== this) this.sendUp(packet);
    return super.transmit(packet, sender);
  }

  /** It opens no channel, since only the server knows who listens out there. `transmit` sends everything up. */
  receive(): void {}

  subscribe(network: string, channel: number): void {
    if (network !== NETWORK) return;
    this.channels.add(channel);
    this.client?.send("open", { channel });
    this.stopExpecting ??= this.scheduler.expectEvent({ stopsClock: false });
  }

  unsubscribe(network: string, channel: number): void {
    if (network !== NETWORK) return;
    this.channels.delete(channel);
    this.client?.send("close", { channel });
    if (this.channels.size > 0) return;
    this.stopExpecting?.();
    this.stopExpecting = undefined;
  }

  private async claim(client: Client, { computer, key }: Claim, id: number | undefined): Promise<void> {
    computer.networkId = (await client.request("claim", { key, network: this.group, id })).id;
  }

  private sendUp({ channel, replyChannel, message }: Packet): void {
    const { connection, outbox } = this;
    const packet = { channel, replyChannel, payload: encodePayload(message) };
    const last = outbox.newest;
    // `rednet` follows each message with a copy for repeaters, and the two can go up as one.
    if (last?.payload === packet.payload && last.replyChannel === replyChannel && last.copyChannel === undefined) {
      last.copyChannel = channel;
    } else if (packet.payload.length > this.messageSize) {
      this.drop(overLimit(`A message is too large for ${connection.name}`, "modemMessageSize"));
    } else if (!this.client && outbox.bytes + costOf(packet) > this.settings.linkBuffer) {
      this.drop(overLimit(`Messages are being dropped while ${connection.name} is out of reach`, "linkBuffer"));
    } else {
      if (outbox.length === 0) queueMicrotask(() => this.pump());
      outbox.push(packet);
    }
  }

  private drop(notice: string): void {
    if (this.dropped++ === 0) this.connection.emit("notice", notice);
  }

  /** Sends as much as the window allows, and holds the computers still for as long as the server is behind. */
  private pump(): void {
    const { client, outbox } = this;
    while (client && outbox.length > 0 && this.unconfirmedBytes < WINDOW_BYTES) {
      const packet = outbox.take();
      client.send("transmit", packet);
      this.unconfirmedBytes += costOf(packet);
      this.bytesSincePing += costOf(packet);
      if (this.bytesSincePing >= WINDOW_BYTES / 4) void this.confirm(client);
    }
    if (!client || outbox.length === 0) {
      this.thaw?.();
      this.thaw = undefined;
    } else this.thaw ??= this.scheduler.freeze();
  }

  /** Answers true when the server has dealt with all that has been sent, or false if the session ends first. */
  private async confirm(client: Client): Promise<boolean> {
    const bytes = this.bytesSincePing;
    this.bytesSincePing = 0;
    try {
      await client.request("ping", {});
    } catch {
      return false;
    }
    this.unconfirmedBytes -= bytes;
    this.pump();
    return true;
  }

  private accept(packet: WirePacket): void {
    this.inbox.push(packet);
    if (!this.inboxTimer || this.inbox.bytes > this.settings.linkBuffer) this.deliver();
  }

  /** A burst waits here until the computers have room for it. Past `linkBuffer`, their queues drop it as usual. */
  private deliver(): void {
    const { inbox, settings } = this;
    const isBehind = ({ computer }: Claim): boolean => computer.queuedEvents >= settings.eventQueue / 4;
    while (inbox.length > 0 && (inbox.bytes > settings.linkBuffer || !this.claims.some(isBehind))) {
      const { channel, replyChannel, payload } = inbox.take();
      try {
        const message = decodePayload(payload, this.messageSize);
        this.transmit({ network: NETWORK, channel, replyChannel, message, range: Infinity }, this);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        this.connection.emit("notice", `A message from the server was unreadable. ${error.message}`);
      }
    }
    clearTimeout(this.inboxTimer);
    this.inboxTimer = inbox.length > 0 ? setTimeout(() => this.deliver(), RETRY_MS) : undefined;
  }
}
