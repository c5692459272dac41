/**
 * A disk in a world's database.
 *
 * A row of `files` names its parent, so a move changes one row. A deleted file only loses its parent; its pages are
 * swept up a few at a time by later changes, so deleting a huge file takes no longer than deleting a small one.
 */
import { ACCESS_DENIED, FileSystemError, HOST_DISK_FULL, NO_SUCH_FILE } from "../../computer/fs/errors.js";
import type { Entry, Mount, MountFile, WritableOptions } from "../../computer/fs/mount.js";
import { nameOf, parentOf, splitPath } from "../../computer/fs/paths.js";
import { Quota } from "../../computer/fs/quota.js";
import type { DiskChange } from "./disk-log.js";
import { DiskFullError, sqliteCode } from "./errors.js";
import { SqliteFile } from "./sqlite-file.js";
import type { Statements } from "./statements.js";

interface Row {
  readonly id: number;
  readonly is_directory: number;
  readonly size: number;
  readonly created: number;
  readonly modified: number;
}

export interface Link {
  readonly parent: number;
  readonly name: string;
}

/** The root has no row. */
const ROOT: Row = { id: 0, is_directory: 1, size: 0, created: 0, modified: 0 };
/** More than any one change adds, so that deleted pages cannot pile up. */
const PAGES_PER_SWEEP = 32;
const REMEMBERED_NAMES = 64;

export function spaceUsed(sql: Statements, disk: number, minimumFileSize: number): number {
  const query = "SELECT total(max(size, ?)) AS used FROM files WHERE disk = ? AND parent IS NOT NULL";
  return sql.get<{ used: number }>(query, minimumFileSize, disk)?.used ?? 0;
}

/** A failure of the database is a failure of the script's call, and not of the process. */
function onDatabase<Result>(operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    if (error instanceof DiskFullError) throw new FileSystemError(HOST_DISK_FULL);
    const code = sqliteCode(error);
    throw code === undefined ? error : new FileSystemError(`Disk error (${code})`);
  }
}

export class SqliteMount implements Mount {
  readonly quota: Quota;
  /** By row. */
  readonly openFiles = new Map<number, SqliteFile>();
  /** How many changes it has stored. */
  revision = 0;
  /** If there is one, each change to the saved files is added to it. */
  log: DiskChange[] | undefined;
  confirm: Mount["confirm"];
  /** The last small directory that was listed, until the disk changes. A shell then asks after many absent names. */
  private listed: { readonly id: number; readonly names: readonly string[] } | undefined;

  constructor(
    readonly sql: Statements,
    private readonly disk: number,
    private readonly options: WritableOptions,
  ) {
    this.quota = new Quota(options);
  }

  now(): number {
    return Math.floor(this.options.now());
  }

  /** Learns how full the disk is, which another process may have changed if this one has nothing open. */
  measure(): void {
    this.listed = undefined;
    if (this.openFiles.size === 0) this.quota.used = spaceUsed(this.sql, this.disk, this.quota.costOf(0));
  }

  flush(): void {
    for (const file of [...this.openFiles.values()]) file.flush();
  }

  stat(path: string): Entry | undefined {
    const row = this.find(path);
    if (!row) return undefined;
    const { size, modified } = this.openFiles.get(row.id)?.stagedEntry ?? row;
    return { isDirectory: row.is_directory === 1, size, created: row.created, modified };
  }

  list(path: string): string[] {
    const query = "SELECT name FROM files WHERE disk = ? AND parent = ?";
    const { id } = this.rowAt(path);
    const names = onDatabase(() => this.sql.all<{ name: string }>(query, this.disk, id)).map((row) => row.name);
    this.listed = names.length <= REMEMBERED_NAMES ? { id, names: [...names] } : undefined;
    return names;
  }

  open(path: string, writable: boolean): MountFile {
    const row = this.rowAt(path);
    const file = this.openFiles.get(row.id) ?? new SqliteFile(this, row.id, row.size);
    this.openFiles.set(row.id, file);
    return file.open(writable ? this.quota : undefined);
  }

  makeDirectory(path: string): void {
    const { row, missing } = this.walk(path);
    if (row.is_directory === 0) throw new FileSystemError(ACCESS_DENIED);
    this.add(row.id, missing, { type: "makeDirectory", path });
  }

