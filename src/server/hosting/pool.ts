import type { Logger } from "pino";
import { stopwatch } from "../../base/clock.js";
import type { Overview } from "../../protocol/index.js";
import type { Channel, Medium } from "../../world/medium.js";
import type { PacketData } from "../packets.js";
import type { DiskChanges, Parts } from "../parts.js";
import type { ComputerRecord } from "../store/directory.js";
import { userNameOf } from "../store/user-id.js";
import { ceilingOf } from "./fairness.js";
import { HEAP_SHARES } from "./heap-shares.js";
import type { Command, ComputerHost, HostEvent } from "./host.js";
import { type Account, type Report, type ToWorker, type UserBytes, unavailable, type WorkerSetup } from "./messages.js";
import { WorkerProcess } from "./worker-process.js";

/** A place in the pool. It keeps its users when its process is replaced. */
interface Slot {
  process: WorkerProcess;
  /** As last reported, with the users who have been sent here since. */
  heapBytes: number;
  report?: Report;
  ceiling?: number;
  restart?: NodeJS.Timeout;
  restartMs: number;
}

interface Tenancy {
  slot: Slot;
  account: Account;
  readonly records: Map<number, ComputerRecord>;
}

/** A worker that keeps dying is restarted ever more slowly, until one has lived as long as the longest wait. */
const FIRST_RESTART_MS = 50;
const LONGEST_RESTART_MS = 10_000;

/** Input for a user who is between workers is dropped once this much waits. */
const MOST_WAITING = 10_000;

/** The new worker starts to hold a user's packets before the old one stops, so each is with one of them or both. */
async function handOverPackets(user: string, from: WorkerProcess, to: WorkerProcess): Promise<void> {
  const channels = (await from.ask({ type: "heldChannels", user })) as Channel[];
  await to.ask({ type: "holdPackets", user, channels });
  to.post({ type: "holdPackets", user, earlier: (await from.ask({ type: "heldPackets", user })) as PacketData[] });
}

async function captureIn(process: WorkerProcess, user: string): Promise<Parts> {
  const lengths = (await process.ask({ type: "capture", user })) as Map<string, number>;
  const all = new Uint8Array([...lengths.values()].reduce((sum, length) => sum + length, 0));
  for (let filled = 0; filled < all.length; ) {
    const piece = (await process.ask({ type: "readCapture", user })) as Uint8Array;
    all.set(piece, filled);
    filled += piece.length;
  }
  const parts: Parts = new Map();
  let start = 0;
  for (const [name, length] of lengths) {
    parts.set(name, all.subarray(start, start + length));
    start += length;
  }
  return parts;
}

