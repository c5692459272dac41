/** Reads version 1 of the checkpoint format as the present one, which is the contents of a `MemoryStore`. */
import type { SavedMemoryMount } from "../../../computer/fs/index.js";
import type { Hibernation } from "../../../computer/index.js";
import { diskKey, emptyContents, type StoreContents } from "../../../site/memory-store.js";
import { type Note, noteKey } from "./resuming.js";

export const RECORD = "checkpoint";

export interface CheckpointRecord {
  /** What it is of, such as a program's name. */
  readonly subject: string;
  /** The time of the clock when it was saved. */
  readonly now: number;
}

interface SavedComputer {
  readonly label: string | undefined;
  readonly networkId?: number;
  readonly disks: ReadonlyMap<string, SavedMemoryMount>;
  readonly hibernation: Hibernation | undefined;
}

/** For a session on a folder, the subject is the folder's fingerprint. */
export interface Version1 extends CheckpointRecord {
  readonly description: string;
  readonly dumpKey: Uint8Array;
  readonly rack: {
    readonly records: ReadonlyMap<string, ReadonlyMap<string, unknown>>;
    readonly floppies: readonly { readonly id: number; readonly label?: string; readonly files: SavedMemoryMount }[];
  };
  readonly computers: ReadonlyMap<number, SavedComputer>;
  readonly code: ReadonlyMap<string, Uint8Array>;
}

export function upgrade({ subject, now, description, dumpKey, rack, computers, code }: Version1): StoreContents {
  const contents = { ...emptyContents(), dumpKey };
  contents.records.set(RECORD, { subject, now });
  for (const [prefix, shelf] of rack.records) for (const [key, data] of shelf) contents.records.set(prefix + key, data);
  for (const { id, label, files } of rack.floppies) {
    contents.disks.set(`floppy/${id}`, files);
    contents.labels.set(`floppy/${id}`, label);
  }
  for (const [id, { label, networkId, disks, hibernation }] of computers) {
    const note: Note = { description, networkId, fingerprint: disks.has("") ? "" : subject };
    contents.records.set(noteKey(id), note);
    contents.computers.set(id, { id, kind: "advanced", label, on: hibernation !== undefined });
    for (const [location, files] of disks) contents.disks.set(diskKey(id, location), files);
    if (hibernation) contents.snapshots.set(id, { saved: hibernation, code });
  }
  return contents;
}
