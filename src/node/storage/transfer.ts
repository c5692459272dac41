/** Copying disks between a world and folders, those of a Minecraft save included. */

import { existsSync, mkdirSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Settings } from "../../base/settings/index.js";
import { copyMount } from "../../computer/fs/copy-mount.js";
import { FileSystemError, type Mount } from "../../computer/fs/index.js";
import { printable } from "../../computer/terminal/index.js";
import { decodeUtf8 } from "../../lua/index.js";
import type { DiskKind } from "../../site/store.js";
import { FolderMount } from "../folder-mount.js";
import { allowedPath } from "../host-paths.js";
import type { Disk } from "./disks.js";
import { WorldError } from "./errors.js";
import { diskOfFolder, disksInSave, folderInSave, nameForGame, nameFromGame, saveOfFolder } from "./minecraft.js";
import type { WorldFile } from "./world-file.js";

export interface Import {
  readonly source: FolderMount;
  readonly kind: DiskKind;
  /** A new disk if there is none. */
  readonly id: number | undefined;
}

export interface Imported {
  readonly disk: Disk;
  readonly files: number;
  /** The paths on the host that a disk cannot hold. */
  readonly skipped: readonly string[];
}

export const describeDisk = ({ kind, id }: Disk): string => `${kind} ${id}`;

function mountDisk(world: WorldFile, { kind, id }: Disk, settings: Settings): Mount {
  const setting = kind === "floppy" ? "floppySpace" : "diskSpace";
  return world.disks.mount(kind, id, {
    capacity: settings[setting],
    setting,
    minimumFileSize: settings.minimumFileSize,
  });
}

/** A refusal holds a name as bytes that a script chose, so it is made safe to print. */
function explaining<Result>(context: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof FileSystemError ? new WorldError(`${context}: ${printable(error.message)}`) : error;
  }
}

/** What a folder stands for: one disk, or if it is a save, all of its disks that fit `kind` and `id`. */
export function planImport(folder: string, kind: DiskKind | undefined, id: number | undefined): Import[] {
  const source = new FolderMount(folder);
  const save = saveOfFolder(folder);
  if (!save) {
    const inGame = diskOfFolder(source.folder);
    return [{ source, kind: kind ?? inGame?.kind ?? "computer", id: id ?? inGame?.id }];
  }
  const only = kind ?? save.kind;
  const kinds: DiskKind[] = only ? [only] : id === undefined ? ["computer", "floppy"] : ["computer"];
  const disks = kinds.flatMap((each) => disksInSave(save.folder, each)).filter((disk) => (id ?? disk.id) === disk.id);
  if (disks.length === 0) {
    const wanted = id === undefined ? `any ${kinds.join(" or ")}` : `${kinds[0]} ${id}`;
    throw new WorldError(`The Minecraft save ${folder} has no files for ${wanted}.`);
  }
  return disks.map((disk) => ({ ...disk, source: new FolderMount(folderInSave(save.folder, disk)) }));
}

/** Does every import or, if any is refused, none. */
export function importFolders(
  world: WorldFile,
  plan: readonly Import[],
  settings: Settings,
  replace: boolean,
): Imported[] {
  const sources = plan.map(({ source }) => source.folder);
  if (allowedPath(world.database.name, sources)) {
    throw new WorldError(`Nothing was imported: the world ${world.database.name} is itself in that folder.`);
  }
  return world.transaction(() =>
    plan.map(({ source, kind, id }) => {
      const disk = { kind, id: claimId(world, kind, id) };
      if (!replace && world.disks.used(kind, disk.id) > 0) {
        throw new WorldError(`Nothing was imported: ${describeDisk(disk)} already has files. --replace discards them.`);
      }
      const label = world.disks.getLabel(kind, disk.id);
      world.disks.remove(kind, disk.id);
      world.disks.setLabel(kind, disk.id, label);
      return explaining("Nothing was imported", () => ({ disk, ...copyIn(source, mountDisk(world, disk, settings)) }));
    }),
  );
}

function claimId(world: WorldFile, kind: DiskKind, id: number | undefined): number {
  if (kind === "floppy") return id ?? world.disks.createFloppy();
  return id !== undefined && world.computers.get(id) ? id : world.computers.create({ id }).id;
}

function copyIn(source: FolderMount, target: Mount): Omit<Imported, "disk"> {
  const skipped: string[] = [];
  const visit = (path: string, names: readonly string[]) => {
    const directory = join(source.folder, decodeUtf8(path));
    const copied = new Set(names.map(decodeUtf8));
    for (const name of readdirSync(directory)) if (!copied.has(name)) skipped.push(join(directory, name));
  };
  return { files: copyMount(source, target, { visit, rename: diskOfFolder(source.folder) && nameFromGame }), skipped };
}

/** Copies a disk as it is at one moment, even while its computer is running. */
export function exportDisk(
  world: WorldFile,
  disk: Disk,
  folder: string,
  settings: Settings,
  overwrite: boolean,
): { files: number; destination: string } {
  const hasDisk = world.disks.list(disk.kind).includes(disk.id);
  if (!hasDisk && !(disk.kind === "computer" && world.computers.get(disk.id))) {
    throw new WorldError(`${world.database.name} has no ${describeDisk(disk)}.`);
  }
  const save = saveOfFolder(folder);
  const destination = save ? folderInSave(save.folder, disk) : folder;
  if (existsSync(destination) && !statSync(destination).isDirectory()) {
    throw new WorldError(`Nothing was exported: ${destination} is a file, not a folder.`);
  }
  try {
    mkdirSync(destination, { recursive: true });
  } catch (error) {
    throw new WorldError(`Cannot make the folder ${destination}: ${(error as Error).message}`);
  }
  if (!overwrite && readdirSync(destination).length > 0) {
    throw new WorldError(`Nothing was exported: ${destination} is not empty. --overwrite writes into it anyway.`);
  }
  const source = mountDisk(world, disk, settings);
  const target = new FolderMount(destination, { capacity: Infinity });
  const copy = () => copyMount(source, target, { rename: diskOfFolder(destination) && nameForGame });
  return { files: explaining("The export stopped", world.database.transaction(copy)), destination };
}
