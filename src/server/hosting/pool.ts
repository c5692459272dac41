import type { Logger } from "pino";
import { stopwatch } from "../../base/clock.js";
import type { Overview } from "../../protocol/index.js";
import type { Medium } from "../../world/medium.js";
import type { DiskChanges, Parts } from "../parts.js";
import type { ComputerRecord } from "../store/directory.js";
import { userNameOf } from "../store/user-id.js";
import { ceilingOf } from "./fairness.js";
import type { Command, ComputerHost, HostEvent } from "./host.js";
import type { Account, Eviction, Report, ToWorker, WorkerSetup } from "./messages.js";
import { unavailable, WorkerProcess } from "./worker-process.js";

/** A place in the pool. It keeps its users when its process is replaced. */
interface Slot {
  process: WorkerProcess;
  readonly tenants: Map<string, Tenancy>;
  report?: Report;
  ceiling?: number;
  restart?: NodeJS.Timeout;
  restartMs: number;
}

interface Tenancy {
  readonly slot: Slot;
  account: Account;
  readonly records: Map<number, ComputerRecord>;
}

/** A worker that keeps dying is restarted ever more slowly, until one has lived as long as the longest wait. */
const FIRST_RESTART_MS = 50;
const LONGEST_RESTART_MS = 10_000;

/** The worker processes of this machine. All of a user's computers go to one, since they share a block world. */
export class Pool implements ComputerHost {
  restarts = 0;
  droppedPackets = 0;
  /** For a pool in a cluster: resolves once what a computer has saved is safe. */
  confirm = async (_id: number): Promise<void> => {};
  private readonly slots: Slot[];
  private readonly byComputer = new Map<number, Tenancy>();
  private readonly listeners: ((id: number, event: HostEvent) => void)[] = [];
  private permittedUntil: number | undefined;
  private closing = false;

  constructor(
    size: number,
    private readonly setup: WorkerSetup,
    private readonly medium: Medium,
    private readonly log: Logger,
  ) {
    this.slots = Array.from({ length: size }, (_, index) => ({
      process: this.spawn(index),
      tenants: new Map(),
      restartMs: FIRST_RESTART_MS,
    }));
  }

  /** Those that are running. */
  get workers(): Overview["workers"] {
    return this.slots
      .filter((slot) => slot.process.isAlive)
      .map(({ process, tenants, report }) => ({
        pid: process.pid,
        users: [...tenants.keys()].map(userNameOf),
        rssBytes: report?.rssBytes ?? 0,
      }));
  }

  /** The lowest that any worker has been given, as a part of a core. */
  get ceiling(): number {
    return Math.min(1, ...this.slots.map(({ ceiling = 1 }) => ceiling));
  }

  async ready(): Promise<void> {
    await Promise.all(this.slots.map((slot) => slot.process.started));
  }

  /** Runs a computer here, or passes on a change to its record. */
  place(record: ComputerRecord, account: Account): void {
    const tenancy = this.tenancyOf(account.id) ?? this.admit(account);
    tenancy.records.set(record.id, record);
    this.byComputer.set(record.id, tenancy);
    tenancy.slot.process.post({ type: "place", record });
  }

  updateAccount(account: Account): void {
    const tenancy = this.tenancyOf(account.id);
    if (!tenancy) return;
    tenancy.account = account;
    tenancy.slot.process.post({ type: "account", account });
  }

  /** Resolves once the computer has stopped and its disk is written, or its worker has died. */
  async evict(id: number, eviction: Eviction): Promise<void> {
    const tenancy = this.byComputer.get(id);
    if (!tenancy) return;
    const { slot, records, account } = tenancy;
    this.byComputer.delete(id);
    records.delete(id);
    if (records.size === 0) slot.tenants.delete(account.id);
    await slot.process.ask({ type: "evict", id, eviction }).catch(() => {});
  }

  /** Hibernates all of a user's computers in one step. It resolves as `evict` does. */
  async release(user: string): Promise<void> {
    const tenancy = this.tenancyOf(user);
    if (!tenancy) return;
    for (const id of tenancy.records.keys()) this.byComputer.delete(id);
    tenancy.slot.tenants.delete(user);
    await tenancy.slot.process.ask({ type: "release", user }).catch(() => {});
  }

