import type { Logger } from "pino";
import { stopwatch } from "../../base/clock.js";
import type { Overview } from "../../protocol/index.js";
import type { Medium } from "../../world/medium.js";
import type { DiskChanges, Parts } from "../parts.js";
import { type ComputerRecord, siteOf } from "../store/directory.js";
import { userNameOf } from "../store/user-id.js";
import type { WorldRecord } from "../store/worlds.js";
import type { WorldOperation } from "../worlds/operations.js";
import type { SiteLoad } from "./balancing.js";
import { restartDelay } from "./child.js";
import { ceilingOf } from "./fairness.js";
import { HeapForecast } from "./heap-forecast.js";
import { HEAP_SHARES } from "./heap-shares.js";
import { type Command, ComputerHost } from "./host.js";
import {
  type Account,
  type Question,
  type Report,
  type SiteBytes,
  type ToWorker,
  type UserUse,
  unavailable,
  type WorkerSetup,
} from "./messages.js";
import { captureIn, handOverPackets } from "./transfers.js";
import { WorkerBalancer } from "./worker-balancer.js";
import { type ToPool, WorkerProcess } from "./worker-process.js";

/** A place in the pool. It keeps its sites when its process is replaced. */
interface Slot {
  process: WorkerProcess;
  readonly heap: HeapForecast;
  report?: Report;
  loads?: readonly SiteLoad[];
  ceiling?: number;
  restart?: NodeJS.Timeout;
  restartMs: number;
}

/** Where a site runs, and all that a worker must be told to run it. */
interface Placement {
  readonly site: string;
  slot: Slot;
  world?: WorldRecord;
  readonly records: Map<number, ComputerRecord>;
}

export interface WorkerLoad {
  readonly index: number;
  readonly busy: number;
  readonly sites: readonly SiteLoad[];
  /** The memory that it can take on without being crowded. */
  readonly room: number;
}

/** Input for a site that is between workers is dropped once this much waits. */
const MOST_WAITING = 10_000;

/** The worker processes of this machine. Each site runs in one of them. */
export class Pool extends ComputerHost {
  restarts = 0;
  moves = 0;
  droppedPackets = 0;
  /** For a pool in a cluster: tells the other nodes what a worker has said of its users. */
  publishUses = (_worker: number, _uses: readonly UserUse[]): void => {};
  private readonly answerers = new Map<Question["type"], (question: never) => Promise<unknown>>();
  private readonly slots: Slot[];
  private readonly placements = new Map<string, Placement>();
  /** The latest of each user who has had a computer here. */
  private readonly accounts = new Map<string, Account>();
  /** The sites that are leaving a worker. Everything for them waits until that is over. */
  private readonly departures = new Map<string, { readonly over: Promise<unknown>; waiting: number }>();
  private readonly byComputer = new Map<number, Placement>();
  private readonly balancer: WorkerBalancer;
  private permittedUntil: number | undefined;
  private closing = false;

  constructor(
    size: number,
    private readonly setup: WorkerSetup,
    private readonly medium: Medium,
    private readonly log: Logger,
  ) {
    super();
    this.slots = Array.from({ length: size }, (_, index) => ({
      process: this.spawn(index),
      heap: new HeapForecast(),
      restartMs: 0,
    }));
    this.balancer = new WorkerBalancer(this, setup.settings.rebalanceAfter * 1000, log);
  }

  /** Those that are running. */
  get workers(): Overview["workers"] {
    return this.slots
      .filter((slot) => slot.process.isAlive)
      .map((slot) => ({
        pid: slot.process.pid,
        users: this.placementsIn(slot).flatMap(({ site, world }) => (world ? [] : userNameOf(site))),
        worlds: this.placementsIn(slot).flatMap(({ world }) => world?.name ?? []),
        rssBytes: slot.report?.rssBytes ?? 0,
      }));
  }

  /** How many computers it has. */
  get size(): number {
    return this.byComputer.size;
  }

