import { setTimeout as sleep } from "node:timers/promises";
import pLimit from "p-limit";
import pRetry from "p-retry";
import type { Logger } from "pino";
import { stopwatch } from "../../base/clock.js";
import { Refusal } from "../../protocol/index.js";
import { accountOf } from "../hosting/placement.js";
import type { Parts } from "../parts.js";
import type { Server } from "../server.js";
import type { ComputerRecord, Status } from "../store/directory.js";
import { userNameOf } from "../store/user-id.js";
import { LocalCopy, partNamesFor } from "./local-copy.js";
import { StoreFull } from "./nats-client.js";
import type { NatsStore } from "./nats-store.js";
import type { PacketHandover } from "./packet-handover.js";
import { ClaimLost, SiteState } from "./site-state.js";

const BACKOFF = { retries: Infinity, minTimeout: 50, maxTimeout: 2000 };

/** Computers stand still while they are copied, so large ones are copied less often: for about this part of the time. */
const PAUSED_SHARE = 0.1;
const QUICK_CAPTURE_MS = 1000;

/** One site's time on this node: claiming it, restoring, running with checkpoints, and handing over. */
export class HostedSite {
  /** Resolves once the computers run, or it is clear that they will not. */
  readonly started: Promise<unknown>;
  /** Resolves once nothing of the site is left here. */
  readonly ended: Promise<void>;
  /** Whether its last checkpoint found no room. */
  isOutOfRoom = false;
  private readonly state: SiteState;
  private readonly copy: LocalCopy;
  private readonly log: Logger;
  private readonly leaving = new AbortController();
  private readonly abandoned = new AbortController();
  private readonly storeInTurn = pLimit(1);
  private readonly placeInTurn = pLimit(1);
  /** What has been captured, and is not yet in a checkpoint. */
  private unsent: Parts = new Map();
  private readonly unstored = new Map<number, Status>();
  /** The write that has yet to start, which all who ask for a confirmation meanwhile share. */
  private nextConfirmation: Promise<void> | undefined;
  private captureMs = 0;
  private isRunning = false;
  private isMoving = false;
  private offeredTo: string | undefined;

  constructor(
    private readonly server: Server,
    private readonly store: NatsStore,
    private readonly packets: PacketHandover,
    private readonly site: string,
    readonly leaseId: string,
  ) {
    this.state = new SiteState(store, site, leaseId);
    this.copy = new LocalCopy(server.world, site);
    this.log = server.log.child({ site: userNameOf(site) });
    const arrival = this.arrive();
    this.started = arrival.catch(() => {});
    this.ended = this.stay(arrival);
  }

  /** Stops the computers with nothing lost. If they are moving to another node, packets are kept for them. */
  leave({ isMoving = false } = {}): Promise<void> {
    this.isMoving ||= isMoving;
    this.leaving.abort();
    return this.ended;
  }

  /** Leaves for the node with this lease, unless a program would notice. */
  async offerTo(lease: string): Promise<void> {
    if (!this.isRunning || this.leaving.signal.aborted) return;
    if (!(await this.server.pool.settle(this.site, { isOptional: true }))) return;
    this.offeredTo = lease;
    await this.leave({ isMoving: true });
  }

  /** Stops the computers at once, and stores nothing more. */
  abandon(): void {
    this.abandoned.abort(new ClaimLost());
    this.leaving.abort();
    void this.stop();
  }

  /** Resolves once NATS has all that has been saved on the site's disks, however long it is away. */
  confirm(): Promise<void> {
    this.nextConfirmation ??= this.storeInTurn(async () => {
      this.nextConfirmation = undefined;
      this.abandoned.signal.throwIfAborted();
      // Computers that have stopped were stored whole before this turn came.
      if (this.isRunning) await this.persist(() => this.storeChanges(), StoreFull);
    });
    return this.nextConfirmation;
  }

  /** Brings the workers into line with the records of the site, of some of its computers and of their owners. */
  async reconcile(ids: readonly number[]): Promise<void> {
    const { pool, accounts, directory, settings } = this.server;
    const place = async (id: number): Promise<void> => {
      const record = directory.computers.get(id);
      if (!this.isRunning) return;
      if (!record) return pool.evict(id).then(() => this.copy.remove(id));
      await this.copy.add(record);
      const user = accounts.withId(record.owner);
      if (user && this.isRunning) pool.place(record, accountOf(user, settings));
    };
    const world = directory.worlds.withId(this.site);
    if (world && this.isRunning) pool.placeWorld(world);
    await this.placeInTurn.map(ids, (id) => place(id).catch(this.report));
  }

  /** Stores a computer's power and label, now or else with the next checkpoint. */
  noteStatus(id: number, status: Status): void {
    if (this.abandoned.signal.aborted) return;
    this.unstored.set(id, status);
    this.storeStatus(id, status).catch(this.report);
  }

  private get records(): ComputerRecord[] {
    return this.server.directory.inSite(this.site);
  }

