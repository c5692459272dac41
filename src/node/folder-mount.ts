import { isUtf8 } from "node:buffer";
import * as fs from "node:fs";
import { join, sep } from "node:path";
import {
  ACCESS_DENIED,
  FILE_EXISTS,
  FileSystemError,
  NO_SUCH_FILE,
  NOT_A_FILE,
  OUT_OF_SPACE,
} from "../computer/fs/errors.js";
import type { Entry, Mount, MountFile, WritableOptions } from "../computer/fs/mount.js";
import { cleanPath, nameOf, parentOf, splitPath } from "../computer/fs/paths.js";
import { Quota } from "../computer/fs/quota.js";
import { isInFolder, isWithheld, leadsToWithheld, realFolder } from "./host-paths.js";

const { O_RDONLY, O_RDWR, O_NOFOLLOW = 0, O_NONBLOCK = 0 } = fs.constants;

/** Most names need no conversion and no cleaning, which are the slow part of listing a large folder. */
const PLAIN_NAME = /^\w[\w.-]*$/;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: NO_SUCH_FILE,
  EEXIST: FILE_EXISTS,
  EISDIR: NOT_A_FILE,
  ENOSPC: OUT_OF_SPACE,
  EDQUOT: OUT_OF_SPACE,
  EFBIG: OUT_OF_SPACE,
  EMFILE: "Too many files already open",
  ENAMETOOLONG: "File name too long",
};

/** Runs a call on the host's files. Its own errors hold the host's paths, so they must not reach a script. */
function onHost<Result>(operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === undefined ? error : new FileSystemError(REASONS[code] ?? ACCESS_DENIED);
  }
}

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
      const stats = isLink ? fs.statSync(this.confine(place)) : own;
      if (!stats || !(stats.isFile() || stats.isDirectory())) return undefined;
      return {
        isDirectory: stats.isDirectory(),
        size: stats.isFile() ? stats.size : 0,
        created: Math.floor(stats.birthtimeMs || stats.mtimeMs),
        modified: Math.floor(stats.mtimeMs),
        locked: (stats.mode & 0o222) === 0,
        isLink,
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
    const quota = writable ? this.space() : undefined;
    // The flags and the second look cover an entry that was swapped for a link or a pipe since it was checked.
    const flags = (writable ? O_RDWR : O_RDONLY) | O_NOFOLLOW | O_NONBLOCK;
    const descriptor = onHost(() => fs.openSync(this.resolve(path), flags));
    if (fs.fstatSync(descriptor).isFile()) return new FolderFile(descriptor, quota);
    fs.closeSync(descriptor);
    throw new FileSystemError(NOT_A_FILE);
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
    const quota = this.space();
    onHost(() => {
      const place = movable(this.placeOf(path));
      const stats = fs.lstatSync(place);
      if (stats.isDirectory()) fs.rmdirSync(place);
      else fs.unlinkSync(place);
      this.latin1Paths.delete(place);
      quota.take(-quota.costOf(stats.isFile() ? stats.size : 0));
    });
  }

  rename(from: string, to: string): void {
    this.space();
    this.create(to, (place) => {
      const source = movable(this.placeOf(from));
      fs.renameSync(source, movable(place));
      this.latin1Paths.delete(source);
    });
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

class FolderFile implements MountFile {
  constructor(
    private readonly descriptor: number,
    private readonly quota: Quota | undefined,
  ) {}

  get size(): number {
    return onHost(() => fs.fstatSync(this.descriptor).size);
  }

  read(position: number, length: number): string {
    const buffer = Buffer.allocUnsafe(length);
    const count = onHost(() => fs.readSync(this.descriptor, buffer, 0, length, position));
    return buffer.toString("latin1", 0, count);
  }

  write(position: number, bytes: string): void {
    const buffer = Buffer.from(bytes, "latin1");
    const { size } = this;
    this.quota?.resize(size, Math.max(size, position + bytes.length));
    for (let done = 0; done < buffer.length; ) {
      done += onHost(() => fs.writeSync(this.descriptor, buffer, done, buffer.length - done, position + done));
    }
  }

  truncate(): void {
    this.quota?.resize(this.size, 0);
    onHost(() => fs.ftruncateSync(this.descriptor));
  }

  /** Every write has already reached the operating system. */
  flush(): void {}

  close(): void {
    onHost(() => fs.closeSync(this.descriptor));
  }
}
