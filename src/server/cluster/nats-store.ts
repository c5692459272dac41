import { setTimeout as sleep } from "node:timers/promises";
import { type KV, type KvEntry, Kvm, type KvWatchEntry } from "@nats-io/kv";
import type { QueuedIterator } from "@nats-io/transport-node";
import pLimit, { type LimitFunction } from "p-limit";
import pRetry from "p-retry";
import { Refusal } from "../../protocol/index.js";
import { type Change, Store, TABLES_OF_SITES } from "../store/store.js";
import { migrate } from "./migrate.js";
import { FORMAT, isConflict, type NatsClient, StoreFull } from "./nats-client.js";
import { PartStore } from "./part-store.js";
import { RESERVE_TABLE, StorageReserve } from "./storage-reserve.js";
import { CLAIMS, CLUSTERS, type Claim, type ClusterRecord, IDS, NODES, type NodeRecord } from "./tables.js";

const RETRY_MS = 200;
/** A checkpoint that does not fit fills the store for a moment, until it has been taken back. */
const WHEN_FULL = { retries: 6, minTimeout: 20 };
/** How often `refresh` looks, and how many times it may find that nothing new has come. */
const REFRESH_MS = 2;
const REFRESH_PATIENCE = 2500;

/** A record's key may be any text, and one in the bucket may not. */
const pathOf = (table: string, key: string): string => `${table}.${Buffer.from(key).toString("base64url")}`;

const contentOf = (entry: KvEntry | null): unknown => (entry?.operation === "PUT" ? entry.json() : undefined);

/** The store that a cluster shares: one key-value bucket, of which every process follows the whole. */
export class NatsStore extends Store {
  readonly nodes = this.table<NodeRecord>(NODES);
  readonly claims = this.table<Claim>(CLAIMS);
  readonly clusters = this.table<ClusterRecord>(CLUSTERS);
  readonly ids = this.table<number>(IDS);
  readonly parts: PartStore;
  readonly reserve = new StorageReserve(this);
  /** The revision of each record in this copy. A write is seen here before the watch brings it, and older ones. */
  private readonly revisions = new Map<string, number>();
  /** The writes to one record are made in the order they were asked for. */
  private readonly writes = new Map<string, LimitFunction>();
  private watcher: QueuedIterator<KvWatchEntry> | undefined;
  /** The last revision that the watch has brought. */
  private position = 0;
  private onError: (error: unknown) => void = () => {};

  private constructor(
    readonly client: NatsClient,
    private readonly bucket: KV,
    readonly machine: string,
  ) {
    super();
    this.parts = new PartStore(client);
    // The client would take many seconds to notice that a restarted server has forgotten its watch.
    client.on("connected", () => this.watcher?.stop());
    void this.watch();
  }

  /** With `replicas`, it makes the streams if there are none. The store takes over the client, even if this fails. */
  static async open(client: NatsClient, machine: string, replicas?: number): Promise<NatsStore> {
    try {
      // A direct read may be answered by a replica that is behind.
      const options = { history: 1, replicas, allow_direct: false };
      const buckets = new Kvm(client.jetStream);
      const bucket = await client.attempt(() => buckets[replicas ? "create" : "open"](FORMAT, options));
      const store = new NatsStore(client, bucket, machine);
      if (replicas) await store.parts.create(replicas);
      await store.refresh();
      await migrate(store);
      return store;
    } catch (error) {
      await client.close();
      throw error;
    }
  }

  async allocateId(): Promise<number> {
    let id = 0;
    await this.ids.update("next", (next = 0) => {
      id = next;
      return next + 1;
    });
    return id;
  }

  async refresh(): Promise<void> {
    const { client } = this;
    const { state } = await client.attempt(() => client.manager.streams.info(`KV_${FORMAT}`));
    for (let stalls = 0, before = this.position; this.position < state.last_seq; before = this.position) {
      await sleep(REFRESH_MS);
      stalls = this.position === before ? stalls + 1 : 0;
      if (stalls < REFRESH_PATIENCE && client.isConnected) continue;
      this.watcher?.stop();
      throw new Refusal("unavailable", "NATS is not available: it has stopped sending changes.");
    }
  }

