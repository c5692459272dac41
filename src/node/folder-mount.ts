import { isUtf8 } from "node:buffer";
import * as fs from "node:fs";
import { join, sep } from "node:path";
import { ACCESS_DENIED, FileSystemError } from "../computer/fs/errors.js";
import type { Entry, Mount, MountFile, WritableOptions } from "../computer/fs/mount.js";
import { cleanPath, nameOf, parentOf, splitPath } from "../computer/fs/paths.js";
import { Quota } from "../computer/fs/quota.js";
import { FolderFile, onHost } from "./folder-file.js";
import { isInFolder, isWithheld, leadsToWithheld, realFolder } from "./host-paths.js";

/** Most names need no conversion and no cleaning, which are the slow part of listing a large folder. */
const PLAIN_NAME = /^\w[\w.-]*$/;

/** A name in UTF-8 means what it spells. Any other is Latin-1, which is what a computer's keyboard types. */
function hostName(name: string): string {
  const bytes = Buffer.from(name, "latin1");
  return isUtf8(bytes) ? bytes.toString("utf8") : name;
}

function movable(place: string): string {
  if (leadsToWithheld(place)) throw new FileSystemError(ACCESS_DENIED);
  return place;
}

/**
 * A folder of the host, read-only unless `options` give it space. Links that leave it, withheld files and special
 * files, such as pipes and devices, do not exist for a script.
 *
 * Measuring a big folder would take too long, so the quota counts what has been added since it was mounted.
 */
export class FolderMount implements Mount {
  readonly quota: Quota | undefined;
  readonly folder: string;
  /** The entries that a script made under a Latin-1 name, which it expects to find in a listing. */
  private readonly latin1Paths = new Set<string>();

  constructor(folder: string, options?: Omit<WritableOptions, "now"> | Quota) {
    this.folder = realFolder(folder);
    this.quota = options instanceof Quota ? options : options && new Quota(options);
  }

  stat(path: string): Entry | undefined {
    try {
      const place = this.placeOf(path);
      const own = fs.lstatSync(place, { throwIfNoEntry: false });
      const isLink = own?.isSymbolicLink();
      const target = isLink ? this.confine(place) : place;
      const stats = isLink ? fs.statSync(target) : own;
      if (!stats || !(stats.isFile() || stats.isDirectory())) return undefined;
      return {
        isDirectory: stats.isDirectory(),
        size: stats.isFile() ? stats.size : 0,
        created: Math.floor(stats.birthtimeMs || stats.mtimeMs),
        modified: Math.floor(stats.mtimeMs),
        locked: (stats.mode & 0o222) === 0,
        isLink,
        ...FolderFile.at(target, stats)?.stagedEntry,
      };
    } catch {
      return undefined;
    }
  }

  list(path: string): string[] {
    const directory = onHost(() => this.resolve(path));
    const names: string[] = [];
    for (const entry of onHost(() => fs.readdirSync(directory, { withFileTypes: true }))) {
      if (isWithheld(join(directory, entry.name))) continue;
      if (PLAIN_NAME.test(entry.name) && (entry.isFile() || entry.isDirectory())) {
        names.push(entry.name);
        continue;
      }
      const spelledInLatin1 = this.latin1Paths.size > 0 && this.latin1Paths.has(join(directory, entry.name));
      const name = spelledInLatin1 ? entry.name : Buffer.from(entry.name).toString("latin1");
      // A name that no path can spell would be listed but never found.
      if (cleanPath(name, name.length) !== name || name.includes("/") || entry.name.includes("\ufffd")) continue;
      if (entry.isFile() || entry.isDirectory() || this.stat(`${path}/${name}`)) names.push(name);
    }
    return names;
  }

  open(path: string, writable: boolean): MountFile {
    return onHost(() => FolderFile.open(this.resolve(path), this.folder, writable ? this.space() : undefined));
  }

  makeDirectory(path: string): void {
    const missing: string[] = [];
    let existing = path;
    for (; existing !== "" && !this.stat(existing); existing = parentOf(existing)) missing.unshift(existing);
    if (!this.stat(existing)?.isDirectory) throw new FileSystemError(ACCESS_DENIED);
    this.space().addEntries(missing.length, () => {
      for (const directory of missing) this.create(directory, fs.mkdirSync);
    });
  }

  makeFile(path: string): void {
    this.space().addEntries(1, () => this.create(path, (place) => fs.closeSync(fs.openSync(place, "wx"))));
  }

  remove(path: string): void {
    onHost(() => this.removeBy(path, (place, stats) => (stats.isDirectory() ? fs.rmdirSync : fs.unlinkSync)(place)));
  }

  rename(from: string, to: string): void {
    this.space();
    const move = (place: string): void => {
      const source = movable(this.placeOf(from));
      fs.renameSync(source, movable(place));
      this.latin1Paths.delete(source);
    };
    if (this.stat(to)) onHost(() => this.removeBy(to, move));
    else this.create(to, move);
    onHost(() => FolderFile.noteMove(this.placeOf(from), this.placeOf(to)));
  }

  /** Accounts for an entry that `remove` takes away. */
  private removeBy(path: string, remove: (place: string, stats: fs.Stats) => void): void {
    const quota = this.space();
    const place = movable(this.placeOf(path));
    const stats = fs.lstatSync(place);
    const open = FolderFile.at(place, stats);
    remove(place, stats);
    this.latin1Paths.delete(place);
    if (open) open.markDeleted(quota);
    else quota.take(-quota.costOf(stats.isFile() ? stats.size : 0));
  }

  private space(): Quota {
    if (!this.quota) throw new FileSystemError(ACCESS_DENIED);
    return this.quota;
  }

  /** Makes an entry, unless one that scripts cannot see already has the name. */
  private create(path: string, make: (place: string) => void): void {
    onHost(() => {
      const place = this.placeOf(path);
      if (fs.lstatSync(place, { throwIfNoEntry: false })) throw new FileSystemError(ACCESS_DENIED);
      make(place);
      if (!isUtf8(Buffer.from(nameOf(path), "latin1"))) this.latin1Paths.add(place);
    });
  }

  private confine(hostPath: string): string {
    return this.admit(fs.realpathSync.native(hostPath));
  }

  private admit(place: string): string {
    if (!isInFolder(this.folder, place) || isWithheld(place)) throw new FileSystemError(ACCESS_DENIED);
    return place;
  }

  /** Where a path leads once every link in it is followed. */
  private resolve(path: string): string {
    return this.confine(join(this.folder, splitPath(path).map(hostName).join(sep)));
  }

  /** Where an entry itself is, even if it is a link or does not exist yet. */
  private placeOf(path: string): string {
    return this.admit(join(this.resolve(parentOf(path)), hostName(nameOf(path))));
  }
}
