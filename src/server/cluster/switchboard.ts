import { machineTime } from "../../node/machine-time.js";
import { type Answer, answer, failureOf, PendingRequests, type Refusal } from "../../protocol/index.js";
import type { Command, ComputerHost, HostEvent } from "../hosting/host.js";
import { unavailable } from "../hosting/worker-process.js";
import type { Server } from "../server.js";
import type { Courier } from "./courier.js";
import type { Lease } from "./lease.js";
import type { Steward } from "./steward.js";
import { nodesOf, tenuresOf } from "./tables.js";

interface Errand {
  readonly type: "command";
  readonly id: number;
  readonly command: Command;
  /** The address of the node whose client gave it. */
  readonly origin: string;
  readonly request?: number;
  readonly hops: number;
}

type Message = Errand | Answer | { readonly type: "event"; readonly id: number; readonly event: HostEvent };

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

const FOR_VIEWERS: readonly HostEvent["type"][] = ["placed", "screen", "screenGone", "sound", "usage"];

const weigh = ({ command }: Errand): number =>
  COMMAND_BYTES + (command.type === "writeFile" ? command.bytes.length : 0);

/** Takes commands to the node that runs each computer, and brings its screens to the nodes that are watching. */
export class Switchboard implements ComputerHost {
  private readonly listeners: ((id: number, event: HostEvent) => void)[] = [];
  /** The computers that clients of this node watch. */
  private readonly watching = new Set<number>();
  /** For each computer that runs here, the addresses of the nodes that watch it. */
  private readonly watchers = new Map<number, Set<string>>();
  private readonly waiting = new Map<number, { readonly errand: Errand; readonly until: number }[]>();
  private readonly pending = new PendingRequests();
  private waitingBytes = 0;
  private timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly server: Server,
    private readonly courier: Courier,
    private readonly lease: Lease,
    private readonly steward: Steward,
  ) {
    const { pool, store, directory } = server;
    courier.listen<Message>(`node.${lease.address}`, (message) => this.receive(message));
    courier.listen("rewatch", () => this.rewatch(this.watching));
    pool.onEvent((id, event) => this.publish(id, event));
    tenuresOf(store).on("change", (name, tenure, previous) => {
      if (tenure?.holder === previous?.holder) return;
      const ids = directory.ownedBy(name).map(({ id }) => id);
      for (const id of ids) if (!pool.has(id)) this.watchers.delete(id);
      if (tenure?.holder) this.rewatch(ids);
    });
    nodesOf(store).on("change", (_, node, previous) => {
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
    let timeout: NodeJS.Timeout | undefined;
    const answered = this.pending.ask((request) => {
      timeout = setTimeout(() => this.pending.settle(failureOf(request, unavailable())), REPLY_MS).unref();
      this.route({ type: "command", id, command, origin: this.lease.address, request, hops: 0 });
    });
    return answered.finally(() => clearTimeout(timeout));
  }

  onEvent(listener: (id: number, event: HostEvent) => void): void {
    this.listeners.push(listener);
  }

  /** For when this node may have missed messages: every screen that crosses nodes is sent whole again. */
  resynchronise(): void {
    this.courier.send("rewatch", null);
    this.rewatch(this.watching);
  }

  private rewatch(ids: Iterable<number>): void {
    for (const id of ids) if (this.watching.has(id)) this.send(id, { type: "watch" });
  }

  private post(address: string, message: Message): void {
    if (address === this.lease.address) this.receive(message);
    else this.courier.send(`node.${address}`, message);
  }

  private receive(message: Message): void {
    switch (message.type) {
      case "command":
        this.route(message);
        break;
      case "reply":
      case "failure":
        this.pending.settle(message);
        break;
      case "event":
        if (this.watching.has(message.id)) this.emit(message.id, message.event);
        // An earlier `unwatch` may have been lost.
        else if (message.event.type === "usage") this.send(message.id, { type: "unwatch" });
    }
  }

  private emit(id: number, event: HostEvent): void {
    for (const listener of this.listeners) listener(id, event);
  }

  private publish(id: number, event: HostEvent): void {
    // The user's residence stores a status, since it must not hand them over before that is done.
    if (event.type === "status") return;
    this.emit(id, event);
    if (!FOR_VIEWERS.includes(event.type) || !this.lease.isHeld) return;
    for (const address of this.watchers.get(id) ?? []) {
      if (address !== this.lease.address) this.post(address, { type: "event", id, event });
    }
  }

  /** The commands for one computer stay in order, so one waits behind any that are waiting already. */
  private route(errand: Errand): void {
    const queue = this.waiting.get(errand.id) ?? [];
    if (queue.length === 0 && this.dispatch(errand)) return;
    if (this.waitingBytes > WAITING_BYTES) {
      this.fail(errand, unavailable());
      return;
    }
    queue.push({ errand, until: machineTime() + WAIT_MS });
    this.waiting.set(errand.id, queue);
    this.waitingBytes += weigh(errand);
    this.timer ??= setInterval(() => this.retry(), LOOK_MS).unref();
  }

  private retry(): void {
    for (const [id, queue] of this.waiting) {
      while (queue.length > 0) {
        const [{ errand, until }] = queue;
        if (machineTime() > until) this.fail(errand, unavailable());
        else if (!this.dispatch({ ...errand, hops: 0 })) break;
        queue.shift();
        this.waitingBytes -= weigh(errand);
      }
      if (queue.length === 0) this.waiting.delete(id);
    }
    if (this.waiting.size > 0) return;
    clearInterval(this.timer);
    this.timer = undefined;
  }

  /** Answers false if the computer cannot be reached yet. */
  private dispatch(errand: Errand): boolean {
    const { pool, directory } = this.server;
    const { lease } = this;
    if (!lease.isHeld) return false;
    if (pool.has(errand.id)) {
      this.perform(errand);
      return true;
    }
    const holder = this.steward.holderOf(directory.computers.get(errand.id)?.owner ?? "");
    if (!holder || holder.address === lease.address || errand.hops >= HOPS) return false;
    this.post(holder.address, { ...errand, hops: errand.hops + 1 });
    return true;
  }

  private perform(errand: Errand): void {
    const { pool } = this.server;
    const { id, command, origin, request } = errand;
    if (command.type === "watch" || command.type === "unwatch") this.countWatcher(id, origin, command.type === "watch");
    else if (request === undefined) pool.send(id, command);
    else {
      const send = (message: Answer): void => this.post(origin, message);
      void answer(request, () => pool.ask(id, command), { send, fault: this.server.logError });
    }
  }

  private fail({ origin, request }: Errand, refusal: Refusal): void {
    if (request !== undefined) this.post(origin, failureOf(request, refusal));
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
