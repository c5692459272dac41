import * as fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { toLatin1 } from "../base/bytes.js";
import {
  ACCESS_DENIED,
  FILE_EXISTS,
  FileSystemError,
  HOST_DISK_FULL,
  NO_SUCH_FILE,
  NOT_A_FILE,
} from "../computer/fs/errors.js";
import type { MountFile } from "../computer/fs/mount.js";
import { PAGE_SIZE } from "../computer/fs/mounts/pages.js";
import { type Changes, type Pages, StagedFile } from "../computer/fs/mounts/staged-file.js";
import type { Quota } from "../computer/fs/quota.js";
import { isInFolder } from "./host-paths.js";

const { O_RDONLY, O_RDWR, O_NOFOLLOW = 0, O_NONBLOCK = 0 } = fs.constants;

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: NO_SUCH_FILE,
  EEXIST: FILE_EXISTS,
  EISDIR: NOT_A_FILE,
  ENOSPC: HOST_DISK_FULL,
  EDQUOT: HOST_DISK_FULL,
  EFBIG: HOST_DISK_FULL,
  EMFILE: "Too many files already open",
  ENAMETOOLONG: "File name too long",
};

/** Runs a call on the host's files. Its own errors hold the host's paths, so they must not reach a script. */
export function onHost<Result>(operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    throw code === undefined ? error : new FileSystemError(REASONS[code] ?? ACCESS_DENIED);
  }
}

/** By real path, and for the whole process, since several mounts may show one folder. */
const openFiles = new Map<string, FolderFile>();

// An application may end without closing its computers, and only a crash should lose what they have not flushed.
process.once("exit", () => {
  for (const file of openFiles.values()) {
    try {
      file.flush();
    } catch {
      process.exitCode ||= 1;
    }
  }
});

/**
 * An open file in a folder of the host. Its draft is a file that has no name, and so goes with the process. A rewrite
 * is saved beside the file and renamed over it, and any other change is copied into it.
 */
export class FolderFile extends StagedFile {
  private draft: number | undefined;

  private constructor(
    private descriptor: number,
    private place: string,
    private readonly root: string,
  ) {
    super(Date.now);
  }

  /** Opens the file at a real path in the folder `root`, for writing if there is a quota. */
  static open(place: string, root: string, quota: Quota | undefined): MountFile {
    // The flags and the second look cover an entry that was swapped for a link or a pipe since it was checked.
    const descriptor = fs.openSync(place, (quota ? O_RDWR : O_RDONLY) | O_NOFOLLOW | O_NONBLOCK);
    const stats = fs.fstatSync(descriptor);
    if (!stats.isFile()) {
      fs.closeSync(descriptor);
      throw new FileSystemError(NOT_A_FILE);
    }
    const file = FolderFile.at(place, stats) ?? new FolderFile(descriptor, place, root);
    openFiles.set(place, file);
    if (file.descriptor !== descriptor) fs.closeSync(quota ? file.swapDescriptor(descriptor) : descriptor);
    return file.open(quota);
  }

  /** The open file at a real path, unless another program has since put a new one there. */
  static at(place: string, { ino }: fs.Stats): FolderFile | undefined {
    const file = openFiles.get(place);
    if (file && fs.fstatSync(file.descriptor).ino !== ino) file.markDeleted(undefined);
    return openFiles.get(place);
  }

  /** Keeps track of the open files in an entry that has been renamed. */
  static noteMove(from: string, to: string): void {
    for (const [place, file] of [...openFiles].filter(([place]) => isInFolder(from, place))) {
      file.place = to + place.slice(from.length);
      openFiles.delete(place);
      openFiles.set(file.place, file);
    }
  }

  override markDeleted(quota: Quota | undefined): void {
    super.markDeleted(quota);
    openFiles.delete(this.place);
  }

  protected get savedSize(): number {
    return onHost(() => fs.fstatSync(this.descriptor).size);
  }

  protected override read(position: number, length: number): string {
    return this.changes ? super.read(position, length) : toLatin1(readAt(this.descriptor, position, length));
  }

  protected savedPage(number: number): Uint8Array {
    return readAt(this.descriptor, number * PAGE_SIZE, PAGE_SIZE);
  }

  protected draftPage(number: number): Uint8Array {
    return readAt(this.draft as number, number * PAGE_SIZE, PAGE_SIZE);
  }

  protected addToDraft(pages: Pages): void {
    onHost(() => {
      if (this.draft === undefined) {
        const { descriptor, path } = this.createTemporary();
        this.draft = descriptor;
        fs.unlinkSync(path);
      }
      writePages(this.draft, pages);
    });
  }

  protected save(changes: Changes): void {
    onHost(() => (changes.isEmptied ? this.replace(changes) : this.update(changes)));
  }

  protected forgetDraft(): void {
    if (this.draft !== undefined) fs.closeSync(this.draft);
    this.draft = undefined;
  }

  protected release(): void {
    if (!this.isDeleted) openFiles.delete(this.place);
    onHost(() => fs.closeSync(this.descriptor));
  }

  private update(changes: Changes): void {
    const { savedSize } = this;
    try {
      writePages(this.descriptor, this.changedPages(changes));
    } catch (error) {
      fs.ftruncateSync(this.descriptor, savedSize);
      throw error;
    }
  }

  private replace(changes: Changes): void {
    const { mode, uid, gid } = fs.fstatSync(this.descriptor);
    const { descriptor, path } = this.createTemporary();
    try {
      writePages(descriptor, this.changedPages(changes));
      if (process.getuid?.() === 0) fs.fchownSync(descriptor, uid, gid);
      fs.fchmodSync(descriptor, mode & 0o777);
      // Windows does not replace a file that is open.
      fs.closeSync(this.swapDescriptor(descriptor));
      fs.renameSync(path, this.place);
    } catch (error) {
      if (this.descriptor === descriptor) this.descriptor = fs.openSync(this.place, O_RDWR | O_NOFOLLOW);
      fs.closeSync(descriptor);
      fs.rmSync(path, { force: true });
      throw error;
    }
  }

  /** A file always gets the same name for this, so its next save clears away what a crash has left. */
  private createTemporary(): { descriptor: number; path: string } {
    const directory = this.isDeleted ? this.root : dirname(this.place);
    if (fs.realpathSync.native(directory) !== directory) throw new FileSystemError(ACCESS_DENIED);
    // Few runs come here, and importing the module would slow the start of all.
    const { createHash } = process.getBuiltinModule("node:crypto");
    const hash = createHash("sha256").update(basename(this.place)).digest("hex");
    const path = join(directory, `.moonrack-${hash.slice(0, 16)}.tmp`);
    fs.rmSync(path, { force: true });
    return { descriptor: fs.openSync(path, "wx+", 0o600), path };
  }

  /** Answers the old one. */
  private swapDescriptor(descriptor: number): number {
    const old = this.descriptor;
    this.descriptor = descriptor;
    return old;
  }
}

function readAt(descriptor: number, position: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  const count = onHost(() => fs.readSync(descriptor, bytes, 0, length, position));
  return bytes.subarray(0, count);
}

function writePages(descriptor: number, pages: Iterable<[number: number, bytes: Uint8Array]>): void {
  for (const [number, bytes] of pages) {
    for (let done = 0; done < bytes.length; ) {
      done += fs.writeSync(descriptor, bytes, done, bytes.length - done, number * PAGE_SIZE + done);
    }
  }
}
