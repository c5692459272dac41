import { setImmediate as nextTurn } from "node:timers/promises";
import { stopwatch } from "../../base/clock.js";
import { FileSystemError } from "../../computer/fs/index.js";
import { Scheduler } from "../../computer/index.js";
import { setDumpKey } from "../../lua/index.js";
import { machineTime } from "../../node/machine-time.js";
import { WorldFile } from "../../node/storage/index.js";
import { PendingRequests, Refusal } from "../../protocol/index.js";
import { Medium } from "../../world/medium.js";
import {
  type Account,
  type Eviction,
  type FromWorker,
  ProcessBridge,
  type ToWorker,
  type WorkerSetup,
} from "../hosting/messages.js";
import type { ComputerRecord } from "../store/directory.js";
import { HeldPackets } from "./held-packets.js";
import { Hosted } from "./hosted.js";
import { IdleSaver } from "./idle-saver.js";
import { PacketDelivery } from "./packet-delivery.js";
import { loadPlugin, type OperatorPlugin } from "./plugins.js";
import { Reporter } from "./reporter.js";
import { Tenant } from "./tenant.js";

/** The computers of one process, with their scheduler and their own connection to the world. */
export class Worker {
  readonly scheduler = new Scheduler();
  readonly medium = new Medium();
  readonly world: WorldFile;
  readonly tenants = new Map<string, Tenant>();
  readonly hosted = new Map<number, Hosted>();
  readonly packetDelivery: PacketDelivery;
  readonly reporter: Reporter;
  /** For each unit of `userCpu`. */
  ceiling = Infinity;
  private readonly idleSaver: IdleSaver;
  private readonly bridge: ProcessBridge;
  private readonly heldPackets = new HeldPackets(this);
  private readonly confirmations = new PendingRequests();

  private constructor(
    readonly setup: WorkerSetup,
    readonly post: (message: FromWorker) => void,
    readonly plugins: readonly OperatorPlugin[],
  ) {
    const { clustered } = setup;
    this.world = WorldFile.open(setup.world, { now: () => this.scheduler.clock.date(), verify: false, clustered });
    setDumpKey(this.world.snapshots.dumpKey());
    this.bridge = new ProcessBridge(this.medium, post, (packet) => this.packetDelivery.accept(packet));
    this.packetDelivery = new PacketDelivery(this, (packet) => this.medium.transmit(packet, this.bridge));
    this.medium.connect(this.bridge);
    if (clustered) {
      this.medium.uplink = this.bridge;
      this.world.disks.confirm = (id) => this.confirm(id);
      this.scheduler.runUntil(-Infinity);
    }
    this.reporter = new Reporter(this);
    this.idleSaver = new IdleSaver(this);
  }

  static async start(setup: WorkerSetup, post: (message: FromWorker) => void): Promise<Worker> {
    const plugins = await Promise.all(setup.plugins.map(loadPlugin));
    return new Worker(setup, post, plugins);
  }

  /** Gives the result, or a promise of it. */
  handle(message: Exclude<ToWorker, { type: "start" | "stop" }>): unknown {
    switch (message.type) {
      case "command": {
        const hosted = this.hosted.get(message.id);
        if (!hosted) throw new Refusal("unavailable", `Computer ${message.id} could not be started.`);
        const result = hosted.tenant.site.send({ ...message.command, computer: message.id });
        if (message.command.type === "power" || message.command.type === "label") hosted.reportStatus();
        return result;
      }
      case "account":
        return this.updateAccount(message.account);
      case "place":
        return this.place(message.record);
      case "evict":
        if (message.eviction === "released") this.hosted.get(message.id)?.save();
        return this.evict(message.id, message.eviction);
      case "release":
        return this.release(message.user);
      case "capture":
        return this.tenants.get(message.user)?.checkpointer.capture() ?? new Map();
      case "takeChanges":
        return this.tenants.get(message.user)?.checkpointer.takeChanges();
      case "confirmed":
        return this.confirmations.settle(message.answer);
      case "holdPackets":
      case "heldChannels":
      case "heldPackets":
      case "deliverPackets":
        return this.heldPackets.handle(message);
      case "permit":
        // If this process is held up between the two readings, the deadline can only come out too early.
        return this.scheduler.runUntil(stopwatch() + message.until - machineTime());
      case "ceiling":
        this.ceiling = message.ceiling;
        for (const tenant of this.tenants.values()) tenant.applyShare();
        return undefined;
      default:
        return this.bridge.take(message);
    }
  }

  /** The longest queue of events among a user's computers. */
  mostQueuedEvents(user: string): number {
    return Math.max(
      0,
      ...(this.tenants.get(user)?.site.stations ?? []).map(({ computer }) => computer.stats.queuedEvents),
    );
  }

  /** Hibernates every computer. It gives way between users, so that the server still hears that it is alive. */
  async close(): Promise<void> {
    this.scheduler.close();
    this.idleSaver.close();
    for (const user of this.tenants.keys()) {
      this.release(user);
      await nextTurn();
    }
    this.reporter.close();
    this.world.close();
  }

  private async confirm(id: number): Promise<void> {
    await this.confirmations
      .ask((request) => this.post({ type: "confirm", id, request }))
      .catch(({ message }: Refusal) => Promise.reject(new FileSystemError(message)));
  }

  private release(user: string): void {
    const ids = this.tenants.get(user)?.site.stations.map(({ computer }) => computer.id) ?? [];
    // Taking one computer out of a block world is an event for its neighbours, so all are saved first.
    for (const id of ids) this.hosted.get(id)?.save();
    for (const id of ids) this.evict(id, "released");
    this.tenants.delete(user);
  }

  private updateAccount(account: Account): void {
    const tenant = this.tenants.get(account.id);
    if (tenant) tenant.update(account);
    else this.tenants.set(account.id, new Tenant(this, account));
  }

  private place(record: ComputerRecord): void {
    const tenant = this.tenants.get(record.owner) as Tenant;
    const hosted = this.hosted.get(record.id);
    if (hosted?.network === tenant.networkOf(record)) {
      hosted.update(record);
      return;
    }
    // Programs must not carry on as if they still spoke to the same computers, so a change of network is a reboot.
    const status = hosted?.status;
    hosted?.close("released");
    if (hosted) this.world.snapshots.discard(record.id);
    this.hosted.delete(record.id);
    this.hosted.set(record.id, new Hosted(tenant, { ...record, ...status }));
  }

  private evict(id: number, eviction: Eviction): void {
    const hosted = this.hosted.get(id);
    if (!hosted) return;
    const { tenant } = hosted;
    this.hosted.delete(id);
    hosted.close(eviction);
    if (tenant.site.stations.length > 0) return;
    this.tenants.delete(tenant.account.id);
    tenant.site.close();
  }
}
