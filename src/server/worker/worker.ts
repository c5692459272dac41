import { inspect } from "node:util";
import pLimit from "p-limit";
import { stopwatch } from "../../base/clock.js";
import { FileSystemError } from "../../computer/fs/index.js";
import { Scheduler } from "../../computer/index.js";
import { setDumpKey } from "../../lua/index.js";
import { machineTime } from "../../node/machine-time.js";
import { WorldFile } from "../../node/storage/index.js";
import { limitRefusal, Refusal } from "../../protocol/index.js";
import { Medium } from "../../world/medium.js";
import { type Command, changesDisk } from "../hosting/host.js";
import {
  type Account,
  type Eviction,
  type FromWorker,
  ProcessBridge,
  type Question,
  type ToWorker,
  unavailable,
  type WorkerSetup,
} from "../hosting/messages.js";
import type { Plugins } from "../plugins.js";
import { type ComputerRecord, siteOf } from "../store/directory.js";
import type { WorldRecord } from "../store/worlds.js";
import type { SharedWorld } from "../worlds/shared-world.js";
import { GameCalls } from "./game-calls.js";
import { HeapBudget } from "./heap-budget.js";
import { HeldPackets } from "./held-packets.js";
import { Hosted } from "./hosted.js";
import { IdleSaver } from "./idle-saver.js";
import { OtherWorkers } from "./other-workers.js";
import { PacketDelivery } from "./packet-delivery.js";
import { Reporter } from "./reporter.js";
import { RunningSite } from "./running-site.js";
import { Tenant } from "./tenant.js";

/** The computers of one process, with their scheduler and their own connection to the world. */
export class Worker {
  readonly scheduler = new Scheduler();
  readonly medium = new Medium();
  readonly world: WorldFile;
  readonly tenants = new Map<string, Tenant>();
  readonly sites = new Map<string, RunningSite>();
  readonly sharedWorlds = new Set<SharedWorld>();
  readonly otherWorkers = new OtherWorkers(this);
  readonly gameCalls = new GameCalls(this);
  readonly hosted = new Map<number, Hosted>();
  readonly packetDelivery: PacketDelivery;
  readonly reporter: Reporter;
  /** For each unit of `userCpu`. */
  ceiling = Infinity;
  readonly idleSaver: IdleSaver;
  readonly heap: HeapBudget;
  private readonly bridge: ProcessBridge;
  private readonly heldPackets = new HeldPackets(this);
  /** Saving takes memory of its own, so sites leave one at a time. */
  readonly oneAtATime = pLimit(1);
  private hasLostAny = false;

  constructor(
    readonly setup: WorkerSetup,
    readonly plugins: Plugins,
    readonly post: (message: FromWorker) => void,
    readonly ask: (question: Question) => Promise<unknown>,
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
    this.heap = new HeapBudget({
      limitBytes: setup.settings.workerMemory * 2 ** 20,
      freeSome: async () => (await this.idleSaver.sleepEarly()) || this.askForRoom(),
      nextToSleep: () => this.idleSaver.largestIdle(),
      recount: () => {
        for (const { computer } of this.hosted.values()) computer.processor.machine?.recount();
      },
    });
    this.reporter = new Reporter(this);
    this.idleSaver = new IdleSaver(this);
  }