  /** Of the workers that have reported. */
  get loads(): WorkerLoad[] {
    return this.slots.flatMap((slot, index) => {
      const sites = (slot.loads ?? []).filter(({ site }) => this.placements.get(site)?.slot === slot);
      return slot.report ? { index, busy: slot.report.busy, sites, room: this.roomIn(slot, "crowded") } : [];
    });
  }

  /** The lowest that any worker has been given, as a part of a core. */
  get ceiling(): number {
    return Math.min(1, ...this.slots.map(({ ceiling = 1 }) => ceiling));
  }

  /** Whether no worker has room to boot a computer. */
  get isFull(): boolean {
    return this.slots.every((slot) => this.roomIn(slot, "reserve") < 0);
  }

  /** Until a type of question has been given its answerer, workers are told that it is unavailable. */
  answer<Type extends Question["type"]>(
    type: Type,
    answerer: (question: Question & { type: Type }) => Promise<unknown>,
  ): void {
    this.answerers.set(type, answerer);
  }

  /** Answers the name of the plugins' game, if they have one. */
  async ready(): Promise<string | undefined> {
    return (await Promise.all(this.slots.map((slot) => slot.process.started)))[0];
  }

  /** Takes on a shared world, or passes on a change to its record. Place its computers next, then call `openWorld`. */
  placeWorld(world: WorldRecord): void {
    const placement = this.placementOf(world.id);
    placement.world = world;
    this.inTurn(world.id, () => placement.slot.process.post({ type: "placeWorld", world }));
  }

  openWorld(site: string): void {
    const placement = this.placements.get(site);
    this.inTurn(site, () => placement?.slot.process.post({ type: "openWorld", site }));
  }

  /** Runs a computer here, or passes on a change to its record. */
  place(record: ComputerRecord, account: Account): void {
    const placement = this.placementOf(siteOf(record));
    this.accounts.set(account.id, account);
    placement.records.set(record.id, record);
    this.byComputer.set(record.id, placement);
    this.inTurn(placement.site, () => this.postRecord(placement.slot.process, record));
  }

  updateAccount(account: Account): void {
    if (!this.accounts.has(account.id)) return;
    this.accounts.set(account.id, account);
    for (const { process } of this.slots) process.post({ type: "account", account });
  }

  /** For a computer that has been destroyed. Resolves once it has stopped, or its worker has died. */
  async evict(id: number): Promise<void> {
    const placement = this.byComputer.get(id);
    if (!placement) return;
    this.byComputer.delete(id);
    placement.records.delete(id);
    if (placement.records.size === 0 && !placement.world) this.placements.delete(placement.site);
    await this.askWorker(placement, { type: "evict", id }).catch(() => {});
  }

  /**
   * Pauses a site that is about to leave, and waits for its calls to the game. Those may need the site to answer
   * commands, so this comes before it is taken off the air. See the message `settle` for the answer.
   */
  async settle(site: string, { isOptional = false } = {}): Promise<boolean> {
    const placement = this.placements.get(site);
    const settled = placement && this.askWorker(placement, { type: "settle", site, isOptional });
    return (await settled?.catch(() => false)) === true;
  }

  /** Hibernates all of a site's computers as of one moment. Resolves once they are stored, or their worker has died. */
  async release(site: string): Promise<void> {
    const placement = this.placements.get(site);
    if (!placement) return void (await this.departures.get(site)?.over);
    for (const id of placement.records.keys()) this.byComputer.delete(id);
    this.placements.delete(site);
    await this.depart(site, () => placement.slot.process.ask({ type: "release", site })).catch(() => {});
  }

  /**
   * Moves a running site to the worker of this index, and answers whether it did. Its computers stand still meanwhile,
   * and their commands and modem messages wait. If they cannot be stored, it rejects, and they run on where they were.
   */
  move({ site, bytes }: SiteBytes, worker: number, { isOptional = false } = {}): Promise<boolean> {
    const to = this.slots[worker];
    return to.heap.keepRoom(bytes, () => this.relocate(site, to, isOptional));
  }

