import { setImmediate as nextTurn } from "node:timers/promises";
import { inspect } from "node:util";
import pLimit from "p-limit";
import { stopwatch } from "../../base/clock.js";
import { overLimit } from "../../base/settings/index.js";
import { FileSystemError } from "../../computer/fs/index.js";
import { Scheduler } from "../../computer/index.js";
import { type Sliced, setDumpKey } from "../../lua/index.js";
import { machineTime } from "../../node/machine-time.js";
import { WorldFile } from "../../node/storage/index.js";
import { PendingRequests, Refusal } from "../../protocol/index.js";
import { Medium } from "../../world/medium.js";
import type { Command } from "../hosting/host.js";
import {
  type Account,
  type Eviction,
  type FromWorker,
  ProcessBridge,
  type ToWorker,
  unavailable,
  type WorkerSetup,
} from "../hosting/messages.js";
import type { ComputerRecord } from "../store/directory.js";
import { HeapBudget } from "./heap-budget.js";
import { HeldPackets } from "./held-packets.js";
import { Hosted } from "./hosted.js";
import { IdleSaver } from "./idle-saver.js";
import { PacketDelivery } from "./packet-delivery.js";
import { loadPlugin, type OperatorPlugin } from "./plugins.js";
import { Reporter } from "./reporter.js";
import { Tenant } from "./tenant.js";

const WAKING: readonly Command["type"][] = [
  "input",
  "touch",
  "writeFile",
  "makeDirectory",
  "deleteFile",
  "moveFile",
  "copyFile",
];

const TURN_MS = 1;

/** Does long work a little at a time. The scheduler would not do, since it stops when computers may not run. */
async function inTurns<Result>(work: Sliced<Result>): Promise<Result> {
  for (let end = stopwatch() + TURN_MS; ; ) {
    const { done, value } = work.next();
    if (done) return value;
    if (stopwatch() < end) continue;
    // Input arrives in the first turn, and the computers that it woke run in the second.
    await nextTurn();
    await nextTurn();
    end = stopwatch() + TURN_MS;
  }
}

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
  readonly idleSaver: IdleSaver;
  readonly heap: HeapBudget;
  private readonly bridge: ProcessBridge;
  private readonly heldPackets = new HeldPackets(this);
  private readonly pending = new PendingRequests();
  /** Saving takes memory of its own, so users leave one at a time. */
  private readonly oneAtATime = pLimit(1);
  private hasLostAny = false;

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
    this.heap = new HeapBudget({
      limitBytes: setup.settings.workerMemory * 2 ** 20,
      freeSome: async () => (await this.idleSaver.sleepEarly()) || this.askForRoom(),
      recount: () => {
        for (const { computer } of this.hosted.values()) computer.recount();
      },
    });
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
      case "command":
        return this.obey(message.id, message.command);
      case "account":
        return this.updateAccount(message.account);
      case "place":
        return this.place(message.record);
      case "evict":
        return this.evict(message.id, "destroyed");
      case "release":
        return this.release(message.user, message.mayStay);
      case "capture":
        return this.tenants.get(message.user)?.checkpointer.capture() ?? new Map();
      case "readCapture":
        return this.tenants.get(message.user)?.checkpointer.read() ?? Promise.reject(unavailable());
      case "takeChanges":
        return this.tenants.get(message.user)?.checkpointer.takeChanges();
      case "answer":
        return this.pending.settle(message.answer);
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

  /** Hibernates every computer, and answers whether nothing was lost. The smallest users go first, in case time runs out. */
  async close(): Promise<boolean> {
    this.scheduler.close();
    this.idleSaver.close();
    this.heap.close();
    this.hasLostAny = false;
    const tenants = [...this.tenants.values()].sort((one, other) => one.memoryPool.used - other.memoryPool.used);
    await Promise.all(tenants.map(({ account }) => this.release(account.id)));
    this.reporter.close();
    this.attempt(() => this.world.close());
    return !this.hasLostAny;
  }

  private obey(id: number, command: Command): unknown {
    const hosted = this.hosted.get(id);
    if (!hosted) throw new Refusal("unavailable", `Computer ${id} could not be started.`);
    const { tenant, computer } = hosted;
    if (command.type === "input" || command.type === "touch") tenant.delays.noteInput();
    if (WAKING.includes(command.type) && computer.isAsleep && this.heap.lacksRoomFor(computer.sleepingBytes)) {
      throw new Refusal("limit", overLimit(`The server has no room to wake computer ${id} just now`, "workerMemory"));
    }
    const result = tenant.site.send({ ...command, computer: id });
    if (command.type === "power" || command.type === "label") hosted.reportStatus();
    return result;
  }

  /** Asks the server to move a user to another worker, and answers whether it did. */
  private askForRoom(): Promise<boolean> {
    const users = [...this.tenants].map(([user, { wantedBytes }]) => ({ user, bytes: wantedBytes }));
    return this.pending.ask((request) => this.post({ type: "crowded", users, request })).then(Boolean, () => false);
  }

  private async confirm(id: number): Promise<void> {
    await this.pending
      .ask((request) => this.post({ type: "confirm", id, request }))
      .catch(({ message }: Refusal) => Promise.reject(new FileSystemError(message)));
  }

  /** With `mayStay`, a user whose computers cannot all be stored runs on here, and this rejects. */
  private async release(user: string, mayStay = false): Promise<void> {
    const tenant = this.tenants.get(user);
    if (!tenant) return;
    const computers = tenant.site.stations.map(({ computer }) => this.hosted.get(computer.id) as Hosted);
    tenant.isLeaving = true;
    tenant.checkpointer.cancel();
    for (const hosted of computers) this.idleSaver.spare(hosted);
    const resumes = computers.map(({ computer }) => computer.pause());
    try {
      await this.oneAtATime(async () => {
        if (this.tenants.get(user) === tenant) await inTurns(this.leave(tenant, computers, mayStay));
      });
    } finally {
      tenant.isLeaving = false;
      for (const resume of resumes) resume();
    }
  }

  private *leave({ site, account }: Tenant, computers: readonly Hosted[], mayStay: boolean): Sliced {
    const commits: (() => void)[] = [];
    for (const hosted of computers) {
      try {
        commits.push(yield* hosted.prepareToStore());
      } catch (error) {
        if (mayStay) throw error;
        this.noteLoss(error);
      }
    }
    // Taking one computer out of a block world is an event for its neighbours, so all are stored first.
    if (mayStay) {
      site.shelves.flush();
      this.world.transaction(() => commits.map((commit) => commit()));
    } else for (const commit of commits) this.attempt(commit);
    for (const { computer } of computers) this.attempt(() => this.evict(computer.id, "released"));
    this.tenants.delete(account.id);
  }

  private attempt(save: () => void): void {
    try {
      save();
    } catch (error) {
      this.noteLoss(error);
    }
  }

  private noteLoss(error: unknown): void {
    this.hasLostAny = true;
    this.post({
      type: "fault",
      id: undefined,
      detail: `Not saved: ${error instanceof Refusal ? error.message : inspect(error)}`,
    });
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
