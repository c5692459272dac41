/** Chooses where a local site is stored. SQLite is loaded only by those that need it. */
import type { Clock } from "../../../base/clock.js";
import { MemoryStore, type SiteStore } from "../../../site/index.js";
import type { LocalOptions } from "./options.js";

export interface LocalStore {
  readonly store: SiteStore;
  /** Without one, nothing outlives the process. */
  readonly file?: string;
  /** Whether it is the default world or `--world`, and so not one folder's own. */
  readonly isNamed?: boolean;
  /** Why none of the computers that it had can resume. */
  readonly refusal?: string;
  /** For a checkpoint: writes its file, and removes it. */
  commit?(): void;
  remove?(): void;
  /** Sets who is told when its disk is found full. */
  onFull?(listener: (error: Error) => void): void;
  close(): void;
}

export interface StoreChoice {
  /** Whether a computer that is given no place for its disk is in the default world, and not in memory. */
  readonly defaultWorld?: boolean;
  /** Whether a folder gets a world of its own, if none is named. */
  readonly folderWorld?: boolean;
  /** Keeps the site, which runs this program, in this file. */
  readonly checkpoint?: { readonly file: string; readonly program: string };
}

/** @param owner What runs on the folder: a project, or the computer with this id. */
export async function openStore(
  folder: string | undefined,
  owner: number | "project",
  { world, directory, fresh = false, id = 0 }: LocalOptions,
  { defaultWorld, folderWorld, checkpoint }: StoreChoice,
  clock: Clock,
): Promise<LocalStore> {
  const home = folder ?? directory;
  if (world !== undefined || (home === undefined && defaultWorld)) {
    return (await import("./worlds.js")).openNamedWorld(world, clock);
  }
  if (home !== undefined && folderWorld)
    return (await import("./worlds.js")).openFolderWorld(home, owner, fresh, clock);
  if (checkpoint)
    return (await import("./checkpoint.js")).openCheckpoint(checkpoint.file, checkpoint.program, id, clock);
  return { store: new MemoryStore(() => clock.date()), close() {} };
}