  /** Answers false if it was told to leave before it had started anything. */
  private async arrive(): Promise<boolean> {
    const packetsAt = await this.persist(() => this.state.claim());
    if (packetsAt) await this.packets.takeOver(this.site, packetsAt).catch(this.report);
    await this.persist(async () => {
      if (this.leaving.signal.aborted) return;
      // A computer that this node had not heard of would be taken for destroyed, and left out of the next checkpoint.
      await this.store.refresh();
      const { records } = this;
      const { parts, changes } = await this.state.read(partNamesFor(records));
      await this.copy.unpack(records, parts, changes);
      // The first checkpoint ends the log, so it must have these disks even if their computers have not started.
      const changed = new Set(changes.map(([id]) => id));
      if (changed.size > 0) this.unsent = await this.copy.pack(records.filter(({ id }) => changed.has(id)));
    });
    if (this.leaving.signal.aborted) return false;
    this.isRunning = true;
    await this.reconcile(this.records.map(({ id }) => id));
    this.server.pool.openWorld(this.site);
    this.packets.deliver(this.site);
    this.log.info("site arrived");
    return true;
  }

  private async stay(arrival: Promise<boolean>): Promise<void> {
    try {
      const hasRun = await arrival;
      while (hasRun && (await this.waitForCheckpoint())) {
        await this.storeInTurn(() => this.checkpoint()).catch((error) => {
          if (error instanceof ClaimLost) throw error;
          this.report(error);
        });
      }
      const packetsAt = await this.storeInTurn(() => this.handOver(hasRun));
      await this.persist(() => this.state.release(packetsAt, this.offeredTo));
      this.log.info("site left");
    } catch (error) {
      this.abandoned.abort(error);
      this.report(error);
    }
    await this.stop();
    await this.copy.erase().catch(this.report);
  }

  private async handOver(hasRun: boolean): Promise<string | undefined> {
    await this.unlessAbandoned(this.server.pool.settle(this.site));
    const packetsAt = this.isMoving ? this.packets.hold(this.site) : undefined;
    await this.stop();
    if (hasRun) await this.persist(async () => this.commit(await this.copy.pack(this.records), true));
    return packetsAt;
  }

  private async stop(): Promise<void> {
    this.isRunning = false;
    await Promise.all([this.server.pool.release(this.site), this.placeInTurn(() => {})]);
  }

  /** The waits vary, so that sites that arrived together are not all copied together. */
  private waitForCheckpoint(): Promise<boolean> {
    const usualMs = this.server.settings.checkpointEvery * 1000;
    const sparingMs = this.captureMs > QUICK_CAPTURE_MS ? this.captureMs / PAUSED_SHARE : 0;
    const delay = Math.max(usualMs, sparingMs) * (1 - Math.random() / 4);
    return sleep(delay, true, { signal: this.leaving.signal }).catch(() => false);
  }

  private async storeChanges(): Promise<void> {
    const canAppend = this.state.canAppend && this.unsent.size === 0;
    const changes = canAppend ? await this.unlessAbandoned(this.server.pool.takeChanges(this.site)) : undefined;
    if (!changes) await this.checkpoint();
    else if (changes.length > 0) await this.state.append(changes);
  }

  private async checkpoint(): Promise<void> {
    const start = stopwatch();
    for (const part of await this.unlessAbandoned(this.server.pool.capture(this.site))) this.unsent.set(...part);
    this.captureMs = stopwatch() - start;
    await this.commit(this.unsent, false);
    this.unsent = new Map();
  }

  private async commit(parts: Parts, isLast: boolean): Promise<void> {
    this.abandoned.signal.throwIfAborted();
    await this.state.commit(parts, partNamesFor(this.records), isLast).catch((error) => {
      this.isOutOfRoom = error instanceof StoreFull;
      throw error;
    });
    this.isOutOfRoom = false;
    for (const [id, status] of this.unstored) await this.storeStatus(id, status);
  }

  private async storeStatus(id: number, status: Status): Promise<void> {
    await this.server.directory.edit(id, () => {
      if (this.server.cluster?.isCutOff) throw new Refusal("unavailable", "This node's lease has run out.");
      return status;
    });
    if (this.unstored.get(id) === status) this.unstored.delete(id);
  }

  /** Tries until it works, the site is no longer this node's, or it fails with a `final` kind of error. */
  private persist<Result>(work: () => Promise<Result>, final: new () => Error = ClaimLost): Promise<Result> {
    return pRetry(work, {
      ...BACKOFF,
      signal: this.abandoned.signal,
      onFailedAttempt: ({ error }) => {
        if (error instanceof ClaimLost || error instanceof final) throw error;
        this.report(error);
      },
    });
  }

  /** A worker that has no permit runs nothing, and so may never answer. */
  private unlessAbandoned<Result>(answer: Promise<Result>): Promise<Result> {
    const { signal } = this.abandoned;
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal.reason);
      signal.throwIfAborted();
      signal.addEventListener("abort", abort);
      answer.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
    });
  }

  /** An outage is logged once for the node, and not again for each site. */
  private readonly report = (err: unknown): void => {
    if (err instanceof ClaimLost || !this.store.client.isConnected) return;
    this.log[err instanceof Refusal ? "warn" : "error"]({ err }, "could not store or restore a site");
  };
}