  /** A record as it is now, which `get` may not know yet. */
  async read(table: string, key: string): Promise<unknown> {
    return contentOf(await this.fetch(pathOf(table, key)));
  }

  follow(onError: (error: unknown) => void): void {
    this.onError = onError;
  }

  async close(): Promise<void> {
    await Promise.all([...this.writes.values()].map((inTurn) => inTurn(() => {})));
    await this.client.close();
    this.watcher?.stop();
  }

  protected async write(table: string, key: string, change: Change<unknown>): Promise<void> {
    const path = pathOf(table, key);
    const site = TABLES_OF_SITES.includes(table) ? this.table<{ id: string }>(table).get(key)?.id : undefined;
    const inTurn = this.writes.get(path) ?? pLimit(1);
    this.writes.set(path, inTurn);
    const swap = (): Promise<unknown> =>
      pRetry(() => this.swap(path, change), {
        ...WHEN_FULL,
        onFailedAttempt: async ({ error }) => {
          if (!(error instanceof StoreFull)) throw error;
          if (table !== RESERVE_TABLE) await this.reserve.spend();
        },
      }).finally(() => inTurn.pendingCount === 0 && this.writes.delete(path));
    const value = await inTurn(swap);
    if (value !== undefined || !site) return;
    await this.claims.remove(site);
    await this.parts.erase(site);
  }

  /** Compares and swaps until nobody else has come between, and answers the new value. */
  private async swap(path: string, change: Change<unknown>): Promise<unknown> {
    const { bucket } = this;
    for (;;) {
      const entry = await this.fetch(path);
      const current = contentOf(entry);
      const before = JSON.stringify(current);
      const value = change(current);
      const json = JSON.stringify(value);
      if (json === before) return value;
      const options = { previousSeq: entry?.revision ?? 0 };
      const isStored = await this.client.attempt(async () => {
        try {
          if (value === undefined) await bucket.delete(path, options);
          else this.apply(path, await bucket.put(path, json, options), JSON.parse(json));
          return true;
        } catch (error) {
          if (isConflict(error)) return false;
          throw error;
        }
      });
      if (!isStored) continue;
      // Deleting does not say which revision it made.
      if (value === undefined) await this.fetch(path);
      return value;
    }
  }

  private async fetch(path: string): Promise<KvEntry | null> {
    const known = this.revisions.get(path) ?? 0;
    const entry = await this.client.attempt(() => this.bucket.get(path));
    // This copy would be wrong for ever. It is found at the next renewal, so the node's computers stay paused.
    if ((entry?.revision ?? 0) < known) {
      throw new Refusal("unavailable", "NATS has lost writes that it had confirmed. Restart this node.");
    }
    if (entry) this.apply(path, entry.revision, contentOf(entry));
    return entry;
  }

  private apply(path: string, revision: number, value: unknown): void {
    if (revision <= (this.revisions.get(path) ?? 0)) return;
    const [table, key] = path.split(".");
    this.revisions.set(path, revision);
    try {
      this.table(table).apply(Buffer.from(key, "base64url").toString(), value);
    } catch (error) {
      this.onError(error);
    }
  }

  private async watch(): Promise<void> {
    const { client, bucket } = this;
    while (!client.connection.isClosed()) {
      try {
        this.watcher = await client.attempt(() => bucket.watch({ resumeFromRevision: this.position + 1 }));
        for await (const entry of this.watcher) {
          this.apply(entry.key, entry.revision, contentOf(entry));
          this.position = entry.revision;
        }
      } catch {
        // Whoever needs the copy to be current calls `refresh`, which reports the failure.
        await sleep(RETRY_MS, undefined, { ref: false });
      }
    }
  }
}
