import { decode, encode } from "@msgpack/msgpack";
import type { DiskChanges, Parts } from "../parts.js";
import { userNameOf } from "../store/user-id.js";
import { StoreFull } from "./nats-client.js";
import type { NatsStore } from "./nats-store.js";
import { compress, hashOf, LOG, type Stored } from "./part-store.js";
import { CLAIMS, type Claim, NODES } from "./tables.js";

/** The site's computers are no longer this node's to run. */
export class ClaimLost extends Error {
  override readonly name = "ClaimLost";
}

interface StoredSite {
  readonly parts: Parts;
  readonly changes: DiskChanges;
}

/** The part that says where the others are. */
const MANIFEST = "manifest";

/** A longer log is replaced by a checkpoint, so that it is soon read. Each entry counts for some bytes more. */
const LONGEST_LOG = 8 * 1024 * 1024;
const ENTRY_BYTES = 4096;

/**
 * What NATS has of one site: the claim of the node that runs it, its last checkpoint, and a log of the changes to
 * its disks since then. Calls must not overlap, and each but `append` may be repeated after a failure.
 */
export class SiteState {
  private checkpoint: Stored | undefined;
  private manifest = new Map<string, Stored>();
  /** A log has one writer and no gaps, so this node adds only to one that it began, and not after a failure. */
  private ownsLog = false;
  private logBytes = 0;
  private logSequences: number[] = [];

  /** @param holder The id of the node's lease. */
  constructor(
    private readonly store: NatsStore,
    private readonly site: string,
    private readonly holder: string,
  ) {}

  /** Whether `append` may be used. If not, changes need a checkpoint. */
  get canAppend(): boolean {
    return this.ownsLog && this.logBytes < LONGEST_LOG && !this.store.reserve.isSpent;
  }

  /** Takes the claim, or throws `ClaimLost` if a node with a lease has it. Answers the last claim's `packetsAt`. */
  async claim(): Promise<string | undefined> {
    const { store, site, holder } = this;
    const { holder: last, packetsAt } = (await this.readClaim()) ?? {};
    // A lease that has ended never comes back, so this answer cannot go stale.
    if (last !== undefined && last !== holder && (await store.read(NODES, last))) throw new ClaimLost();
    await this.store.claims.update(site, (claim) => {
      if (claim?.holder !== last && claim?.holder !== holder) throw new ClaimLost();
      this.checkpoint = claim?.checkpoint;
      return { ...claim, holder };
    });
    return packetsAt;
  }

  /** The `wanted` parts of the checkpoint that was there when the claim was taken, and the changes since. */
  async read(wanted: ReadonlySet<string>, fetched = new Map<string, Uint8Array>()): Promise<StoredSite> {
    const { checkpoint, store } = this;
    const parts: Parts = new Map();
    const changes: DiskChanges = [];
    if (!checkpoint) return { parts, changes };
    this.manifest = new Map(JSON.parse(Buffer.from(await store.parts.get(checkpoint)).toString()));
    for (const [name, stored] of [...this.manifest].filter(([name]) => wanted.has(name))) {
      const bytes = fetched.get(stored.hash) ?? (await store.parts.get(stored));
      fetched.set(stored.hash, bytes);
      parts.set(name, bytes);
    }
    for await (const entry of store.parts.readLog(this.site, checkpoint, this.logSequences)) {
      changes.push(...(decode(entry) as DiskChanges));
      this.logBytes += entry.length;
    }
    return { parts, changes };
  }

  /**
   * The same without the claim. It rejects if the node that has that replaces the checkpoint meanwhile. `fetched` has
   * parts by their hashes, so that the next attempt needs only those that have changed.
   */
  async peek(wanted: ReadonlySet<string>, fetched: Map<string, Uint8Array>): Promise<StoredSite> {
    this.checkpoint = (await this.readClaim())?.checkpoint;
    const stored = await this.read(wanted, fetched);
    const latest = (await this.readClaim())?.checkpoint;
    // A log that is being removed looks like a shorter one.
    if (latest?.sequences[0] === this.checkpoint?.sequences[0]) return stored;
    throw new Error(`The checkpoint of ${userNameOf(this.site)} is replaced faster than it can be read.`);
  }

