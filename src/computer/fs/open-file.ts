import { defineSaved } from "../../lua/index.js";
import { FileSystemError, unlessRefused } from "./errors.js";
import type { FileSystem } from "./file-system.js";
import type { FileOwner, Handle } from "./handle.js";
import { STEP_BYTES } from "./jobs.js";
import { type Mount, type MountFile, rewrite, type Unflushed } from "./mount.js";
import { MemoryMount } from "./mounts/memory.js";

/** The most memory that any mount holds for one open file. */
export const OPEN_FILE_BYTES = 49_152;

/** A file that a computer has open. */
export class OpenFile implements FileOwner {
  handle: WeakRef<Handle> | undefined;
  /** Shared by all that had the file open when it was deleted. */
  deleted: DeletedFile | undefined;

  /**
   * @param location Where its mount is.
   * @param path Where it is now, as far as this computer knows. It has none once it has been deleted.
   */
  constructor(
    readonly files: FileSystem,
    private opened: MountFile | undefined,
    readonly location: string,
    public path: string | undefined,
    readonly writable: boolean,
  ) {
    if (opened) files.openFiles.add(this);
  }

  get file(): MountFile | undefined {
    return this.opened?.isAbandoned ? undefined : this.opened;
  }

  get quota(): Mount["quota"] {
    return this.deleted ? undefined : this.files.mountAt(this.location)?.quota;
  }

  confirm(): Promise<void> | undefined {
    return this.writable ? this.files.confirm() : undefined;
  }

  adopt(handle: Handle): void {
    this.handle = new WeakRef(handle);
  }

  close(): void {
    const { opened, files } = this;
    this.opened = undefined;
    files.openFiles.delete(this);
    // The handles on a deleted file that has been restored share one opening of it.
    if (!this.deleted || ![...files.openFiles].some((other) => other.opened === opened)) opened?.close();
  }
}

/** An open file that is in no directory, so that a snapshot has to carry its contents. */
export class DeletedFile {
  /** What it takes of the computer's memory, if its mount had no room for it when it was restored. */
  heldBytes = 0;
  restored: MountFile | undefined;

  constructor(
    readonly files: FileSystem,
    readonly location: string,
  ) {}

  restore(pieces: Unflushed["pieces"]): this {
    const mount = this.files.mountAt(this.location);
    this.restored = mount && unlessRefused(() => namelessFile(mount, pieces));
    if (this.restored) return this;
    this.heldBytes = pieces.reduce((sum, [, bytes]) => sum + bytes.length, 0);
    const inMemory = new MemoryMount({ capacity: this.heldBytes + OPEN_FILE_BYTES, now: () => 0 });
    this.restored = namelessFile(inMemory, pieces);
    return this;
  }
}

function namelessFile(mount: Mount, pieces: Unflushed["pieces"]): MountFile {
  let name = ".deleted";
  while (mount.stat(name)) name += "_";
  mount.makeFile(name);
  const file = mount.open(name, true);
  try {
    mount.remove(name);
    rewrite(file, { isEmptied: false, pieces });
    return file;
  } catch (error) {
    file.close();
    throw error;
  }
}

function contentsOf(file: MountFile | undefined): Unflushed["pieces"] {
  if (!file) return [];
  const starts = Array.from({ length: Math.ceil(file.size / STEP_BYTES) }, (_, index) => index * STEP_BYTES);
  return starts.map((start) => [start, file.read(start, STEP_BYTES)]);
}

defineSaved("fs.DeletedFile", DeletedFile, {
  save(deleted) {
    const { files, location } = deleted;
    const open = [...files.openFiles].find((each) => each.file && each.deleted === deleted);
    return { files, location, pieces: contentsOf(open?.file) };
  },
  restore: ({ files, location, pieces }) => new DeletedFile(files, location).restore(pieces),
});

interface SavedOpenFile extends Pick<OpenFile, "files" | "location" | "writable" | "path" | "deleted"> {
  readonly unflushed?: Unflushed | undefined;
  /** How 0.1.0 saved a deleted file. */
  readonly bytes?: string;
}

/** A file is opened again by its path. If that fails it comes back closed, as when its floppy is ejected. */
function reopen({ files, location, writable, path, unflushed }: SavedOpenFile): MountFile | undefined {
  let file: MountFile | undefined;
  try {
    const place = path === undefined ? undefined : files.locate(path);
    if (place?.mounted.location === location) file = place.open(writable ? "r+" : "r");
    if (file && unflushed) rewrite(file, unflushed);
    return file;
  } catch (error) {
    if (!(error instanceof FileSystemError)) throw error;
    file?.close();
    return undefined;
  }
}

defineSaved("fs.OpenFile", OpenFile, {
  save(open): SavedOpenFile {
    const { files, file, location, writable } = open;
    // Another computer or another program may have deleted it.
    const place = file && open.path !== undefined ? files.locate(open.path) : undefined;
    if (place && !place.stat()) files.noteMove(place);
    const [path, deleted] = file ? [open.path, open.deleted] : [];
    return { files, location, writable, path, deleted, unflushed: deleted ? undefined : file?.unflushed?.() };
  },
  restore(saved) {
    const { files, location, writable, path, bytes } = saved;
    const deleted = bytes === undefined ? saved.deleted : new DeletedFile(files, location).restore([[0, bytes]]);
    return Object.assign(new OpenFile(files, deleted?.restored ?? reopen(saved), location, path, writable), {
      deleted,
    });
  },
});
