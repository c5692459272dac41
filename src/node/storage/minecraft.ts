/** Where and how a Minecraft save keeps its computers' files. */

import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { decodeUtf8, encodeUtf8 } from "../../lua/index.js";
import type { DiskKind } from "../../site/store.js";
import type { Disk } from "./disks.js";

const SAVE_FOLDERS: Readonly<Record<DiskKind, string>> = { computer: "computer", floppy: "disk" };

const isSave = (folder: string): boolean =>
  existsSync(join(folder, "level.dat")) || existsSync(join(folder, "computercraft", SAVE_FOLDERS.computer));

export interface Save {
  readonly folder: string;
  /** Set if only one kind of its disks was named. */
  readonly kind?: DiskKind;
}

const kindOfFolder = (name: string): DiskKind => (name === SAVE_FOLDERS.floppy ? "floppy" : "computer");

/** The save that a folder stands for: the save's own, its `computercraft`, or the `computer` or `disk` in that. */
export function saveOfFolder(folder: string): Save | undefined {
  if (isSave(folder)) return { folder };
  const [, save, name] = /^(.*[/\\])computercraft(?:[/\\](computer|disk))?$/.exec(resolve(folder)) ?? [];
  if (save === undefined) return undefined;
  // People give their own projects these names too, and those hold no numbered disks.
  const kinds: DiskKind[] = name === undefined ? ["computer", "floppy"] : [kindOfFolder(name)];
  if (kinds.every((kind) => disksInSave(save, kind).length === 0)) return undefined;
  return name === undefined ? { folder: save } : { folder: save, kind: kindOfFolder(name) };
}

export const folderInSave = (save: string, { kind, id }: Disk): string =>
  join(save, "computercraft", SAVE_FOLDERS[kind], String(id));

export function disksInSave(save: string, kind: DiskKind): Disk[] {
  const parent = join(save, "computercraft", SAVE_FOLDERS[kind]);
  const entries = existsSync(parent) ? readdirSync(parent, { withFileTypes: true }) : [];
  const numbered = entries.filter((entry) => entry.isDirectory() && /^(0|[1-9]\d{0,8})$/.test(entry.name));
  return numbered.map(({ name }) => ({ kind, id: Number(name) })).sort((a, b) => a.id - b.id);
}

/** The disk that a folder is, if it lies where the game keeps one. */
export function diskOfFolder(folder: string): Disk | undefined {
  const [, name, id] = /[/\\]computercraft[/\\](computer|disk)[/\\](\d{1,9})$/.exec(resolve(folder)) ?? [];
  return name === undefined ? undefined : { kind: kindOfFolder(name), id: Number(id) };
}

/** The game writes each byte of a name as one character, where a folder mount takes bytes for UTF-8. */
export const nameForGame = encodeUtf8;

export function nameFromGame(name: string): string {
  const text = decodeUtf8(name);
  return /[\u0100-\uffff]/.test(text) ? name : text;
}
