/**
 * A disk in a world's database.
 *
 * A row of `files` names its parent, so a move changes one row. A deleted file only loses its parent; its pages are
 * swept up a few at a time by later changes, so deleting a huge file takes no longer than deleting a small one.
 */
import { ACCESS_DENIED, FileSystemError, NO_SUCH_FILE, OUT_OF_SPACE } from "../../computer/fs/errors.js";
import type { Entry, Mount, MountFile, WritableOptions } from "../../computer/fs/mount.js";
import { NO_BYTES, readPages, writePages } from "../../computer/fs/mounts/pages.js";
import { nameOf, parentOf, splitPath } from "../../computer/fs/paths.js";
import { Quota } from "../../computer/fs/quota.js";
import { sqliteCode } from "./errors.js";
import type { Statements } from "./statements.js";

interface Row {
  readonly id: number;
  readonly is_directory: number;
  readonly size: number;
  readonly created: number;
  readonly modified: number;
}

/** The root has no row. */
const ROOT: Row = { id: 0, is_directory: 1, size: 0, created: 0, modified: 0 };
/** More than any one change adds, so that deleted pages cannot pile up. */
const PAGES_PER_SWEEP = 32;
/** With the one page that it keeps for reading, this holds an open file to `OPEN_FILE_BYTES`. */
const UNSAVED_PAGES = 2;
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
    const code = sqliteCode(error);
    if (code === undefined) throw error;
    throw new FileSystemError(code === "SQLITE_FULL" ? OUT_OF_SPACE : `Disk error (${code})`);
  }
}