  private async relocate(site: string, to: Slot, isOptional: boolean): Promise<boolean> {
    const placement = this.placements.get(site);
    if (!placement || placement.slot === to || !(await this.settle(site, { isOptional }))) return false;
    if (this.closing || this.placements.get(site) !== placement) return false;
    // Changes from now on follow it to the new worker, so these are what it must start from.
    const records = [...placement.records.values()];
    await this.depart(site, async () => {
      const from = placement.slot.process;
      try {
        from.post({ type: "holdPackets", site });
        await from.ask({ type: "release", site, mayStay: true });
        placement.slot = to;
        this.moves++;
        await handOverPackets(site, from, to.process).catch((err) => this.log.error({ err }, "packets were lost"));
        this.postSite(placement, records);
      } finally {
        placement.slot.process.post({ type: "deliverPackets", site });
      }
    });
    return true;
  }

  /** What has changed of a running site since the last call, all as it was at one moment. */
  async capture(site: string): Promise<Parts> {
    const placement = this.placements.get(site);
    if (!placement) return new Map();
    return this.inTurn(site, () => captureIn(placement.slot.process, site));
  }

  async takeChanges(site: string): Promise<DiskChanges | undefined> {
    const placement = this.placements.get(site);
    return placement && (this.askWorker(placement, { type: "takeChanges", site }) as Promise<DiskChanges | undefined>);
  }

