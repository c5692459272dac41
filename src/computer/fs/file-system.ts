import { DEFAULT_SETTINGS, overLimit, type Settings } from "../../base/settings/index.js";
import { ACCESS_DENIED, FILE_EXISTS, FileSystemError, NO_SUCH_FILE, NOT_A_DIRECTORY } from "./errors.js";
import { Handle } from "./handle.js";
import { CopyJob, DeleteJob, FindJob, type Job, Sequence } from "./jobs.js";
import type { Entry, Mount } from "./mount.js";
import { ROM } from "./mounts/rom.js";
import { DeletedFile, OPEN_FILE_BYTES, OpenFile } from "./open-file.js";
import { cleanPath, isAboveRoot, isWithin, splitPath } from "./paths.js";
import { type Mounted, type OpenMode, Place } from "./place.js";

export type FileSystemLimits = Pick<Settings, "openFiles" | "pathSegment" | "pathLength">;

/** Stands for a directory that exists only because something is mounted inside it. */
const MOUNT_PARENT: Entry = { isDirectory: true, size: 0, created: 0, modified: 0 };

/** The ROM loads parts of itself at their first use, so one more of these may be opened than the limit allows. */
const ROM_MODULES = "rom/modules";

/** What one computer sees: its mounts, and the files that it has open. Paths are bytes, as a script writes them. */
export class FileSystem {
  /** The longest locations come first, so the first that contains a path is the one that it falls on. */
  private table: Mounted[] = [];
  readonly openFiles = new Set<OpenFile>();
  /** Why the last file that was closed for a program, and not by it, could not be saved. */
  unsaved: FileSystemError | undefined;

  constructor(
    root: Mount,
    readonly limits: FileSystemLimits = DEFAULT_SETTINGS,
  ) {
    this.mount("", root, "hdd");
  }

  get mounts(): readonly Mounted[] {
    return this.table;
  }

  /** Memory held for open files. */
  get heldBytes(): number {
    let bytes = 0;
    for (const { deleted } of this.openFiles) bytes += OPEN_FILE_BYTES + (deleted?.heldBytes ?? 0);
    return bytes;
  }

  mountAt(location: string): Mount | undefined {
    return this.table.find((mounted) => mounted.location === location)?.mount;
  }

  /** Puts a mount at a path, in place of any that is there. `label` is what `fs.getDrive` answers. */
  mount(path: string, mount: Mount, label: string): void {
    const location = this.clean(path);
    if (isAboveRoot(location)) throw new FileSystemError("Cannot mount below the root");
    this.unmount(location);
    this.table.push({ location, mount, label });
    this.table.sort((a, b) => b.location.length - a.location.length);
  }

  /** Removes the mount at a path, if there is one, and closes its files. */
  unmount(path: string): void {
    const location = this.clean(path);
    this.table = this.table.filter((mounted) => mounted.location !== location);
    this.closeFiles((open) => open.location === location);
  }

  /** Saves what has been written to the files that are open. */
  flush(): void {
    for (const { file } of this.openFiles) file?.flush();
  }

  /** What to wait for before a program is told that a change to its disk is safe: see `Mount.confirm`. */
  confirm(): Promise<void> | undefined {
    return this.mountAt("")?.confirm?.();
  }

  /** Flushes and closes every open file. The mounts stay, so the computer can boot again. */
  closeAll(): void {
    this.closeFiles(() => true);
  }

  clean(path: string, keepWildcards = false): string {
    const { pathLength, pathSegment } = this.limits;
    if (path.length > pathLength) {
      throw new FileSystemError(overLimit("Path too long", "pathLength"));
    }
    return cleanPath(path, pathSegment, keepWildcards);
  }

  /** The place of a clean path. As in the game, a mount's location may be written in any case. */
  locate(path: string): Place {
    const lowered = path.toLowerCase();
    for (const mounted of isAboveRoot(path) ? [] : this.table) {
      if (isWithin(mounted.location.toLowerCase(), lowered)) return new Place(mounted, path);
    }
    throw new FileSystemError("Invalid Path", path);
  }

  at(path: string): Place {
    return this.locate(this.clean(path));
  }

  entryAt(place: Place): Entry | undefined {
    return place.stat() ?? (this.mountsIn(place.path).length > 0 ? MOUNT_PARENT : undefined);
  }

  /** The sorted names in a directory, with those of the mounts inside it. */
  namesAt(place: Place): string[] {
    const entry = this.entryAt(place);
    if (!entry?.isDirectory) throw place.refusal(entry ? NOT_A_DIRECTORY : NO_SUCH_FILE);
    const names = entry === MOUNT_PARENT ? [] : place.list();
    for (const name of this.mountsIn(place.path)) if (!names.includes(name)) names.push(name);
    return names.sort();
  }

  /** What is at a path, if it is valid and anything is. */
  stat(path: string): Entry | undefined {
    if (path.length > this.limits.pathLength) return undefined;
    const clean = this.clean(path);
    return isAboveRoot(clean) ? undefined : this.entryAt(this.locate(clean));
  }

  exists(path: string): boolean {
    return this.stat(path) !== undefined;
  }

  list(path: string): string[] {
    return this.namesAt(this.at(path));
  }

