import { decode, encode } from "@msgpack/msgpack";
import type { DiskChanges, Parts } from "../parts.js";
import type { Table } from "../store/store.js";
import { StoreFull } from "./nats-client.js";
import type { NatsStore } from "./nats-store.js";
import { compress, hashOf, LOG, type Stored } from "./part-store.js";
import { CLAIMS, type Claim, claimsOf } from "./tables.js";

/** The user's computers are no longer this node's to run. */
export class ClaimLost extends Error {
  override readonly name = "ClaimLost";
}

/** The part that says where the others are. */
const MANIFEST = "manifest";

/** A longer log is replaced by a checkpoint, so that it is soon read. Each entry counts for some bytes more. */
const LONGEST_LOG = 8 * 1024 * 1024;
const ENTRY_BYTES = 4096;

/**
 * What NATS has of one user: the claim of the node that runs them, their last checkpoint, and a log of the changes to
 * their disks since then. Calls must not overlap, and each but `append` may be repeated after a failure.
 */
export class UserState {
  private readonly claims: Table<Claim>;
  private checkpoint: Stored | undefined;
  private manifest = new Map<string, Stored>();
  /** A log has one writer and no gaps, so this node adds only to one that it began, and not after a failure. */
  private ownsLog = false;
  private logBytes = 0;
  private logSequences: number[] = [];

  /** @param holder The id of the node's lease. */
  constructor(
    private readonly store: NatsStore,
    private readonly user: string,
    private readonly holder: string,
  ) {
    this.claims = claimsOf(store);
  }

  /** Whether `append` may be used. If not, changes need a checkpoint. */
  get canAppend(): boolean {
    return this.ownsLog && this.logBytes < LONGEST_LOG && !this.store.reserve.isSpent;
  }

  /** Takes the claim, or throws `ClaimLost` if a node with a lease has it. Answers the last claim's `packetsAt`. */
  async claim(): Promise<string | undefined> {
    const { store, user, holder } = this;
    const { holder: last, packetsAt } = (await this.readClaim()) ?? {};
    // A lease that has ended never comes back, so this answer cannot go stale.
    if (last !== undefined && last !== holder && (await store.read("nodes", last))) throw new ClaimLost();
    await this.claims.update(user, (claim) => {
      if (claim?.holder !== last && claim?.holder !== holder) throw new ClaimLost();
      this.checkpoint = claim?.checkpoint;
      return { ...claim, holder };
    });
    return packetsAt;
  }

  /** The `wanted` parts of the checkpoint that was there when the claim was taken, and the changes since. */
  async read(wanted: ReadonlySet<string>): Promise<{ parts: Parts; changes: DiskChanges }> {
    const { checkpoint, store } = this;
    const parts: Parts = new Map();
    const changes: DiskChanges = [];
    if (!checkpoint) return { parts, changes };
    this.manifest = new Map(JSON.parse(Buffer.from(await store.parts.get(checkpoint)).toString()));
    for (const [name, stored] of this.manifest) if (wanted.has(name)) parts.set(name, await store.parts.get(stored));
    for await (const entry of store.parts.readLog(this.user, checkpoint, this.logSequences)) {
      changes.push(...(decode(entry) as DiskChanges));
      this.logBytes += entry.length;
    }
    return { parts, changes };
  }

  /** Once this resolves, whoever takes the claim next will find the changes. */
  async append(changes: DiskChanges): Promise<void> {
    this.ownsLog = false;
    const entry = await compress(encode(changes));
    await this.writing(async (written) => {
      await this.store.parts.append(this.user, this.checkpoint as Stored, entry, written);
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
    const { user, store } = this;
    const fresh = [...changed]
      .map(([name, bytes]) => ({ name, bytes, hash: hashOf(bytes) }))
      .filter(({ name, hash }) => wanted.has(name) && this.manifest.get(name)?.hash !== hash);
    const unwanted = [...this.manifest.keys()].filter((name) => !wanted.has(name));
    if (fresh.length + unwanted.length === 0 && this.ownsLog && this.logBytes === 0) return;
    this.ownsLog = false;
    // Destroying a computer has to make room even when there is none for a checkpoint.
    for (const name of unwanted) await store.parts.erase(user, name);
    const compressed = await Promise.all(fresh.map(({ bytes }) => compress(bytes)));
    const replaced = fresh.flatMap(({ name }) => this.manifest.get(name) ?? []);
    const added = compressed.reduce((sum, { length }) => sum + length, 0);
    const freed = replaced.reduce((sum, { size = Infinity }) => sum + size, this.logBytes);
    if (added > freed && !isUrgent && store.reserve.isSpent) await store.reserve.require();

    const manifest = new Map([...this.manifest].filter(([name]) => wanted.has(name)));
    const checkpoint = await this.writing(async (written) => {
      for (const [index, { name, hash }] of fresh.entries()) {
        manifest.set(name, await store.parts.put(user, name, hash, compressed[index], written));
      }
      return this.publish(manifest, written);
    });
    const outdated = [...replaced, this.checkpoint].flatMap((stored) => stored?.sequences ?? []);
    await store.parts.discard([...outdated, ...this.logSequences.splice(0)]);
    Object.assign(this, { checkpoint, manifest, ownsLog: true, logBytes: 0 });
    const names = [...fresh.map(({ name }) => name), MANIFEST, LOG];
    await Promise.allSettled(names.map((name) => store.parts.dropBefore(user, name, manifest.get(name) ?? checkpoint)));
  }

  /** Gives up the claim, if this node has it. */
  release(packetsAt?: string): Promise<void> {
    return this.claims.update(this.user, (claim) =>
      claim?.holder === this.holder ? { checkpoint: claim.checkpoint, packetsAt } : claim,
    );
  }

  private async publish(manifest: ReadonlyMap<string, Stored>, written: number[]): Promise<Stored> {
    const { user, holder, store } = this;
    const listing = Buffer.from(JSON.stringify([...manifest]));
    const checkpoint = await store.parts.put(user, MANIFEST, hashOf(listing), await compress(listing), written);
    await this.claims.update(user, (claim) => {
      if (claim?.holder !== holder) throw new ClaimLost();
      return { holder, checkpoint };
    });
    return checkpoint;
  }

  private async readClaim(): Promise<Claim | undefined> {
    return (await this.store.read(CLAIMS, this.user)) as Claim | undefined;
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