  /** Gives the result, or a promise of it. */
  handle(message: Exclude<ToWorker, { type: "start" | "stop" }>): unknown {
    switch (message.type) {
      case "command":
        return this.obey(message.id, message.command);
      case "account":
        return this.tenants.get(message.account.id)?.update(message.account);
      case "placeWorld":
        return this.placeWorld(message.world);
      case "openWorld":
        return this.sites.get(message.site)?.open();
      case "place":
        return this.hosted.has(message.record.id)
          ? this.hosted.get(message.record.id)?.update(message.record)
          : void this.place(message.record, message.account);
      case "evict":
        return this.evict(message.id, "destroyed");
      case "settle":
        if (message.site !== undefined) return this.sites.get(message.site)?.settle(message.isOptional);
        return Promise.all([...this.sites.values()].map((running) => running.settle()));
      case "release":
        return this.sites.get(message.site)?.release(message.mayStay ?? false);
      case "capture":
        return this.sites.get(message.site)?.checkpointer.capture() ?? new Map();
      case "readCapture":
        return this.sites.get(message.site)?.checkpointer.read() ?? Promise.reject(unavailable());
      case "takeChanges":
        return this.sites.get(message.site)?.checkpointer.takeChanges();
      case "operate":
        return this.sites.get(message.site)?.shared?.operate(message.operation) ?? Promise.reject(unavailable());
      case "uses":
        return this.otherWorkers.hear(message.source, message.uses);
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

  /** The longest queue of events among a site's computers. */
  mostQueuedEvents(site: string): number {
    return Math.max(0, ...[...(this.sites.get(site)?.computers ?? [])].map(({ computer }) => computer.queuedEvents));
  }

  /** How many changed blocks count against a user here. */
  blocksOf(user: string): number {
    let count = this.sites.get(user)?.site.world.changedBlocks ?? 0;
    for (const { changes } of this.sharedWorlds) count += changes.countOf(user);
    return count;
  }

  hasRoomForBlock(user: string): boolean {
    const { worldBlocks } = (this.tenants.get(user) ?? this.setup).settings;
    return this.blocksOf(user) + this.otherWorkers.total(user, "blocks") < worldBlocks;
  }

  /** Hibernates every computer, and answers whether nothing was lost. The smallest sites go first, in case time runs out. */
  async close(): Promise<boolean> {
    this.scheduler.close();
    this.idleSaver.close();
    this.heap.close();
    this.hasLostAny = false;
    const sites = [...this.sites.values()].sort((one, other) => one.wantedBytes - other.wantedBytes);
    await Promise.all(sites.map((running) => running.release(false)));
    this.reporter.close();
    this.attempt(() => this.world.close());
    return !this.hasLostAny;
  }

  evict(id: number, eviction: Eviction): void {
    const hosted = this.hosted.get(id);
    if (!hosted) return;
    const { running, tenant } = hosted;
    try {
      hosted.close(eviction);
    } finally {
      this.forget(hosted);
      if (tenant.computers.size === 0) this.tenants.delete(tenant.account.id);
    }
    if (running.computers.size === 0 && !running.shared) this.closeSite(running);
  }

  /** For a computer that has left its site. */
  forget(hosted: Hosted): void {
    this.hosted.delete(hosted.computer.id);
    for (const { computers } of [hosted.running, hosted.tenant]) computers.delete(hosted);
    this.reporter.changed.delete(hosted);
    this.idleSaver.spare(hosted);
  }

  closeSite({ id, site, shared }: RunningSite): void {
    if (!this.sites.delete(id)) return;
    if (shared) this.sharedWorlds.delete(shared);
    site.close();
  }

  /** Notes a failure to save as a loss, and carries on. */
  attempt(save: () => void): void {
    try {
      save();
    } catch (error) {
      this.noteLoss(error);
    }
  }

  noteLoss(error: unknown): void {
    this.hasLostAny = true;
    const detail = `Not saved: ${error instanceof Refusal ? error.message : inspect(error)}`;
    this.post({ type: "fault", id: undefined, detail });
  }

  private obey(id: number, command: Command): unknown {
    const hosted = this.hosted.get(id);
    if (!hosted) throw new Refusal("unavailable", `Computer ${id} could not be started.`);
    const { tenant, computer, running } = hosted;
    if (tenant.account.suspended) throw unavailable();
    const isInput = command.type === "input" || command.type === "touch";
    if (isInput) tenant.delays.noteInput();
    if (computer.isAsleep && (isInput || changesDisk(command)) && this.heap.lacksRoomFor(computer.sleepingBytes)) {
      throw limitRefusal(`The server has no room to wake computer ${id} just now`, "workerMemory");
    }
    const result = running.site.send({ ...command, computer: id });
    if (isInput) this.scheduler.favour(computer.processor);
    if (command.type === "power" || command.type === "label") hosted.reportStatus();
    return result;
  }

  /** Asks the server to move a site to another worker, and answers whether it did. */
  private askForRoom(): Promise<boolean> {
    const sites = [...this.sites].map(([site, { wantedBytes }]) => ({ site, bytes: wantedBytes }));
    return this.ask({ type: "crowded", sites }).then(Boolean, () => false);
  }

  private async confirm(id: number): Promise<void> {
    await this.ask({ type: "confirm", id }).catch(({ message }: Refusal) =>
      Promise.reject(new FileSystemError(message)),
    );
  }

  private placeWorld(record: WorldRecord): void {
    const running = this.sites.get(record.id) ?? new RunningSite(this, record);
    const shared = running.shared as SharedWorld;
    if (this.sites.has(record.id)) shared.update(record);
    this.sites.set(record.id, running);
    this.sharedWorlds.add(shared);
  }

  place(record: ComputerRecord, account: Account): Hosted {
    const tenant = this.tenants.get(account.id) ?? new Tenant(this, account);
    const running = this.sites.get(siteOf(record)) ?? (record.world ? undefined : new RunningSite(this, tenant));
    if (!running) throw unavailable();
    this.tenants.set(account.id, tenant);
    this.sites.set(running.id, running);
    const hosted = new Hosted(running, tenant, record);
    this.hosted.set(record.id, hosted);
    for (const { computers } of [running, tenant]) computers.add(hosted);
    if (running.isOpen) hosted.start();
    return hosted;
  }
}
