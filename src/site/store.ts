/** Where a site keeps what outlives it. `test/site/store-contract.ts` holds every implementation to the same rules. */
import type { Mount, Space } from "../computer/fs/index.js";
import type { Hibernation, StoredMachine } from "../computer/index.js";
import type { Sliced } from "../lua/index.js";
import type { RecordStore } from "../world/shelves.js";

/** Computers and floppies are numbered separately, as in the game. */
export type DiskKind = "computer" | "floppy";

export interface DiskStore {
  /** A disk's files. The disk is made if it is new, and everyone who asks for it shares one mount. */
  mount(kind: DiskKind, id: number, space: Space): Mount;
  /** Forgets a mount that has no open files, and that this process will not use again. */
  release?(mount: Mount): void;
  /** A computer's further mount that is in memory, over `lower` if there is one. Only a store in memory keeps these. */
  overlay?(id: number, location: string, space: Space, lower?: Mount): Mount;
  getLabel(kind: DiskKind, id: number): string | undefined;
  setLabel(kind: DiskKind, id: number, label: string | undefined): void;
}

export interface StoredComputer {
  readonly id: number;
  /** `advanced`, `basic`, or another kind of computer. */
  readonly kind: string;
  /** Bytes, as a script set them. */
  readonly label: string | undefined;
  readonly on: boolean;
}

export interface ComputerList {
  get(id: number): StoredComputer | undefined;
  put(computer: StoredComputer): void;
  /** Removes its disk and snapshot too. */
  remove(id: number): void;
  /** An id that no computer has. */
  nextId(): number;
}

export interface SnapshotStore {
  find(id: number): Hibernation<StoredMachine> | undefined;
  /** `code` has what the snapshot pins. The computer's disk must already be as it was when that was taken. */
  put(id: number, saved: Hibernation, code: ReadonlyMap<string, Uint8Array>): void;
  /** Does the slow part of a `put` of this very machine ahead of it. Any earlier snapshot is gone. */
  stage?(id: number, machine: Uint8Array): Sliced;
  /** For a computer that has not run since its snapshot. */
  putSurroundings(id: number, surroundings: Uint8Array): void;
  discard(id: number): void;
  /** The secret for `setDumpKey`, so that what `string.dump` made in one process loads in the next. */
  dumpKey(): Uint8Array;
}

export interface SiteStore {
  readonly disks: DiskStore;
  readonly computers: ComputerList;
  readonly records: RecordStore;
  readonly snapshots: SnapshotStore;
  /** Commits all that `work` stores, of every kind, together. */
  transaction<Result>(work: () => Result): Result;
}