export class SqliteMount implements Mount {
  readonly quota: Quota;
  /** By row. All who open a file share one object, and so see each other's unsaved writes. */
  readonly openFiles = new Map<number, SqliteFile>();
  /** How many changes it has stored. */
  revision = 0;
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
    const { size, modified } = this.openFiles.get(row.id) ?? row;
    return { isDirectory: row.is_directory === 1, size, created: row.created, modified };
  }

  list(path: string): string[] {
    const query = "SELECT name FROM files WHERE disk = ? AND parent = ?";
    const { id } = this.rowAt(path);
    const names = onDatabase(() => this.sql.all<{ name: string }>(query, this.disk, id)).map((row) => row.name);
    this.listed = names.length <= REMEMBERED_NAMES ? { id, names: [...names] } : undefined;
    return names;
  }

  open(path: string): MountFile {
    const row = this.rowAt(path);
    const file = this.openFiles.get(row.id) ?? new SqliteFile(this, row.id, row.size, row.modified);
    this.openFiles.set(row.id, file);
    file.users++;
    return file;
  }

  makeDirectory(path: string): void {
    const { row, missing } = this.walk(path);
    if (row.is_directory === 0) throw new FileSystemError(ACCESS_DENIED);
    this.add(row.id, missing, true);
  }

  makeFile(path: string): void {
    this.add(this.rowAt(parentOf(path)).id, [nameOf(path)], false);
  }

  remove(path: string): void {
    const row = this.rowAt(path);
    this.change(() => this.discard(row.id));
    const open = this.openFiles.get(row.id);
    if (open) open.deleted = true;
    else this.quota.take(-this.quota.costOf(row.size));
  }

  rename(from: string, to: string): void {
    const { id } = this.rowAt(from);
    const parent = this.rowAt(parentOf(to)).id;
    this.change(() => this.sql.run("UPDATE files SET parent = ?, name = ? WHERE id = ?", parent, nameOf(to), id));
  }

  /** Makes a change in one transaction. */
  change<Result>(work: () => Result): Result {
    this.revision++;
    this.listed = undefined;
    return onDatabase(() =>
      this.sql.transaction(() => {
        this.sweep();
        return work();
      }),
    );
  }

  /** Puts an empty file in a file's place, and answers its row. */
  replace(id: number): number {
    const old = this.sql.get<{ parent: number | null }>("SELECT parent FROM files WHERE id = ?", id);
    this.discard(id);
    return this.sql.insert(
      `INSERT INTO files (disk, parent, name, is_directory, size, created, modified)
       SELECT disk, ?, name, 0, 0, created, modified FROM files WHERE id = ?`,
      old?.parent ?? null,
      id,
    );
  }

  private discard(id: number): void {
    this.sql.run("UPDATE files SET parent = NULL WHERE id = ?", id);
  }

  private sweep(): void {
    const discarded = this.sql.all<{ id: number }>(
      "SELECT id FROM files WHERE disk = ? AND parent IS NULL LIMIT ?",
      this.disk,
      this.openFiles.size + PAGES_PER_SWEEP,
    );
    let allowance = PAGES_PER_SWEEP;
    for (const { id } of discarded) {
      if (this.openFiles.has(id)) continue;
      const some = "DELETE FROM pages WHERE rowid IN (SELECT rowid FROM pages WHERE file = ? LIMIT ?)";
      allowance -= this.sql.run(some, id, allowance);
      if (allowance === 0) return;
      this.sql.run("DELETE FROM files WHERE id = ?", id);
    }
  }

  /** Adds entries, each inside the one before. */
  private add(parent: number, names: readonly string[], isDirectory: boolean): void {
    const insert = `INSERT INTO files (disk, parent, name, is_directory, size, created, modified)
      VALUES (?, ?, ?, ?, 0, ?, ?)`;
    const now = this.now();
    const addAll = () => {
      for (const name of names) parent = this.sql.insert(insert, this.disk, parent, name, +isDirectory, now, now);
    };
    this.quota.addEntries(names.length, () => this.change(addAll));
  }

  /** The last row on a path that exists, and the names beyond it. */
  private walk(path: string): { row: Row; missing: string[] } {
    const query =
      "SELECT id, is_directory, size, created, modified FROM files WHERE disk = ? AND parent = ? AND name = ?";
    const names = splitPath(path);
    let row = ROOT;
    for (const [index, name] of names.entries()) {
      const isAbsent = this.listed?.id === row.id && !this.listed.names.includes(name);
      const child = isAbsent ? undefined : onDatabase(() => this.sql.get<Row>(query, this.disk, row.id, name));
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

class SqliteFile implements MountFile {
  users = 0;
  deleted = false;
  private readonly unsaved = new Map<number, Uint8Array>();
  /** Emptying waits for the next save, so a small file that is rewritten is never found empty after a crash. */
  private emptied = false;
  private lastPage: { number: number; bytes: Uint8Array } | undefined;

  constructor(
    private readonly mount: SqliteMount,
    private id: number,
    public size: number,
    public modified: number,
  ) {}

  read(position: number, length: number): string {
    return readPages(position, Math.min(position + length, this.size), (number) => this.pageAt(number));
  }

  write(position: number, bytes: string): void {
    this.resize(Math.max(this.size, position + bytes.length));
    writePages(position, bytes, (number) => this.pageAt(number), this.unsaved);
    if (this.unsaved.size > UNSAVED_PAGES) this.flush();
  }

  truncate(): void {
    this.resize(0);
    this.unsaved.clear();
    this.lastPage = undefined;
    this.emptied = true;
  }

  flush(): void {
    if (this.unsaved.size === 0 && !this.emptied) return;
    const { mount } = this;
    const saved = mount.change(() => {
      const id = this.emptied ? mount.replace(this.id) : this.id;
      for (const [number, bytes] of this.unsaved)
        mount.sql.run("REPLACE INTO pages VALUES (?, ?, ?)", id, number, bytes);
      mount.sql.run("UPDATE files SET size = ?, modified = ? WHERE id = ?", this.size, this.modified, id);
      return id;
    });
    mount.openFiles.delete(this.id);
    mount.openFiles.set(saved, this);
    this.id = saved;
    this.emptied = false;
    this.unsaved.clear();
    this.lastPage = undefined;
  }

  close(): void {
    try {
      this.flush();
    } finally {
      if (--this.users === 0) this.release();
    }
  }

  private release(): void {
    this.mount.openFiles.delete(this.id);
    if (this.deleted) this.mount.quota.take(-this.mount.quota.costOf(this.size));
  }

  private resize(size: number): void {
    this.mount.quota.resize(this.size, size);
    this.size = size;
    this.modified = this.mount.now();
  }

  private pageAt(number: number): Uint8Array {
    const unsaved = this.unsaved.get(number);
    if (unsaved || this.emptied) return unsaved ?? NO_BYTES;
    if (this.lastPage?.number !== number) {
      const query = "SELECT bytes FROM pages WHERE file = ? AND number = ?";
      const row = onDatabase(() => this.mount.sql.get<{ bytes: Uint8Array }>(query, this.id, number));
      this.lastPage = { number, bytes: row?.bytes ?? NO_BYTES };
    }
    return this.lastPage.bytes;
  }
}