  /** Passes on what a worker, here or on another node, has said of its users. */
  shareUses(source: string, uses: readonly UserUse[]): void {
    for (const [index, { process }] of this.slots.entries()) {
      if (source !== String(index)) process.offer({ type: "uses", source, uses });
    }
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

  hasSite(site: string): boolean {
    return this.placements.has(site);
  }

  send(id: number, command: Command): void {
    const placement = this.byComputer.get(id);
    if (!placement || (this.departures.get(placement.site)?.waiting ?? 0) > MOST_WAITING) return;
    this.inTurn(placement.site, () => placement.slot.process.offer({ type: "command", id, command }));
  }

  ask(id: number, command: Command): Promise<unknown> {
    return this.askWorker(this.byComputer.get(id), { type: "command", id, command });
  }

  askWorld(site: string, operation: WorldOperation): Promise<unknown> {
    return this.askWorker(this.placements.get(site), { type: "operate", site, operation });
  }

  /** Pauses every computer for good, and resolves once none waits for the game. */
  async pause(): Promise<void> {
    this.closing = true;
    this.balancer.close();
    await this.awaitDepartures();
    await this.askAll({ type: "settle" });
  }

  /** Follows `pause`. Hibernates every computer, and answers whether all of them were saved. */
  async close(): Promise<boolean> {
    await this.awaitDepartures();
    const running = this.slots.filter(({ process }) => process.isAlive);
    for (const { process, restart } of this.slots) {
      clearTimeout(restart);
      process.post({ type: "stop" });
    }
    return (await Promise.all(running.map(({ process }) => process.exited))).every(Boolean);
  }

  private async awaitDepartures(): Promise<void> {
    while (this.departures.size > 0) await Promise.all([...this.departures.values()].map(({ over }) => over));
  }

  /** Does something for a site now or, if it is leaving a worker, in order after that. */
  private inTurn<Result>(site: string, action: () => Result): Result | Promise<Awaited<Result>> {
    const departure = this.departures.get(site);
    if (!departure) return action();
    departure.waiting++;
    return departure.over.then(() => this.inTurn(site, action)) as Promise<Awaited<Result>>;
  }

  private async depart(site: string, leave: () => Promise<unknown>): Promise<void> {
    await this.inTurn(site, () => {
      const left = leave();
      const end = (): void => void this.departures.delete(site);
      this.departures.set(site, { over: left.then(end, end), waiting: 0 });
      return left;
    });
  }

  private postRecord(process: WorkerProcess, record: ComputerRecord): void {
    process.post({ type: "place", record, account: this.accounts.get(record.owner) as Account });
  }

  private postSite({ slot: { process }, world, records }: Placement, computers: Iterable<ComputerRecord>): void {
    if (world) process.post({ type: "placeWorld", world });
    for (const record of computers) this.postRecord(process, records.get(record.id) ?? record);
    if (world) process.post({ type: "openWorld", site: world.id });
  }

  private askWorker(placement: Placement | undefined, message: ToWorker): Promise<unknown> {
    if (!placement) return Promise.reject(unavailable());
    return this.inTurn(placement.site, () => placement.slot.process.ask(message));
  }

  private placementsIn(slot: Slot): Placement[] {
    return [...this.placements.values()].filter((placement) => placement.slot === slot);
  }

  private roomIn(slot: Slot, share: keyof typeof HEAP_SHARES): number {
    return this.setup.settings.workerMemory * 2 ** 20 * HEAP_SHARES[share] - slot.heap.bytes;
  }

  /** A new site goes to a worker with room and, if there is a choice, with time to spare and the fewest sites. */
  private placementOf(site: string): Placement {
    const known = this.placements.get(site);
    if (known) return known;
    const excess = (slot: Slot): number => Math.max(-this.roomIn(slot, "crowded"), 0);
    const saturation = (slot: Slot): number => Number(this.balancer.isSaturated(this.slots.indexOf(slot)));
    const sites = (slot: Slot): number => this.placementsIn(slot).length;
    const slot = this.slots.reduce((best, other) =>
      (excess(other) - excess(best) || saturation(other) - saturation(best) || sites(other) - sites(best)) < 0
        ? other
        : best,
    );
    const placement = { site, slot, records: new Map() };
    this.placements.set(site, placement);
    return placement;
  }

  /** Moves the largest of a crowded worker's sites that the emptiest one has room for. Answers whether there was one. */
  private async relieve(crowded: Slot, sites: readonly SiteBytes[]): Promise<boolean> {
    const others = this.slots.filter((slot) => slot !== crowded && slot.process.isAlive);
    const [to] = others.sort((one, other) => one.heap.bytes - other.heap.bytes);
    if (!to || this.closing) return false;
    const [chosen] = sites
      .filter(({ site, bytes }) => bytes > 0 && bytes <= this.roomIn(to, "crowded") && !this.departures.has(site))
      .sort((one, other) => other.bytes - one.bytes);
    if (!chosen) return false;
    if (!(await this.move(chosen, this.slots.indexOf(to)))) return false;
    this.log.info({ site: userNameOf(chosen.site), bytes: chosen.bytes }, "moved to a worker with more room");
    return true;
  }

  private handle(index: number, message: ToPool): unknown {
    switch (message.type) {
      case "event":
        if (message.event.type === "status") this.noteStatus(message.id, message.event);
        return this.emit("event", message.id, message.event);
      case "report":
        return this.noteReport(this.slots[index], message);
      case "uses":
        this.shareUses(String(index), message.uses);
        return this.publishUses(index, message.uses);
      case "crowded":
        return this.relieve(this.slots[index], message.sites);
      default:
        return this.answerers.get(message.type)?.(message as never) ?? Promise.reject(unavailable());
    }
  }

  private spawn(index: number): WorkerProcess {
    const born = stopwatch();
    const onExit = (): void => {
      const slot = this.slots[index];
      slot.report = slot.loads = slot.ceiling = undefined;
      slot.heap.report(0);
      if (this.closing) return;
      slot.restartMs = restartDelay(slot.restartMs, stopwatch() - born);
      slot.restart = setTimeout(() => this.replace(index), slot.restartMs);
    };
    return new WorkerProcess(this.setup, this.medium, this.log, (message) => this.handle(index, message), onExit);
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
    for (const placement of this.placementsIn(slot)) this.postSite(placement, placement.records.values());
  }

  private noteReport(slot: Slot, report: Report): void {
    slot.report = report;
    slot.loads = report.sites ?? slot.loads;
    slot.heap.report(report.heapBytes);
    this.droppedPackets += report.droppedPackets;
    const others = this.slots.filter((other) => other !== slot);
    const ceiling = ceilingOf(others.map((other) => other.report?.level ?? Infinity));
    if (ceiling !== slot.ceiling) slot.process.post({ type: "ceiling", ceiling });
    slot.ceiling = ceiling;
  }
}
