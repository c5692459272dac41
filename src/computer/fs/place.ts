import { ACCESS_DENIED, FILE_EXISTS, FileSystemError, NO_SUCH_FILE, NOT_A_FILE, naming } from "./errors.js";
import type { Entry, Mount, MountFile } from "./mount.js";
import { parentOf } from "./paths.js";

export const OPEN_MODES = ["r", "w", "a", "r+", "w+"] as const;
export type OpenMode = (typeof OPEN_MODES)[number];

/** One row of a computer's mount table. */
export interface Mounted {
  readonly location: string;
  readonly mount: Mount;
  /** What `fs.getDrive` answers. */
  readonly label: string;
}

/** A clean path with the mount that it falls on. Its methods make the checks that all mounts share. */
export class Place {
  readonly mount: Mount;
  /** The path within the mount. */
  readonly local: string;

  constructor(
    readonly mounted: Mounted,
    readonly path: string,
  ) {
    this.mount = mounted.mount;
    this.local = mounted.location === "" ? path : path.slice(mounted.location.length + 1);
  }

  stat(): Entry | undefined {
    return naming(this.path, () => this.mount.stat(this.local));
  }

  list(): string[] {
    return naming(this.path, () => this.mount.list(this.local));
  }

  /** For a path that does not exist, the nearest directory that does decides. */
  isReadOnly(): boolean {
    if (!this.mount.quota) return true;
    for (let path = this.local; ; path = parentOf(path)) {
      const entry = this.mount.stat(path);
      if (entry || path === "") return entry?.locked === true;
    }
  }

  makeDirectory(): void {
    this.checkWritable();
    const entry = this.stat();
    if (entry && !entry.isDirectory) throw this.refusal(FILE_EXISTS);
    if (!entry) naming(this.path, () => this.mount.makeDirectory(this.local));
  }

  remove(): void {
    naming(this.path, () => this.mount.remove(this.local));
  }

  /** Moves the entry to a free place on the same mount. */
  rename(target: Place): void {
    target.parent().makeDirectory();
    naming(this.path, () => this.mount.rename(this.local, target.local));
  }

  open(mode: OpenMode): MountFile {
    if (mode !== "r") this.checkWritable();
    const creates = mode[0] !== "r";
    const entry = this.stat();
    if (entry?.isDirectory) throw this.refusal(creates ? "Cannot write to directory" : NOT_A_FILE);
    if (entry?.locked && mode !== "r") throw this.refusal(ACCESS_DENIED);
    if (!entry && !creates) throw this.refusal(NO_SUCH_FILE);
    if (!entry) this.parent().makeDirectory();
    return naming(this.path, () => {
      if (!entry) this.mount.makeFile(this.local);
      const file = this.mount.open(this.local, mode !== "r");
      if (entry && mode[0] === "w") truncate(file);
      return file;
    });
  }

  withFile<Result>(mode: OpenMode, use: (file: MountFile) => Result): Result {
    const file = this.open(mode);
    try {
      return use(file);
    } finally {
      file.close();
    }
  }

  checkWritable(): void {
    if (!this.mount.quota) throw this.refusal(ACCESS_DENIED);
  }

  refusal(reason: string): FileSystemError {
    return new FileSystemError(reason, this.path);
  }

  private parent(): Place {
    return new Place(this.mounted, parentOf(this.path));
  }
}

function truncate(file: MountFile): void {
  try {
    file.truncate();
  } catch (error) {
    file.close();
    throw error;
  }
}
