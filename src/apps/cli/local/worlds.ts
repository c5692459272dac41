import { createHash } from "node:crypto";
import { rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Clock } from "../../../base/clock.js";
import { copyMount } from "../../../computer/fs/copy-mount.js";
import { withhold } from "../../../node/host-paths.js";
import { defaultWorldPath, WorldFile } from "../../../node/storage/index.js";
import { MemoryStore, PROJECT_RECORD } from "../../../site/index.js";
import type { StoreContents } from "../../../site/memory-store.js";
import type { DiskKind } from "../../../site/store.js";
import { Shelves } from "../../../world/shelves.js";
import { readCheckpoint } from "./checkpoint.js";
import type { LocalStore } from "./stores.js";

function openWorld(file: string, clock: Clock): LocalStore & { readonly store: WorldFile } {
  const store = WorldFile.open(file, { now: () => clock.date(), create: true, run: true });
  withhold(file);
  return { store, file, onFull: (listener) => (store.sql.onFull = listener), close: () => store.close() };
}

export const openNamedWorld = (file: string | undefined, clock: Clock): LocalStore => ({
  ...openWorld(file ?? defaultWorldPath(), clock),
  isNamed: true,
});

/** A session on a folder leaves nothing of Moonrack's in it, so its world goes beside the default one. */
export function openFolderWorld(folder: string, owner: number | "project", fresh: boolean, clock: Clock): LocalStore {
  const hash = createHash("sha256").update(`${owner} ${resolve(folder)}`);
  const path = join(dirname(defaultWorldPath()), "folders", hash.digest("hex").slice(0, 32));
  const opened = openWorld(`${path}.db`, clock);
  const { store } = opened;
  // Version 1 kept a folder's session in a checkpoint.
  const { contents, refusal } = readCheckpoint(path);
  if (contents) store.transaction(() => copyContents(contents, store));
  rmSync(path, { force: true });
  if (fresh) {
    store.transaction(() => {
      new Shelves(store).erase();
      store.records.delete(PROJECT_RECORD);
    });
  }
  return { ...opened, refusal };
}

function copyContents(contents: StoreContents, world: WorldFile): void {
  const space = { capacity: Number.MAX_SAFE_INTEGER };
  const source = new MemoryStore(() => 0, contents).disks;
  world.snapshots.setDumpKey(contents.dumpKey);
  for (const [key, data] of contents.records) world.records.set(key, data);
  for (const computer of contents.computers.values()) world.computers.put(computer);
  for (const key of contents.disks.keys()) {
    const [kind, id] = [key.split("/")[0] as DiskKind, Number(key.split("/")[1])];
    const target = world.disks.mount(kind, id, space);
    copyMount(source.mount(kind, id, space), target, {});
    world.disks.release(target);
    world.disks.setLabel(kind, id, source.getLabel(kind, id));
  }
  for (const [id, { saved, code }] of contents.snapshots) world.snapshots.put(id, saved, code);
}
