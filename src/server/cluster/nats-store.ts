import { setTimeout as sleep } from "node:timers/promises";
import { type KV, type KvEntry, Kvm, type KvWatchEntry } from "@nats-io/kv";
import type { QueuedIterator } from "@nats-io/transport-node";
import { Refusal } from "../../protocol/index.js";
import type { User } from "../store/accounts.js";
import { type Change, Store } from "../store/store.js";
import { type Broker, FORMAT, isConflict } from "./broker.js";
import { migrate } from "./migrate.js";
import { tenuresOf } from "./tables.js";
import { Vault } from "./vault.js";

const RETRY_MS = 200;
/** How often `refresh` looks, and how many times it may find that nothing new has come. */
const REFRESH_MS = 2;
const REFRESH_PATIENCE = 2500;

/** A record's key may be any text, and one in the bucket may not. */
const pathOf = (table: string, key: string): string => `${table}.${Buffer.from(key).toString("base64url")}`;

const contentOf = (entry: KvEntry | null): unknown => (entry?.operation === "PUT" ? entry.json() : undefined);

/** The store that a cluster shares: one key-value bucket, of which every process follows the whole. */
export class NatsStore extends Store {
  readonly vault: Vault;
  /** The revision of each record in this copy. A write is seen here before the watch brings it, and older ones. */
  private readonly revisions = new Map<string, number>();
  /** The last write to each record that has any under way. They are made in the order they were asked for. */
  private readonly writes = new Map<string, Promise<unknown>>();
  private watcher: QueuedIterator<KvWatchEntry> | undefined;
  /** The last revision that the watch has brought. */
  private position = 0;
  private onError: (error: unknown) => void = () => {};

  private constructor(
    readonly broker: Broker,
    private readonly bucket: KV,
    readonly machine: string,
  ) {
    super();
    this.vault = new Vault(broker);
    // The client would take many seconds to notice that a restarted server has forgotten its watch.
    broker.on("connected", () => this.watcher?.stop());
    void this.watch();
  }

  /** With `replicas`, it makes the streams if there are none. The store takes over the broker, even if this fails. */
  static async open(broker: Broker, machine: string, replicas?: number): Promise<NatsStore> {
    try {
      // A direct read may be answered by a replica that is behind.
      const options = { history: 1, replicas, allow_direct: false };
      const buckets = new Kvm(broker.client);
      const bucket = await broker.attempt(() => buckets[replicas ? "create" : "open"](FORMAT, options));
      const store = new NatsStore(broker, bucket, machine);
      if (replicas) await store.vault.create(replicas);
      await store.refresh();
      await migrate(store);
      return store;
    } catch (error) {
      await broker.close();
      throw error;
    }
  }

  async allocateId(): Promise<number> {
    let id = 0;
    await this.table<number>("ids").update("next", (next = 0) => {
      id = next;
      return next + 1;
    });
    return id;
  }

  async refresh(): Promise<void> {
    const { broker } = this;
    const { state } = await broker.attempt(() => broker.manager.streams.info(`KV_${FORMAT}`));
    for (let stalls = 0, before = this.position; this.position < state.last_seq; before = this.position) {
      await sleep(REFRESH_MS);
      stalls = this.position === before ? stalls + 1 : 0;
      if (stalls < REFRESH_PATIENCE && broker.isConnected) continue;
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
    await Promise.all(this.writes.values());
    await this.broker.close();
    this.watcher?.stop();
  }

  protected async write(table: string, key: string, change: Change<unknown>): Promise<void> {
    const path = pathOf(table, key);
    const user = table === "users" ? this.table<User>(table).get(key) : undefined;
    const written = (this.writes.get(path) ?? Promise.resolve()).then(() => this.swap(path, change));
    const settled = written.catch(() => {});
    this.writes.set(path, settled);
    void settled.then(() => this.writes.get(path) === settled && this.writes.delete(path));
    if ((await written) !== undefined || !user) return;
    await tenuresOf(this).remove(user.id);
    await this.vault.erase(user.id);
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
      const isStored = await this.broker.attempt(async () => {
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
    const entry = await this.broker.attempt(() => this.bucket.get(path));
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
    const { broker, bucket } = this;
    while (!broker.connection.isClosed()) {
      try {
        this.watcher = await broker.attempt(() => bucket.watch({ resumeFromRevision: this.position + 1 }));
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
