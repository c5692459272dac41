import type { Parts } from "../parts.js";
import type { Table } from "../store/store.js";
import type { NatsStore } from "./nats-store.js";
import { type Tenure, tenuresOf } from "./tables.js";
import { hashOf, type Stored } from "./vault.js";

/** The user's computers are no longer this node's to run. */
export class Fenced extends Error {
  override readonly name = "Fenced";
}

/** The part that says where the others are. */
const MANIFEST = "manifest";

/** One node's dealings with one user's tenure and checkpoints. Each method may be repeated after a failure. */
export class Ledger {
  private readonly tenures: Table<Tenure>;
  private checkpoint: Stored | undefined;
  private manifest = new Map<string, Stored>();
  /** Whether a write that seemed to fail may have left some other checkpoint in the tenure. */
  private isInDoubt = false;

  /** @param holder The id of the node's lease. */
  constructor(
    private readonly store: NatsStore,
    private readonly user: string,
    private readonly holder: string,
  ) {
    this.tenures = tenuresOf(store);
  }

  /** Takes the tenure, or throws `Fenced` if a node with a lease has it. */
  async claim(): Promise<void> {
    const { store, user, holder } = this;
    const last = ((await store.read("tenures", user)) as Tenure | undefined)?.holder;
    // A lease that has ended never comes back, so this answer cannot go stale.
    if (last !== undefined && last !== holder && (await store.read("nodes", last))) throw new Fenced();
    await this.tenures.update(user, (tenure) => {
      if (tenure?.holder !== last && tenure?.holder !== holder) throw new Fenced();
      this.checkpoint = tenure?.checkpoint;
      return { holder, checkpoint: this.checkpoint };
    });
  }

  /** The parts of the checkpoint that was there when the tenure was taken. */
  async read(): Promise<Parts> {
    const { checkpoint, store } = this;
    if (checkpoint) this.manifest = new Map(JSON.parse(Buffer.from(await store.vault.get(checkpoint)).toString()));
    const parts: Parts = new Map();
    for (const [name, stored] of this.manifest) parts.set(name, await store.vault.get(stored));
    return parts;
  }

  /**
   * Makes a checkpoint of the last one with some parts replaced, and only the `wanted` ones kept. It takes effect in
   * one write, and only if this node still has the tenure.
   */
  async commit(changed: Parts, wanted: ReadonlySet<string>): Promise<void> {
    const { user } = this;
    const { vault } = this.store;
    const before = this.manifest;
    const manifest = new Map([...before].filter(([name]) => wanted.has(name)));
    for (const [name, bytes] of changed) {
      if (wanted.has(name) && manifest.get(name)?.hash !== hashOf(bytes))
        manifest.set(name, await vault.put(user, name, bytes));
    }
    const touched = [...new Set([...before.keys(), ...manifest.keys()])].filter(
      (name) => before.get(name) !== manifest.get(name),
    );
    if (touched.length === 0 && !this.isInDoubt) return;
    const checkpoint = await vault.put(user, MANIFEST, Buffer.from(JSON.stringify([...manifest])));
    this.isInDoubt = true;
    try {
      await this.tenures.update(user, (tenure) => {
        if (tenure?.holder !== this.holder) throw new Fenced();
        return { ...tenure, checkpoint };
      });
    } catch (error) {
      const added = [checkpoint, ...touched.flatMap((name) => manifest.get(name) ?? [])];
      if (error instanceof Fenced) await Promise.allSettled(added.map((stored) => vault.discard(stored)));
      throw error;
    }
    this.isInDoubt = false;
    this.manifest = manifest;
    // What cannot be removed now goes with the part's next change.
    const sweeps = [...touched, MANIFEST].map((name) => vault.dropBefore(user, name, manifest.get(name) ?? checkpoint));
    await Promise.allSettled(sweeps);
  }

  /** Gives up the tenure, if this node has it. */
  release(): Promise<void> {
    return this.tenures.update(this.user, (tenure) =>
      tenure?.holder === this.holder ? { checkpoint: tenure.checkpoint } : tenure,
    );
  }
}