/** The worker processes of this machine. All of a user's computers go to one, since they share a block world. */
export class Pool implements ComputerHost {
  restarts = 0;
  moves = 0;
  droppedPackets = 0;
  /** For a pool in a cluster: resolves once what a computer has saved is safe. */
  confirm = async (_id: number): Promise<void> => {};
  private readonly slots: Slot[];
  private readonly tenancies = new Map<string, Tenancy>();
  /** The users who are leaving a worker. Everything for them waits until that is over. */
  private readonly departures = new Map<string, { readonly over: Promise<unknown>; waiting: number }>();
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
      heapBytes: 0,
      restartMs: FIRST_RESTART_MS,
    }));
  }

  /** Those that are running. */
  get workers(): Overview["workers"] {
    return this.slots
      .filter((slot) => slot.process.isAlive)
      .map((slot) => ({
        pid: slot.process.pid,
        users: this.tenanciesIn(slot).map(({ account }) => userNameOf(account.id)),
        rssBytes: slot.report?.rssBytes ?? 0,
      }));
  }

  /** The lowest that any worker has been given, as a part of a core. */
  get ceiling(): number {
    return Math.min(1, ...this.slots.map(({ ceiling = 1 }) => ceiling));
  }

  /** Whether no worker has room to boot a computer. */
  get isFull(): boolean {
    return this.slots.every((slot) => this.roomIn(slot, "reserve") < 0);
  }

  async ready(): Promise<void> {
    await Promise.all(this.slots.map((slot) => slot.process.started));
  }

  /** Runs a computer here, or passes on a change to its record. */
  place(record: ComputerRecord, account: Account): void {
    const tenancy = this.tenancies.get(account.id) ?? this.admit(account);
    tenancy.records.set(record.id, record);
    this.byComputer.set(record.id, tenancy);
    this.post(tenancy, { type: "place", record });
  }

  updateAccount(account: Account): void {
    const tenancy = this.tenancies.get(account.id);
    if (!tenancy) return;
    tenancy.account = account;
    this.post(tenancy, { type: "account", account });
  }

  /** For a computer that has been destroyed. Resolves once it has stopped, or its worker has died. */
  async evict(id: number): Promise<void> {
    const tenancy = this.byComputer.get(id);
    if (!tenancy) return;
    this.byComputer.delete(id);
    tenancy.records.delete(id);
    if (tenancy.records.size === 0) this.tenancies.delete(tenancy.account.id);
    await this.askWorker(tenancy, { type: "evict", id }).catch(() => {});
  }

  /** Hibernates all of a user's computers as of one moment. Resolves once they are stored, or their worker has died. */
  async release(user: string): Promise<void> {
    const tenancy = this.tenancies.get(user);
    if (!tenancy) return void (await this.departures.get(user)?.over);
    for (const id of tenancy.records.keys()) this.byComputer.delete(id);
    this.tenancies.delete(user);
    await this.depart(user, () => tenancy.slot.process.ask({ type: "release", user })).catch(() => {});
  }

  /**
   * Moves a user's running computers to the worker of this index. They stand still meanwhile, and their commands and
   * modem messages wait. If they cannot be stored, it rejects, and they run on where they were.
   */
  async move(user: string, worker: number): Promise<void> {
    const tenancy = this.tenancies.get(user);
    if (!tenancy) throw unavailable();
    // Changes from now on follow them to the new worker, so these are what it must start from.
    const records = [...tenancy.records.values()];
    await this.depart(user, async () => {
      const [from, to] = [tenancy.slot.process, this.slots[worker]];
      if (tenancy.slot === to) return;
      try {
        from.post({ type: "holdPackets", user });
        await from.ask({ type: "release", user, mayStay: true });
        tenancy.slot = to;
        this.moves++;
        await handOverPackets(user, from, to.process).catch((err) => this.log.error({ err }, "packets were lost"));
        to.process.post({ type: "account", account: tenancy.account });
        for (const old of records) to.process.post({ type: "place", record: tenancy.records.get(old.id) ?? old });
      } finally {
        tenancy.slot.process.post({ type: "deliverPackets", user });
      }
    });
  }

  /** What has changed of a user's running computers since the last call, all as it was at one moment. */
  async capture(user: string): Promise<Parts> {
    const tenancy = this.tenancies.get(user);
    if (!tenancy) return new Map();
    return this.inTurn(user, () => captureIn(tenancy.slot.process, user));
  }

  async takeChanges(user: string): Promise<DiskChanges | undefined> {
    const tenancy = this.tenancies.get(user);
    return tenancy && (this.askWorker(tenancy, { type: "takeChanges", user }) as Promise<DiskChanges | undefined>);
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
    const tenancy = this.byComputer.get(id);
    if (!tenancy || (this.departures.get(tenancy.account.id)?.waiting ?? 0) > MOST_WAITING) return;
    this.inTurn(tenancy.account.id, () => tenancy.slot.process.offer({ type: "command", id, command }));
  }

  ask(id: number, command: Command): Promise<unknown> {
    const tenancy = this.byComputer.get(id);
    return tenancy ? this.askWorker(tenancy, { type: "command", id, command }) : Promise.reject(unavailable());
  }

  onEvent(listener: (id: number, event: HostEvent) => void): void {
    this.listeners.push(listener);
  }

  /** Hibernates every computer, and answers whether all of them were saved. */
  async close(): Promise<boolean> {
    this.closing = true;
    while (this.departures.size > 0) await Promise.all([...this.departures.values()].map(({ over }) => over));
    const running = this.slots.filter(({ process }) => process.isAlive);
    for (const { process, restart } of this.slots) {
      clearTimeout(restart);
      process.post({ type: "stop" });
    }
    return (await Promise.all(running.map(({ process }) => process.exited))).every(Boolean);
  }

  /** Does something for a user now or, if they are leaving a worker, in order after that. */
  private inTurn<Result>(user: string, action: () => Result): Result | Promise<Awaited<Result>> {
    const departure = this.departures.get(user);
    if (!departure) return action();
    departure.waiting++;
    return departure.over.then(() => this.inTurn(user, action)) as Promise<Awaited<Result>>;
  }

  private async depart(user: string, leave: () => Promise<unknown>): Promise<void> {
    await this.inTurn(user, () => {
      const left = leave();
      const end = (): void => void this.departures.delete(user);
      this.departures.set(user, { over: left.then(end, end), waiting: 0 });
      return left;
    });
  }

  private post(tenancy: Tenancy, message: ToWorker): void {
    this.inTurn(tenancy.account.id, () => tenancy.slot.process.post(message));
  }

  private askWorker(tenancy: Tenancy, message: ToWorker): Promise<unknown> {
    return this.inTurn(tenancy.account.id, () => tenancy.slot.process.ask(message));
  }

  private tenanciesIn(slot: Slot): Tenancy[] {
    return [...this.tenancies.values()].filter((tenancy) => tenancy.slot === slot);
  }

  private roomIn(slot: Slot, share: keyof typeof HEAP_SHARES): number {
    return this.setup.settings.workerMemory * 2 ** 20 * HEAP_SHARES[share] - slot.heapBytes;
  }

  /** A user goes to the worker with the fewest, unless that one is more crowded than another. */
  private admit(account: Account): Tenancy {
    const excess = (slot: Slot): number => Math.max(-this.roomIn(slot, "crowded"), 0);
    const users = (slot: Slot): number => this.tenanciesIn(slot).length;
    const slot = this.slots.reduce((best, other) =>
      (excess(other) - excess(best) || users(other) - users(best)) < 0 ? other : best,
    );
    const tenancy = { slot, account, records: new Map() };
    this.tenancies.set(account.id, tenancy);
    this.post(tenancy, { type: "account", account });
    return tenancy;
  }

  /** Moves the largest of a crowded worker's users that the emptiest one has room for. Answers whether there was one. */
  private async relieve(crowded: Slot, users: readonly UserBytes[]): Promise<boolean> {
    const others = this.slots.filter((slot) => slot !== crowded && slot.process.isAlive);
    const [to] = others.sort((one, other) => one.heapBytes - other.heapBytes);
    if (!to || this.closing) return false;
    const [chosen] = users
      .filter(({ user, bytes }) => bytes > 0 && bytes <= this.roomIn(to, "crowded") && !this.departures.has(user))
      .sort((one, other) => other.bytes - one.bytes);
    if (!chosen) return false;
    to.heapBytes += chosen.bytes;
    await this.move(chosen.user, this.slots.indexOf(to));
    this.log.info({ user: userNameOf(chosen.user), bytes: chosen.bytes }, "user moved to a worker with more room");
    return true;
  }

  private spawn(index: number): WorkerProcess {
    const born = stopwatch();
    return new WorkerProcess(this.setup, this.medium, this.log, {
      event: (id, event) => {
        if (event.type === "status") this.noteStatus(id, event);
        for (const listener of this.listeners) listener(id, event);
      },
      question: (question) =>
        question.type === "confirm" ? this.confirm(question.id) : this.relieve(this.slots[index], question.users),
      report: (report) => this.balance(this.slots[index], report),
      exit: () => {
        const slot = this.slots[index];
        slot.report = slot.ceiling = undefined;
        slot.heapBytes = 0;
        if (this.closing) return;
        if (stopwatch() - born > LONGEST_RESTART_MS) slot.restartMs = FIRST_RESTART_MS;
        slot.restart = setTimeout(() => this.replace(index), slot.restartMs);
        slot.restartMs = Math.min(2 * slot.restartMs, LONGEST_RESTART_MS);
      },
    });
  }

  /** A move must not switch on a computer whose record has yet to say that it is off. */
  private noteStatus(id: number, { on, label }: Pick<ComputerRecord, "on" | "label">): void {
    const records = this.byComputer.get(id)?.records;
    const record = records?.get(id);
    if (record) records?.set(id, { ...record, on, label });
  }

  private replace(index: number): void {
    const slot = this.slots[index];
    const process = this.spawn(index);
    slot.process = process;
    this.restarts++;
    process.started.catch((err) => this.log.error({ err }, "worker did not start"));
    if (this.permittedUntil !== undefined) process.post({ type: "permit", until: this.permittedUntil });
    for (const { account, records } of this.tenanciesIn(slot)) {
      process.post({ type: "account", account });
      for (const record of records.values()) process.post({ type: "place", record });
    }
  }

  private balance(slot: Slot, report: Report): void {
    slot.report = report;
    slot.heapBytes = report.heapBytes;
    this.droppedPackets += report.droppedPackets;
    const others = this.slots.filter((other) => other !== slot);
    const ceiling = ceilingOf(others.map((other) => other.report?.level ?? Infinity));
    if (ceiling !== slot.ceiling) slot.process.post({ type: "ceiling", ceiling });
    slot.ceiling = ceiling;
  }
}
