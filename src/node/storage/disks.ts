import type { Mount, WritableOptions } from "../../computer/fs/mount.js";
import { MINIMUM_FILE_SIZE } from "../../computer/fs/quota.js";
import type { DiskKind } from "../../site/store.js";
import { type DiskImage, readImage, writeImage } from "./disk-image.js";
import { applyChange, type DiskChange } from "./disk-log.js";
import type { Schema } from "./schema.js";
import { SqliteMount, spaceUsed } from "./sqlite-mount.js";
import type { Statements } from "./statements.js";

export const diskSchema: Schema = {
  area: "disks",
  migrations: [
    `CREATE TABLE disks (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      kind TEXT NOT NULL,
      number INTEGER NOT NULL,
      label TEXT,
      UNIQUE (kind, number)
    ) STRICT;
    CREATE TABLE files (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      disk INTEGER NOT NULL REFERENCES disks ON DELETE CASCADE,
      parent INTEGER,
      name TEXT NOT NULL,
      is_directory INTEGER NOT NULL,
      size INTEGER NOT NULL,
      created INTEGER NOT NULL,
      modified INTEGER NOT NULL,
      UNIQUE (disk, parent, name)
    ) STRICT;
    CREATE TABLE pages (
      file INTEGER NOT NULL REFERENCES files ON DELETE CASCADE,
      number INTEGER NOT NULL,
      bytes BLOB NOT NULL,
      UNIQUE (file, number)
    ) STRICT`,
  ],
};

export interface Disk {
  readonly kind: DiskKind;
  readonly id: number;
}

interface Row {
  readonly id: number;
  readonly label: string | null;
}

/** The disks of a world. Any process may read one, but only the process that runs it may write to it. */
export class Disks {
  /** For a world whose computers' changes are safe only once they are elsewhere too: see `Mount.confirm`. */
  confirm: ((computer: number) => Promise<void>) | undefined;
  private readonly mounts = new Map<number, SqliteMount>();

  constructor(
    private readonly sql: Statements,
    private readonly now: () => number,
  ) {}

  /** A disk's files. The disk is made if it is new, and everyone who asks for it shares one mount. */
  mount(kind: DiskKind, number: number, options: Omit<WritableOptions, "now">): Mount {
    const id = this.ensure(kind, number);
    const mount = this.mounts.get(id) ?? new SqliteMount(this.sql, id, { ...options, now: this.now });
    this.mounts.set(id, mount);
    mount.quota.capacity = options.capacity;
    const { confirm } = this;
    mount.confirm = confirm && kind === "computer" ? () => confirm(number) : undefined;
    mount.measure();
    return mount;
  }

  /** Forgets a mount that has no open files, and that this process will not use again. */
  release(mount: Mount): void {
    for (const [id, other] of this.mounts) if (other === mount) this.mounts.delete(id);
  }

  /** The numbers of the disks of one kind. */
  list(kind: DiskKind): number[] {
    const rows = this.sql.all<{ number: number }>("SELECT number FROM disks WHERE kind = ? ORDER BY number", kind);
    return rows.map((row) => row.number);
  }

  /** Bytes of its quota that a disk's saved files take. */
  used(kind: DiskKind, number: number, minimumFileSize = MINIMUM_FILE_SIZE): number {
    const row = this.find(kind, number);
    return row ? spaceUsed(this.sql, row.id, minimumFileSize) : 0;
  }

  createFloppy(): number {
    return this.sql.transaction(() => {
      const number = (this.list("floppy").at(-1) ?? -1) + 1;
      this.ensure("floppy", number);
      return number;
    });
  }

  getLabel(kind: DiskKind, number: number): string | undefined {
    return this.find(kind, number)?.label ?? undefined;
  }

  setLabel(kind: DiskKind, number: number, label: string | undefined): void {
    this.sql.run("UPDATE disks SET label = ? WHERE id = ?", label ?? null, this.ensure(kind, number));
  }

  /** Removes a disk that no running computer has mounted. */
  remove(kind: DiskKind, number: number): void {
    const row = this.find(kind, number);
    if (!row) return;
    this.mounts.delete(row.id);
    this.sql.run("DELETE FROM disks WHERE id = ?", row.id);
  }

  /** A number that grows whenever this process stores a change to a disk that it has mounted. */
  revision(kind: DiskKind, number: number): number {
    return this.mountOf(kind, number)?.revision ?? 0;
  }

  /** Starts a new log of the changes to a mounted computer's disk. */
  startLog(computer: number): void {
    const mount = this.mountOf("computer", computer);
    if (mount) mount.log = [];
  }

  /** Empties that log. Answers nothing if none has been started. */
  takeLog(computer: number): DiskChange[] | undefined {
    return this.mountOf("computer", computer)?.log?.splice(0);
  }

  /** Repeats what a log has, on a copy of its disk that no running computer has mounted. */
  replay(computer: number, changes: readonly DiskChange[]): void {
    const mount = this.mount("computer", computer, { capacity: Infinity });
    try {
      for (const change of changes) applyChange(mount, change);
    } finally {
      this.release(mount);
    }
  }

  /** A disk's saved files, for `import` in another world. */
  export(kind: DiskKind, number: number): DiskImage {
    const row = this.find(kind, number);
    return row ? readImage(this.sql, row.id) : [];
  }

  /** Replaces a disk that no running computer has mounted. */
  import(kind: DiskKind, number: number, image: DiskImage): void {
    this.sql.transaction(() => {
      this.remove(kind, number);
      writeImage(this.sql, this.ensure(kind, number), image);
    });
  }

  /** Saves what has been written to files that are still open. */
  flush(): void {
    for (const mount of this.mounts.values()) mount.flush();
  }

  private mountOf(kind: DiskKind, number: number): SqliteMount | undefined {
    const row = this.find(kind, number);
    return row && this.mounts.get(row.id);
  }

  private find(kind: DiskKind, number: number): Row | undefined {
    return this.sql.get<Row>("SELECT id, label FROM disks WHERE kind = ? AND number = ?", kind, number);
  }

  /** Makes a disk if it is new, and answers its row. */
  ensure(kind: DiskKind, number: number): number {
    const create = () => this.sql.insert("INSERT INTO disks (kind, number) VALUES (?, ?)", kind, number);
    return this.find(kind, number)?.id ?? this.sql.transaction(() => this.find(kind, number)?.id ?? create());
  }
}