  /** What has changed of a user's running computers since the last call, all as it was at one moment. */
  async capture(user: string): Promise<Parts> {
    const process = this.tenancyOf(user)?.slot.process;
    return process ? (process.ask({ type: "capture", user }) as Promise<Parts>) : new Map();
  }

  async takeChanges(user: string): Promise<DiskChanges | undefined> {
    return this.tenancyOf(user)?.slot.process.ask({ type: "takeChanges", user }) as Promise<DiskChanges | undefined>;
  }

  /** Asks every worker that runs, and joins the lists that they answer with. */
  async askAll(message: ToWorker): Promise<unknown[]> {
    return (await Promise.all(this.slots.map(({ process }) => process.ask(message).catch(() => [])))).flat();
  }

  /** For a pool in a cluster: lets computers run until a `machineTime`. Each worker keeps to that by itself. */
  permit(until: number): void {
    this.permittedUntil = until;
    for (const { process } of this.slots) process.post({ type: "permit", until });
  }

  has(id: number): boolean {
    return this.byComputer.has(id);
  }

  send(id: number, command: Command): void {
    this.byComputer.get(id)?.slot.process.offer({ type: "command", id, command });
  }

  ask(id: number, command: Command): Promise<unknown> {
    const process = this.byComputer.get(id)?.slot.process;
    return process ? process.ask({ type: "command", id, command }) : Promise.reject(unavailable());
  }

  onEvent(listener: (id: number, event: HostEvent) => void): void {
    this.listeners.push(listener);
  }

  async close(): Promise<void> {
    this.closing = true;
    for (const { process, restart } of this.slots) {
      clearTimeout(restart);
      process.post({ type: "stop" });
    }
    await Promise.all(this.slots.map((slot) => slot.process.exited));
  }

  private tenancyOf(user: string): Tenancy | undefined {
    return this.slots.find((slot) => slot.tenants.has(user))?.tenants.get(user);
  }

  private admit(account: Account): Tenancy {
    const slot = this.slots.reduce((best, other) => (other.tenants.size < best.tenants.size ? other : best));
    const tenancy = { slot, account, records: new Map() };
    slot.tenants.set(account.id, tenancy);
    slot.process.post({ type: "account", account });
    return tenancy;
  }

  private spawn(index: number): WorkerProcess {
    const born = stopwatch();
    return new WorkerProcess(this.setup, this.medium, this.log, {
      event: (id, event) => {
        for (const listener of this.listeners) listener(id, event);
      },
      confirm: (id) => this.confirm(id),
      report: (report) => this.balance(this.slots[index], report),
      exit: () => {
        const slot = this.slots[index];
        slot.report = slot.ceiling = undefined;
        if (this.closing) return;
        if (stopwatch() - born > LONGEST_RESTART_MS) slot.restartMs = FIRST_RESTART_MS;
        slot.restart = setTimeout(() => this.replace(index), slot.restartMs);
        slot.restartMs = Math.min(2 * slot.restartMs, LONGEST_RESTART_MS);
      },
    });
  }

  private replace(index: number): void {
    const slot = this.slots[index];
    const process = this.spawn(index);
    slot.process = process;
    this.restarts++;
    process.started.catch((err) => this.log.error({ err }, "worker did not start"));
    if (this.permittedUntil !== undefined) process.post({ type: "permit", until: this.permittedUntil });
    for (const { account, records } of slot.tenants.values()) {
      process.post({ type: "account", account });
      for (const record of records.values()) process.post({ type: "place", record });
    }
  }

  private balance(slot: Slot, report: Report): void {
    slot.report = report;
    this.droppedPackets += report.droppedPackets;
    const others = this.slots.filter((other) => other !== slot);
    const ceiling = ceilingOf(others.map((other) => other.report?.level ?? Infinity));
    if (ceiling !== slot.ceiling) slot.process.post({ type: "ceiling", ceiling });
    slot.ceiling = ceiling;
  }
}
