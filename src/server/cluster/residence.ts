import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import { Refusal } from "../../protocol/index.js";
import { accountOf } from "../hosting/placement.js";
import type { Parts } from "../parts.js";
import type { Server } from "../server.js";
import type { ComputerRecord } from "../store/directory.js";
import { Fenced, Ledger } from "./ledger.js";
import { LocalCopy, partNamesFor } from "./local-copy.js";
import type { NatsStore } from "./nats-store.js";

export type Status = Pick<ComputerRecord, "on" | "label">;

const FIRST_RETRY_MS = 50;
const LONGEST_RETRY_MS = 2000;

/** One user's stay on this node: taking the tenure, restoring, running with checkpoints, and handing over. */
export class Residence {
  /** Resolves once the computers run, or it is clear that they will not. */
  readonly started: Promise<unknown>;
  /** Resolves once nothing of the user is left here. */
  readonly ended: Promise<void>;
  private readonly ledger: Ledger;
  private readonly copy: LocalCopy;
  private readonly log: Logger;
  private readonly leaving = new AbortController();
  private readonly abandoned = new AbortController();
  /** What has been captured, and is not yet in a checkpoint. */
  private unsent: Parts = new Map();
  private readonly unstored = new Map<number, Status>();
  private isRunning = false;
  private lastPlacement: Promise<void> = Promise.resolve();

  constructor(
    private readonly server: Server,
    private readonly store: NatsStore,
    private readonly user: string,
    readonly leaseId: string,
  ) {
    this.ledger = new Ledger(store, user, leaseId);
    this.copy = new LocalCopy(server.world, user);
    this.log = server.log.child({ user });
    const arrival = this.arrive();
    this.started = arrival.catch(() => {});
    this.ended = this.stay(arrival);
  }

  /** Hands the user over with nothing lost. */
  leave(): Promise<void> {
    this.leaving.abort();
    return this.ended;
  }

  /** Stops the computers at once, and stores nothing more. */
  abandon(): void {
    this.abandoned.abort(new Fenced());
    this.leaving.abort();
    void this.stop();
  }

  /** Brings the workers into line with the user's account and the records of some of their computers. */
  reconcile(ids: readonly number[]): Promise<void> {
    const { pool, accounts, directory, settings } = this.server;
    const place = async (id: number): Promise<void> => {
      const record = directory.computers.get(id);
      if (!this.isRunning) return;
      if (!record) return pool.evict(id, "destroyed").then(() => this.copy.remove(id));
      await this.copy.add(record);
      const user = accounts.withId(this.user);
      if (user && this.isRunning) pool.place(record, accountOf(user, settings));
    };
    for (const id of ids) this.lastPlacement = this.lastPlacement.then(() => place(id)).catch(this.report);
    return this.lastPlacement;
  }

  /** Stores a computer's power and label, now or else with the next checkpoint. */
  noteStatus(id: number, status: Status): void {
    if (this.abandoned.signal.aborted) return;
    this.unstored.set(id, status);
    this.storeStatus(id, status).catch(this.report);
  }

  private get records(): ComputerRecord[] {
    return this.server.directory.ownedBy(this.user);
  }

  /** Answers false if it was told to leave before it had started anything. */
  private async arrive(): Promise<boolean> {
    await this.persist(() => this.ledger.claim());
    await this.persist(async () => {
      if (this.leaving.signal.aborted) return;
      // A computer that this node had not heard of would be taken for destroyed, and left out of the next checkpoint.
      await this.store.refresh();
      await this.copy.unpack(this.records, await this.ledger.read());
    });
    if (this.leaving.signal.aborted) return false;
    this.isRunning = true;
    await this.reconcile(this.records.map(({ id }) => id));
    this.log.info("user arrived");
    return true;
  }

  private async stay(arrival: Promise<boolean>): Promise<void> {
    try {
      if (await arrival) {
        while (await this.waitForCheckpoint()) await this.checkpoint();
        await this.stop();
        await this.persist(async () => this.commit(await this.copy.pack(this.records)));
      }
      await this.persist(() => this.ledger.release());
      this.log.info("user left");
    } catch (error) {
      this.report(error);
    }
    await this.stop();
    await this.copy.erase().catch(this.report);
  }

  private async stop(): Promise<void> {
    this.isRunning = false;
    await Promise.all([this.server.pool.release(this.user), this.lastPlacement]);
  }

  /** The waits vary, so that users who arrived together are not all copied together. */
  private waitForCheckpoint(): Promise<boolean> {
    const delay = this.server.settings.checkpointEvery * 1000 * (1 - Math.random() / 4);
    return sleep(delay, true, { signal: this.leaving.signal }).catch(() => false);
  }

  private async checkpoint(): Promise<void> {
    try {
      const captured = await unlessAborted(this.server.pool.capture(this.user), this.abandoned.signal);
      for (const part of captured) this.unsent.set(...part);
      await this.commit(this.unsent);
      this.unsent = new Map();
    } catch (error) {
      if (error instanceof Fenced) throw error;
      this.report(error);
    }
  }

  private async commit(parts: Parts): Promise<void> {
    this.abandoned.signal.throwIfAborted();
    await this.ledger.commit(parts, partNamesFor(this.records));
    for (const [id, status] of this.unstored) await this.storeStatus(id, status);
  }

  private async storeStatus(id: number, status: Status): Promise<void> {
    await this.server.directory.edit(id, () => (this.server.cluster?.isCutOff ? refuseStale() : status));
    if (this.unstored.get(id) === status) this.unstored.delete(id);
  }

  /** Tries until it works, or the user is no longer this node's. */
  private async persist(work: () => Promise<void>): Promise<void> {
    const { signal } = this.abandoned;
    for (let delay = FIRST_RETRY_MS; ; delay = Math.min(2 * delay, LONGEST_RETRY_MS)) {
      signal.throwIfAborted();
      try {
        return await work();
      } catch (error) {
        if (error instanceof Fenced) throw error;
        this.report(error);
        await sleep(delay, undefined, { signal }).catch(() => {});
      }
    }
  }

  /** An outage is logged once for the node, and not again for each user. */
  private readonly report = (err: unknown): void => {
    if (err instanceof Fenced || !this.store.broker.isConnected) return;
    this.log[err instanceof Refusal ? "warn" : "error"]({ err }, "could not store or restore a user");
  };
}

function refuseStale(): never {
  throw new Refusal("unavailable", "This node's lease has run out.");
}

function unlessAborted<Result>(promise: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
