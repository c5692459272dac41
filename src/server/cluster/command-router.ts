import { machineTime } from "../../node/machine-time.js";
import { type Command, ComputerHost, changesDisk, type HostEvent } from "../hosting/host.js";
import { unavailable } from "../hosting/messages.js";
import type { Server } from "../server.js";
import type { WorldOperation } from "../worlds/operations.js";
import type { Lease } from "./lease.js";
import type { Envelope, Messenger } from "./messenger.js";
import { StoreFull } from "./nats-client.js";
import type { NatsStore } from "./nats-store.js";
import type { SitePlacer } from "./site-placer.js";

type Routed = Envelope & { readonly type: "command"; readonly hops: number };

/** For a computer, or for a shared world. */
type RoutedCommand = Routed &
  ({ readonly id: number; readonly command: Command } | { readonly id: string; readonly operation: WorldOperation });

interface RoutedEvent {
  readonly type: "event";
  readonly id: number;
  readonly event: HostEvent;
}

/** Nodes that disagree about where a computer is pass a command to and fro only this many times without a pause. */
const HOPS = 2;

/** How long a command waits for a computer that is starting or moving, and how often it looks. */
const WAIT_MS = 10_000;
const LOOK_MS = 10;
/** What may wait on one node, with an allowance for each command. */
const WAITING_BYTES = 64 * 1024 * 1024;
const COMMAND_BYTES = 1024;

/** A reply that has not come by then was lost. */
const REPLY_MS = 20_000;

const FOR_VIEWERS: readonly HostEvent["type"][] = ["placed", "screen", "screenGone", "sound", "advice", "usage"];

const weigh = (routed: RoutedCommand): number =>
  COMMAND_BYTES + ("command" in routed && routed.command.type === "writeFile" ? routed.command.bytes.length : 0);

