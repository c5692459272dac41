/**
 * What a computer's files are kept on.
 *
 * A mount's paths are clean and relative to it (`""` is its root), and like all contents they are bytes: one
 * character each. `FileSystem` checks what CC:Tweaked checks before it calls a mount, and adds the path to a
 * `FileSystemError`, so a mount holds only storage.
 */
import type { Quota } from "./quota.js";

export interface Entry {
  readonly isDirectory: boolean;
  /** Bytes in a file, and 0 for a directory. */
  readonly size: number;
  /** Milliseconds since 1970. */
  readonly created: number;
  readonly modified: number;
  /** The host forbids changing it. */
  readonly locked?: boolean;
  /** It is a symbolic link, so deleting it must leave what it points to. */
  readonly isLink?: boolean;
}

/** What has been written to a file since its last flush. */
export interface Unflushed {
  readonly isEmptied: boolean;
  readonly pieces: readonly (readonly [position: number, bytes: string])[];
}

/** An open file. It follows its file through a rename, outlives its deletion, and sees others' writes at once. */
export interface MountFile {
  readonly size: number;
  /** The host's disk failed while the file was being rewritten. It is as it was before, and this can only be closed. */
  readonly isAbandoned?: boolean;
  /** Up to `length` bytes; fewer only at the end of the file. */
  read(position: number, length: number): string;
  /** Writing past the end leaves zeros between, at no cost in time. */
  write(position: number, bytes: string): void;
  /** Empties the file. */
  truncate(): void;
  /** If the mount outlives the process, a crash leaves the file as it was at the last call of this. */
  flush(): void;
  unflushed?(): Unflushed | undefined;
  /** Flushes and lets go of the file. */
  close(): void;
}

export function rewrite(file: MountFile, { isEmptied, pieces }: Unflushed): void {
  if (isEmptied) file.truncate();
  for (const [position, bytes] of pieces) file.write(position, bytes);
}

export interface Mount {
  /** The space to write in. A mount without one is read-only. */
  readonly quota: Quota | undefined;
  /** The folder of the host that it shows, if it is one. */
  readonly folder?: string;
  stat(path: string): Entry | undefined;
  /** The names in a directory, in any order. */
  list(path: string): string[];
  /** Opens a file that exists. */
  open(path: string, writable: boolean): MountFile;
  /** Makes a directory that does not exist, with any missing parents. */
  makeDirectory(path: string): void;
  /** Makes an empty file that does not exist, in a directory that does. */
  makeFile(path: string): void;
  /** Removes a file, a link or an empty directory. */
  remove(path: string): void;
  /** Moves an entry to a name in a directory that exists. A file may take another's place, in one step. */
  rename(from: string, to: string): void;
  /**
   * For a mount whose changes are safe only once they have been copied elsewhere: resolves when all that it has saved
   * has been, or rejects with a `FileSystemError`. It answers nothing if there is nothing to wait for.
   */
  confirm?: (() => Promise<void> | undefined) | undefined;
}

export interface WritableOptions {
  /** Bytes that may be stored. */
  readonly capacity: number;
  /** The setting that `capacity` came from, for the error; `diskSpace` by default. */
  readonly setting?: "diskSpace" | "floppySpace";
  /** What is left of the space that all of a user's disks share on a server. */
  readonly userFree?: () => number;
  /** What the smallest file or any directory costs; 500 bytes by default. */
  readonly minimumFileSize?: number;
  /** Milliseconds since 1970, for the times of files. */
  readonly now: () => number;
}

export type Space = Omit<WritableOptions, "now">;