  /** Once this resolves, whoever takes the claim next will find the changes. */
  async append(changes: DiskChanges): Promise<void> {
    this.ownsLog = false;
    const entry = await compress(encode(changes));
    await this.writing(async (written) => {
      await this.store.parts.append(this.site, this.checkpoint as Stored, entry, written);
      this.logSequences.push(...written);
    });
    this.logBytes += entry.length + ENTRY_BYTES;
    if ((await this.readClaim())?.holder !== this.holder) throw new ClaimLost();
    this.ownsLog = true;
  }

  /**
   * Makes a checkpoint of the last one with some parts replaced, and only the `wanted` ones kept. It takes effect in
   * one write, and only if this node still has the claim. One that `isUrgent` may use up the storage reserve.
   */
  async commit(changed: Parts, wanted: ReadonlySet<string>, isUrgent = false): Promise<void> {
    const { site, store } = this;
    const fresh = [...changed]
      .map(([name, bytes]) => ({ name, bytes, hash: hashOf(bytes) }))
      .filter(({ name, hash }) => wanted.has(name) && this.manifest.get(name)?.hash !== hash);
    const unwanted = [...this.manifest.keys()].filter((name) => !wanted.has(name));
    if (fresh.length + unwanted.length === 0 && this.ownsLog && this.logBytes === 0) return;
    this.ownsLog = false;
    // Destroying a computer has to make room even when there is none for a checkpoint.
    for (const name of unwanted) await store.parts.erase(site, name);
    const compressed = await Promise.all(fresh.map(({ bytes }) => compress(bytes)));
    const replaced = fresh.flatMap(({ name }) => this.manifest.get(name) ?? []);
    const added = compressed.reduce((sum, { length }) => sum + length, 0);
    const freed = replaced.reduce((sum, { size = Infinity }) => sum + size, this.logBytes);
    if (added > freed && !isUrgent && store.reserve.isSpent) await store.reserve.require();

    const manifest = new Map([...this.manifest].filter(([name]) => wanted.has(name)));
    const checkpoint = await this.writing(async (written) => {
      for (const [index, { name, hash }] of fresh.entries()) {
        manifest.set(name, await store.parts.put(site, name, hash, compressed[index], written));
      }
      return this.publish(manifest, written);
    });
    const outdated = [...replaced, this.checkpoint].flatMap((stored) => stored?.sequences ?? []);
    await store.parts.discard([...outdated, ...this.logSequences.splice(0)]);
    Object.assign(this, { checkpoint, manifest, ownsLog: true, logBytes: 0 });
    const names = [...fresh.map(({ name }) => name), MANIFEST, LOG];
    await Promise.allSettled(names.map((name) => store.parts.dropBefore(site, name, manifest.get(name) ?? checkpoint)));
  }

  /** Gives up the claim, if this node has it. */
  release(packetsAt?: string, offeredTo?: string): Promise<void> {
    return this.store.claims.update(this.site, (claim) =>
      claim?.holder === this.holder ? { checkpoint: claim.checkpoint, packetsAt, offeredTo } : claim,
    );
  }

  private async publish(manifest: ReadonlyMap<string, Stored>, written: number[]): Promise<Stored> {
    const { site, holder, store } = this;
    const listing = Buffer.from(JSON.stringify([...manifest]));
    const checkpoint = await store.parts.put(site, MANIFEST, hashOf(listing), await compress(listing), written);
    await this.store.claims.update(site, (claim) => {
      if (claim?.holder !== holder) throw new ClaimLost();
      return { holder, checkpoint };
    });
    return checkpoint;
  }

  private async readClaim(): Promise<Claim | undefined> {
    return (await this.store.read(CLAIMS, this.site)) as Claim | undefined;
  }

  /** Takes back what was written if it is certain that it has had no effect. After any other failure it may have. */
  private async writing<Result>(write: (written: number[]) => Promise<Result>): Promise<Result> {
    const written: number[] = [];
    try {
      return await write(written);
    } catch (error) {
      if (error instanceof ClaimLost || error instanceof StoreFull) await this.store.parts.discard(written);
      if (error instanceof StoreFull) await this.store.reserve.spend();
      throw error;
    }
  }
}