  makeFile(path: string): void {
    this.add(this.rowAt(parentOf(path)).id, [nameOf(path)], { type: "makeFile", path });
  }

  remove(path: string): void {
    const row = this.rowAt(path);
    this.change(() => this.discard(row.id), { type: "remove", path });
    this.noteRemoval(row);
  }

  rename(from: string, to: string): void {
    const { id } = this.rowAt(from);
    const parent = this.rowAt(parentOf(to)).id;
    const replaced = this.find(to);
    const move = (): void => {
      if (replaced) this.discard(replaced.id);
      this.sql.run("UPDATE files SET parent = ?, name = ? WHERE id = ?", parent, nameOf(to), id);
    };
    this.change(move, { type: "rename", path: from, to });
    if (replaced) this.noteRemoval(replaced);
  }

  /** Makes a change in one transaction. `record` describes it for the log, unless it is only to a draft. */
  change<Result>(work: () => Result, record?: DiskChange): Result {
    this.revision++;
    this.listed = undefined;
    const result = onDatabase(() =>
      this.sql.transaction(() => {
        this.sweep();
        return work();
      }),
    );
    if (record) this.log?.push(record);
    return result;
  }

  get<Found>(query: string, ...parameters: unknown[]): Found | undefined {
    return onDatabase(() => this.sql.get<Found>(query, ...parameters));
  }

  pathOf(id: number): string {
    const query = "SELECT parent, name FROM files WHERE id = ?";
    const names: string[] = [];
    for (let row = this.get<Link>(query, id); row; row = this.get<Link>(query, row.parent)) names.push(row.name);
    return names.reverse().join("/");
  }

  discard(id: number): void {
    this.sql.run("UPDATE files SET parent = NULL WHERE id = ?", id);
  }

  private noteRemoval({ id, size }: Row): void {
    const open = this.openFiles.get(id);
    if (open) open.markDeleted(this.quota);
    else this.quota.take(-this.quota.costOf(size));
  }

  private sweep(): void {
    const discarded = this.sql.all<{ id: number }>(
      "SELECT id FROM files WHERE disk = ? AND parent IS NULL LIMIT ?",
      this.disk,
      2 * this.openFiles.size + PAGES_PER_SWEEP,
    );
    let allowance = PAGES_PER_SWEEP;
    for (const { id } of discarded) {
      if (this.openFiles.has(id) || [...this.openFiles.values()].some(({ draftId }) => draftId === id)) continue;
      const some = "DELETE FROM pages WHERE rowid IN (SELECT rowid FROM pages WHERE file = ? LIMIT ?)";
      allowance -= this.sql.run(some, id, allowance);
      if (allowance === 0) return;
      this.sql.run("DELETE FROM files WHERE id = ?", id);
    }
  }

  /** Adds entries, each inside the one before. */
  private add(parent: number, names: readonly string[], record: DiskChange): void {
    const isDirectory = record.type === "makeDirectory";
    const insert = `INSERT INTO files (disk, parent, name, is_directory, size, created, modified)
      VALUES (?, ?, ?, ?, 0, ?, ?)`;
    const now = this.now();
    const addAll = () => {
      for (const name of names) parent = this.sql.insert(insert, this.disk, parent, name, +isDirectory, now, now);
    };
    this.quota.addEntries(names.length, () => this.change(addAll, record));
  }

  /** The last row on a path that exists, and the names beyond it. */
  private walk(path: string): { row: Row; missing: string[] } {
    const query =
      "SELECT id, is_directory, size, created, modified FROM files WHERE disk = ? AND parent = ? AND name = ?";
    const names = splitPath(path);
    let row = ROOT;
    for (const [index, name] of names.entries()) {
      const isAbsent = this.listed?.id === row.id && !this.listed.names.includes(name);
      const child = isAbsent ? undefined : this.get<Row>(query, this.disk, row.id, name);
      if (!child) return { row, missing: names.slice(index) };
      row = child;
    }
    return { row, missing: [] };
  }

  private find(path: string): Row | undefined {
    const { row, missing } = this.walk(path);
    return missing.length === 0 ? row : undefined;
  }

  private rowAt(path: string): Row {
    const row = this.find(path);
    if (!row) throw new FileSystemError(NO_SUCH_FILE);
    return row;
  }
}