  makeDirectory(path: string): void {
    this.at(path).makeDirectory();
  }

  /** A whole file, in one step. It is for the host, on files whose size it trusts. */
  readFile(path: string): string {
    return this.at(path).withFile("r", (file) => file.read(0, file.size));
  }

  /** A whole file, if the path leads to one of the package's ROM. */
  readRom(path: string): string | undefined {
    if (path.length > this.limits.pathLength) return undefined;
    const clean = this.clean(path);
    const place = isWithin("rom", clean) ? this.locate(clean) : undefined;
    return place?.mount === ROM && ROM.stat(place.local)?.isDirectory === false ? ROM.read(place.local) : undefined;
  }

  /** Makes or replaces a file, and the directories that lead to it, in one step. */
  writeFile(path: string, bytes: string): void {
    this.at(path).withFile("w", (file) => file.write(0, bytes));
  }

  open(path: string, mode: OpenMode): Handle {
    const place = this.at(path);
    const openFiles = this.limits.openFiles + (isWithin(ROM_MODULES, place.path) ? 1 : 0);
    // Many programs never close what they read, and in the game the garbage collector does it for them.
    if (this.openFiles.size >= openFiles) this.closeFiles((open) => !open.file || !open.handle?.deref());
    if (this.openFiles.size >= openFiles) {
      throw new FileSystemError(overLimit("Too many files already open", "openFiles"));
    }
    return new Handle(new OpenFile(this, place.open(mode), place.mounted.location, place.path, mode !== "r"), mode);
  }

  deleting(path: string): Job {
    const place = this.at(path);
    place.checkWritable();
    if (place.local === "") throw place.refusal(ACCESS_DENIED);
    return new DeleteJob(this, place.path);
  }

  copying(from: string, to: string): Job {
    const source = this.at(from);
    const target = this.at(to);
    if (target.isReadOnly()) throw target.refusal(ACCESS_DENIED);
    if (!this.entryAt(source)) throw source.refusal(NO_SUCH_FILE);
    if (this.entryAt(target)) throw target.refusal(FILE_EXISTS);
    if (encloses(source, target)) throw source.refusal("Can't copy a directory inside itself");
    return new CopyJob(this, source.path, target.path);
  }

  /** A move within one mount happens here, and leaves the job nothing to do. */
  moving(from: string, to: string): Job {
    const source = this.at(from);
    const target = this.at(to);
    if (source.isReadOnly() || target.isReadOnly()) throw new FileSystemError(ACCESS_DENIED);
    if (!this.entryAt(source)) throw new FileSystemError(NO_SUCH_FILE);
    if (this.entryAt(target)) throw new FileSystemError(FILE_EXISTS);
    if (encloses(source, target)) throw new FileSystemError("Can't move a directory inside itself");
    if (source.mount !== target.mount) return new Sequence([this.copying(from, to), this.deleting(from)]);
    source.rename(target);
    this.noteMove(source, target);
    return new Sequence([]);
  }

  /** The same, but a file takes the place of another on its mount, in one step that a crash cannot divide. */
  replacing(from: string, to: string): Job {
    const [source, target] = [this.at(from), this.at(to)];
    const areFiles = [source, target].every((place) => place.stat()?.isDirectory === false && !place.isReadOnly());
    // As in the game, a move to the same name in another case is refused.
    if (!areFiles || source.mount !== target.mount || encloses(source, target)) return this.moving(from, to);
    source.rename(target);
    this.noteMove(target);
    this.noteMove(source, target);
    return new Sequence([]);
  }

  finding(pattern: string): FindJob {
    return new FindJob(this, this.clean(pattern, true));
  }

  /** Keeps track of where open files are, so that they can be found again after hibernation. No `to` is a deletion. */
  noteMove(from: Place, to?: Place): void {
    const { location } = from.mounted;
    const deleted = to ? undefined : new DeletedFile(this, location);
    for (const open of this.openFiles) {
      if (open.path === undefined || open.location !== location) continue;
      if (to ? !isWithin(from.path, open.path) : from.path !== open.path) continue;
      open.path = to && to.path + open.path.slice(from.path.length);
      open.deleted = deleted;
    }
  }

  /** The names in a directory that are mounts or lead to one. */
  private mountsIn(directory: string): string[] {
    const names: string[] = [];
    for (const { location } of this.table) {
      if (location !== directory && isWithin(directory, location))
        names.push(splitPath(location)[splitPath(directory).length]);
    }
    return names;
  }

  private closeFiles(wanted: (open: OpenFile) => boolean): void {
    for (const open of this.openFiles) {
      try {
        if (wanted(open)) open.close();
      } catch (error) {
        // The script never saw this data flushed and is not there to be told, and the other files must still close.
        if (!(error instanceof FileSystemError)) throw error;
        this.unsaved = new FileSystemError(error.reason, open.path);
      }
    }
  }
}

/** The game ignores case here. One mount can be reached by several paths, so its own are compared as well. */
function encloses(outer: Place, inner: Place): boolean {
  if (isWithin(outer.path.toLowerCase(), inner.path.toLowerCase())) return true;
  return outer.mount === inner.mount && isWithin(outer.local, inner.local);
}
