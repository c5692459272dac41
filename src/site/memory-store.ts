import { platform } from "../base/platform.js";
import { MemoryMount, type Mount, type SavedMemoryMount, type Space } from "../computer/fs/index.js";
import type { Hibernation } from "../computer/index.js";
import { restoreData, snapshotData } from "../lua/index.js";
import type { RecordStore } from "../world/shelves.js";
import type { ComputerList, DiskStore, SiteStore, SnapshotStore, StoredComputer } from "./store.js";

const DUMP_KEY_BYTES = 32;

/** This is a stored format. */
export interface StoreContents {
  readonly dumpKey: Uint8Array;
  readonly records: Map<string, unknown>;
  readonly computers: Map<number, StoredComputer>;
  /** By `KIND/ID`, and for an overlay `computer/ID/LOCATION`. */
  readonly disks: Map<string, SavedMemoryMount>;
  readonly labels: Map<string, string | undefined>;
  readonly snapshots: Map<number, { readonly saved: Hibernation; readonly code: ReadonlyMap<string, Uint8Array> }>;
}

export const diskKey = (id: number, location: string): string => `computer/${id}${location && `/${location}`}`;

export const emptyContents = (): StoreContents => ({
  dumpKey: platform.randomBytes(DUMP_KEY_BYTES),
  records: new Map(),
  computers: new Map(),
  disks: new Map(),
  labels: new Map(),
  snapshots: new Map(),
});

/** A store that lasts as long as this object, unless its bytes are kept somewhere. */
export class MemoryStore implements SiteStore {
  readonly disks: DiskStore;
  readonly computers: ComputerList;
  readonly records: RecordStore;
  readonly snapshots: SnapshotStore;
  /** By the keys of `StoreContents.disks`. */
  private readonly mounts = new Map<string, MemoryMount>();

  /** @param now Milliseconds since 1970, for the times of files. */
  constructor(
    private readonly now: () => number,
    readonly contents = emptyContents(),
  ) {
    const { dumpKey, records, computers, labels, snapshots } = contents;
    this.disks = {
      mount: (kind, id, space) => this.mount(`${kind}/${id}`, space),
      overlay: (id, location, space, lower) => this.mount(diskKey(id, location), space, lower),
      getLabel: (kind, id) => labels.get(`${kind}/${id}`),
      setLabel: (kind, id, label) => void labels.set(`${kind}/${id}`, label),
    };
    this.computers = {
      get: (id) => computers.get(id),
      put: (computer) => void computers.set(computer.id, computer),
      remove: (id) => this.forget(id),
      nextId: () => [...computers.keys()].reduce((highest, id) => Math.max(highest, id), -1) + 1,
    };
    this.records = {
      get: (key) => records.get(key),
      set: (key, data) => void records.set(key, data),
      delete: (key) => void records.delete(key),
      list: (prefix) => new Map([...records].filter(([key]) => key.startsWith(prefix))),
    };
    this.snapshots = {
      find(id) {
        const { saved, code } = snapshots.get(id) ?? {};
        if (saved === undefined || "refusal" in saved) return saved;
        return { ...saved, machine: { code, read: () => saved.machine, discard: () => void snapshots.delete(id) } };
      },
      put: (id, saved, code) => void snapshots.set(id, { saved, code }),
      putSurroundings(id, surroundings) {
        const entry = snapshots.get(id);
        if (entry && !("refusal" in entry.saved))
          snapshots.set(id, { ...entry, saved: { ...entry.saved, surroundings } });
      },
      discard: (id) => void snapshots.delete(id),
      dumpKey: () => dumpKey,
    };
  }

  /** Opens what `toBytes` gave. Throws `SnapshotError` if it is damaged. */
  static fromBytes(bytes: Uint8Array, now: () => number): MemoryStore {
    return new MemoryStore(now, restoreData(bytes) as StoreContents);
  }

  toBytes(): Uint8Array {
    return snapshotData(this.contents);
  }

  transaction<Result>(work: () => Result): Result {
    return work();
  }

  private forget(id: number): void {
    const { computers, disks, snapshots } = this.contents;
    for (const key of disks.keys()) {
      if (`${key}/`.startsWith(`computer/${id}/`)) for (const map of [disks, this.mounts]) map.delete(key);
    }
    for (const map of [computers, snapshots]) map.delete(id);
  }

  /** The disk that is kept under a key. */
  mount(key: string, space: Space, lower?: Mount): Mount {
    const known = this.mounts.get(key);
    if (known) return known;
    const mount = new MemoryMount({ ...space, now: this.now }, lower);
    const saved = this.contents.disks.get(key);
    if (saved) mount.restore(saved);
    this.contents.disks.set(key, mount.save());
    this.mounts.set(key, mount);
    return mount;
  }
}
