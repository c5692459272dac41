import type { Table } from "../store/store.js";
import { FORMAT, StoreFull } from "./nats-client.js";
import type { NatsStore } from "./nats-store.js";

export const RESERVE_TABLE = "reserve";
const SUBJECT = `${FORMAT}.parts.reserve`;

/** Enough to store a disk of the usual size again, once something has been deleted from it. */
const RESERVE_BYTES = 1024 * 1024;
/** It is taken again only when this much more fits, or the next write would spend it at once. */
const SPARE_BYTES = 256 * 1024;

const RETRY_MS = 500;

/**
 * Room in JetStream that is kept for when it is full.
 *
 * A full JetStream refuses every write, even those that renew a lease or delete something. So the stream holds some
 * padding, which is given up at the first refusal. Until there is room for it again, no node stores anything that grows.
 */
export class StorageReserve {
  private readonly records: Table<boolean>;
  private attempt: Promise<void> | undefined;

  constructor(private readonly store: NatsStore) {
    this.records = store.table(RESERVE_TABLE);
  }

  get isSpent(): boolean {
    return this.records.get("held") === false;
  }

  /** Takes the reserve unless the cluster has it, or throws `StoreFull`. */
  async require(): Promise<void> {
    if (this.records.get("held")) return;
    this.attempt ??= this.take().finally(() => {
      setTimeout(() => (this.attempt = undefined), RETRY_MS).unref();
    });
    await this.attempt;
    if (this.isSpent) throw new StoreFull();
  }

  /** Gives up the padding, and tells the other nodes if it can. */
  async spend(): Promise<void> {
    await this.store.parts.clear(SUBJECT);
    await this.records.update("held", () => false).catch(() => {});
  }

  private async take(): Promise<void> {
    try {
      await this.pad(SPARE_BYTES);
      await this.store.parts.clear(SUBJECT, await this.pad(RESERVE_BYTES));
      await this.records.update("held", () => true);
    } catch (error) {
      if (error instanceof StoreFull) await this.spend();
      throw error;
    }
  }

  /** Answers where the padding starts. */
  private async pad(bytes: number): Promise<number> {
    const { client } = this.store;
    const sequences: number[] = [];
    for (const piece of client.split(new Uint8Array(bytes))) sequences.push(await client.publish(SUBJECT, piece));
    return sequences[0];
  }
}
