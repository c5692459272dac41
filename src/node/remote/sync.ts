/** Makes a remote disk follow the changes to a folder. Nothing travels the other way, and no edit made there is lost. */
import type { Stats } from "node:fs";
import { lstat, readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { messageOf } from "../../base/errors.js";
import { DEFAULT_SETTINGS, overLimit } from "../../base/settings/index.js";
import { cleanPath, joinPath, nameOf, parentOf } from "../../computer/fs/paths.js";
import { decodeUtf8, encodeUtf8 } from "../../lua/index.js";
import type { Disk } from "../../protocol/disk.js";
import { Closed, type FileInfo } from "../../protocol/index.js";
import { hashOf, hashOfFile } from "./sync-history.js";

export interface SyncOptions {
  readonly folder: string;
  /** The folder on the disk, as a clean path in bytes. */
  readonly target: string;
  /** Also deletes what is on the disk and was never in the folder. */
  readonly prune: boolean;
  /** Those of a `SyncHistory`. */
  readonly hashes: Map<string, string>;
  done(action: "sent" | "deleted", path: string): void;
  /** The computer's own version of a file has been spared, and is now at `copy`. */
  kept(path: string, copy: string): void;
  refused(path: string, reason: string): void;
}

/** Hidden files often hold secrets, and the rest of these belong to editors and other tools. */
export const isIgnored = (name: string): boolean =>
  name !== ".settings" && /^\.|^node_modules$|~$|^#.*#$|\.sw[a-p]$|___jb_\w+___$|^4913$/.test(name);

const CONFLICT_COPY = /\.conflict(-\d+)?$/;

class FolderGone extends Error {}

/** Paths are relative to the folder, in Unicode, with forward slashes. */
export class Sync {
  /** What has been refused, and why. Each is tried again after the next change, which may have made room. */
  readonly refusals = new Map<string, string>();
  /** What is on the disk because it was in the folder. Without `prune`, nothing else is ever deleted. */
  private readonly placed = new Set<string>();

  constructor(private readonly options: SyncOptions) {}

  /** Brings these paths, and all inside them, up to date. Rejects only if the session or the folder has gone. */
  async update(disk: Disk, paths: readonly string[]): Promise<void> {
    const all = [...new Set([...paths, ...this.refusals.keys()])];
    const found = await Promise.all(all.map((path) => this.statLocal(path).catch(() => undefined)));
    // Deletions go first, to make room.
    for (const path of all.filter((_, index) => !found[index])) await this.visit(disk, path);
    for (const path of all.filter((_, index) => found[index])) await this.visit(disk, path);
  }

  private remote(path: string): string {
    return joinPath(this.options.target, encodeUtf8(path));
  }

  private async statLocal(path: string): Promise<Stats | undefined> {
    try {
      return await lstat(join(this.options.folder, path));
    } catch (error) {
      if (["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
      throw error;
    }
  }

  private async visit(disk: Disk, path: string): Promise<void> {
    try {
      await this.reconcile(disk, path);
      this.refusals.delete(path);
    } catch (error) {
      if (error instanceof Closed || error instanceof FolderGone) throw error;
      const reason = messageOf(error);
      if (this.refusals.get(path) !== reason) this.options.refused(path, reason);
      this.refusals.set(path, reason);
    }
  }

  private async reconcile(disk: Disk, path: string): Promise<void> {
    const local = await this.statLocal(path);
    const remotePath = this.remote(path);
    // An unplugged drive or a renamed folder is no reason to empty the disk.
    if (!local && !(await this.statLocal("")))
      throw new FolderGone(`${this.options.folder} has gone, so syncing has stopped.`);
    if (!local) return this.remove(disk, path, await disk.stat(remotePath));
    if (!local.isFile() && !local.isDirectory()) throw new Error("Only files and folders are sent, not links");
    if (cleanPath(remotePath, DEFAULT_SETTINGS.pathSegment) !== remotePath) {
      throw new Error(`A computer's paths cannot have any of " * : < > ? | \\, or a space at either end of a name`);
    }
    let remote = await disk.stat(remotePath);
    if (remote?.readOnly) throw new Error("That place on the computer is read-only");
    if (remote && remote.isDirectory !== local.isDirectory()) {
      await this.remove(disk, path, remote);
      remote = await disk.stat(remotePath);
      if (remote) throw new Error(`The computer has a ${remote.isDirectory ? "folder" : "file"} of that name`);
    }
    if (local.isFile()) await this.sendFile(disk, path, local, remote);
    else await this.sendFolder(disk, path, remote);
    this.placed.add(path);
  }

  private async sendFolder(disk: Disk, path: string, remote: FileInfo | null): Promise<void> {
    const names = (await readdir(join(this.options.folder, path))).filter((name) => !isIgnored(name)).sort();
    if (!remote) await disk.makeDirectory(this.remote(path));
    const wanted = new Set(names);
    for (const { name } of remote ? (await disk.list(this.remote(path))).entries : []) {
      if (!wanted.has(decodeUtf8(name))) await this.visit(disk, joinPath(path, decodeUtf8(name)));
    }
    for (const name of names) await this.visit(disk, joinPath(path, name));
  }

  private async sendFile(disk: Disk, path: string, { size }: Stats, remote: FileInfo | null): Promise<void> {
    const { folder, hashes } = this.options;
    const [localPath, remotePath] = [join(folder, path), this.remote(path)];
    const ours = await hashOfFile(localPath);
    if (ours === hashes.get(path)) return;
    const theirs = remote && hashOf(await disk.read(remotePath));
    if (theirs === ours) return void hashes.set(path, ours);
    const isConflict = theirs !== null && theirs !== hashes.get(path);
    await this.requireRoom(disk, remote ? parentOf(remotePath) : "", size, isConflict ? 0 : (remote?.size ?? 0));
    const bytes = await readFile(localPath);
    if (isConflict) await this.setAside(disk, path);
    await disk.write(remotePath, bytes);
    hashes.set(path, hashOf(bytes));
    this.options.done("sent", path);
  }

  private async setAside(disk: Disk, path: string): Promise<void> {
    let copy = `${path}.conflict`;
    for (let number = 2; await disk.stat(this.remote(copy)); number++) copy = `${path}.conflict-${number}`;
    await disk.move(this.remote(path), this.remote(copy));
    this.options.kept(path, copy);
  }

  /** Asking first keeps a large file out of memory, and the old version whole. */
  private async requireRoom(disk: Disk, directory: string, size: number, oldSize: number): Promise<void> {
    const { free } = size > oldSize ? await disk.list(directory) : { free: 0 };
    if (size > oldSize + free) {
      throw new Error(
        overLimit(`Out of space: it has ${size} bytes, and there is room for ${oldSize + free}`, "diskSpace"),
      );
    }
  }

  /** Deletes what may be deleted at a path. A folder stays if anything in it does. */
  private async remove(disk: Disk, path: string, remote: FileInfo | null): Promise<void> {
    const { prune, hashes } = this.options;
    const isOurs = this.placed.has(path) || (prune && !isIgnored(nameOf(path)) && !CONFLICT_COPY.test(path));
    const isTracked = remote?.isDirectory === false && isOurs && hashes.has(path);
    if (isTracked && hashOf(await disk.read(this.remote(path))) !== hashes.get(path)) await this.setAside(disk, path);
    else if (remote && isOurs && !remote.readOnly) {
      const contents = async (): Promise<readonly FileInfo[]> =>
        remote.isDirectory ? (await disk.list(this.remote(path))).entries : [];
      for (const entry of await contents()) await this.remove(disk, joinPath(path, decodeUtf8(entry.name)), entry);
      if ((await contents()).length === 0) {
        await disk.delete(this.remote(path));
        this.options.done("deleted", path);
      }
    }
    if (isOurs) hashes.delete(path);
    this.placed.delete(path);
  }
}