/** Takes commands to the node that runs each computer, and brings its screens to the nodes that are watching. */
export class CommandRouter extends ComputerHost {
  /** The computers that clients of this node watch. */
  private readonly watching = new Set<number>();
  /** For each computer that runs here, the addresses of the nodes that watch it. */
  private readonly watchers = new Map<number, Set<string>>();
  private readonly waiting = new Map<number | string, { readonly routed: RoutedCommand; readonly until: number }[]>();
  private waitingBytes = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly server: Server,
    private readonly messenger: Messenger,
    private readonly lease: Lease,
    private readonly placer: SitePlacer,
    private readonly store: NatsStore,
  ) {
    super();
    const { pool, directory } = server;
    messenger.on<RoutedCommand>("command", (routed) => this.route(routed));
    messenger.on<RoutedEvent>("event", (routed) => this.receive(routed));
    messenger.listen("rewatch", () => this.rewatch(this.watching));
    pool.on("event", (id, event) => this.publish(id, event));
    store.claims.on("change", (site, claim, previous) => {
      if (claim?.holder === previous?.holder) return;
      const ids = directory.inSite(site).map(({ id }) => id);
      for (const id of ids) if (!pool.has(id)) this.watchers.delete(id);
      if (claim?.holder) this.rewatch(ids);
    });
    store.nodes.on("change", (_, node, previous) => {
      if (node || !previous) return;
      for (const id of this.watchers.keys()) this.countWatcher(id, previous.address, false);
    });
  }

  send(id: number, command: Command): void {
    if (command.type === "watch") this.watching.add(id);
    else if (command.type === "unwatch") this.watching.delete(id);
    this.route({ type: "command", id, command, origin: this.lease.address, hops: 0 });
  }

  ask(id: number, command: Command): Promise<unknown> {
    const send = (envelope: Envelope): void => this.route({ type: "command", id, command, hops: 0, ...envelope });
    return this.messenger.ask(send, REPLY_MS);
  }

  askWorld(id: string, operation: WorldOperation): Promise<unknown> {
    const send = (envelope: Envelope): void => this.route({ type: "command", id, operation, hops: 0, ...envelope });
    return this.messenger.ask(send, REPLY_MS);
  }

  /** For when this node may have missed messages: every screen that crosses nodes is sent whole again. */
  resynchronise(): void {
    this.messenger.send("rewatch", null);
    this.rewatch(this.watching);
  }

  private rewatch(ids: Iterable<number>): void {
    for (const id of ids) if (this.watching.has(id)) this.send(id, { type: "watch" });
  }

  private receive({ id, event }: RoutedEvent): void {
    if (this.watching.has(id)) this.emit("event", id, event);
    // An earlier `unwatch` may have been lost.
    else if (event.type === "usage") this.send(id, { type: "unwatch" });
  }

  private publish(id: number, event: HostEvent): void {
    // `HostedSite` stores a status, since it must not hand them over before that is done.
    if (event.type === "status") return;
    this.emit("event", id, event);
    if (!FOR_VIEWERS.includes(event.type) || !this.lease.isHeld) return;
    for (const address of this.watchers.get(id) ?? []) {
      if (address !== this.lease.address) this.messenger.post(address, { type: "event", id, event });
    }
  }

  /** The commands for one computer stay in order, so one waits behind any that are waiting already. */
  private route(routed: RoutedCommand): void {
    const queue = this.waiting.get(routed.id) ?? [];
    if (queue.length === 0 && this.dispatch(routed)) return;
    if (this.waitingBytes > WAITING_BYTES) {
      this.refuse(routed);
      return;
    }
    queue.push({ routed, until: machineTime() + WAIT_MS });
    this.waiting.set(routed.id, queue);
    this.waitingBytes += weigh(routed);
    this.timer ??= setInterval(() => this.retry(), LOOK_MS).unref();
  }

  private retry(): void {
    for (const [id, queue] of this.waiting) {
      while (queue.length > 0) {
        const [{ routed, until }] = queue;
        if (machineTime() > until) this.refuse(routed);
        else if (!this.dispatch({ ...routed, hops: 0 })) break;
        queue.shift();
        this.waitingBytes -= weigh(routed);
      }
      if (queue.length === 0) this.waiting.delete(id);
    }
    if (this.waiting.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  /** Answers false if the computer cannot be reached yet. */
  private dispatch(routed: RoutedCommand): boolean {
    const { pool, directory } = this.server;
    const { lease } = this;
    if (!lease.isHeld) return false;
    const { id } = routed;
    if (typeof id === "string" ? pool.hasSite(id) : pool.has(id)) {
      this.perform(routed);
      return true;
    }
    const holder = this.placer.holderOf(typeof id === "string" ? id : directory.siteOf(id));
    if (!holder || holder.address === lease.address || routed.hops >= HOPS) return false;
    this.messenger.post(holder.address, { ...routed, hops: routed.hops + 1 });
    return true;
  }

  private perform(routed: RoutedCommand): void {
    const { pool } = this.server;
    if ("operation" in routed) {
      this.messenger.answer(routed, () => pool.askWorld(routed.id, routed.operation));
      return;
    }
    const { id, command, origin, request } = routed;
    if (command.type === "watch" || command.type === "unwatch") this.countWatcher(id, origin, command.type === "watch");
    else if (request === undefined) pool.send(id, command);
    else this.messenger.answer(routed, () => this.askAndConfirm(id, command));
  }

  /** A client is told that a file has changed only once NATS has the change. */
  private async askAndConfirm(id: number, command: Command): Promise<unknown> {
    const { pool } = this.server;
    if (!changesDisk(command)) return pool.ask(id, command);
    // Deleting is how room is made, so it must not fail for the want of it.
    const isDeletion = command.type === "deleteFile";
    const confirm = this.placer.confirmerOf(id);
    if (!isDeletion && this.store.reserve.isSpent) await this.store.reserve.require();
    const result = await pool.ask(id, command);
    await confirm().catch((error) => (isDeletion && error instanceof StoreFull) || Promise.reject(error));
    return result;
  }

  private refuse(routed: RoutedCommand): void {
    this.messenger.answer(routed, () => Promise.reject(unavailable()));
  }

  private countWatcher(id: number, address: string, isWatching: boolean): void {
    const watchers = this.watchers.get(id) ?? new Set<string>();
    if (isWatching) {
      this.watchers.set(id, watchers.add(address));
      this.server.pool.send(id, { type: "watch" });
    } else if (watchers.delete(address) && watchers.size === 0) {
      this.watchers.delete(id);
      this.server.pool.send(id, { type: "unwatch" });
    }
  }
}
