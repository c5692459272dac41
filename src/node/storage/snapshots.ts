import { randomBytes } from "node:crypto";
import type { Hibernation, StoredMachine } from "../../computer/hibernation.js";
import { type CodeStore, SnapshotError } from "../../lua/index.js";
import type { Records } from "./records.js";
import type { Schema } from "./schema.js";
import type { Statements } from "./statements.js";

/** Whoever changes a hibernated computer's disk, and however, spoils its snapshot in the same statement. */
const spoil = (name: string, event: string, disk: string): string =>
  `CREATE TRIGGER ${name} ${event} BEGIN
    UPDATE snapshots SET surroundings = NULL, refusal = 'its disk changed while it was hibernating'
    WHERE computer = (SELECT number FROM disks WHERE id = ${disk} AND kind = 'computer') AND refusal IS NULL;
  END;`;

/** Machines have a table of their own, so that a server can read and write all the surroundings without them. */
export const snapshotSchema: Schema = {
  area: "snapshots",
  migrations: [
    `CREATE TABLE snapshots (
      computer INTEGER PRIMARY KEY REFERENCES computers ON DELETE CASCADE,
      refusal TEXT,
      surroundings BLOB
    ) STRICT;
    CREATE TABLE machines (
      computer INTEGER PRIMARY KEY REFERENCES snapshots ON DELETE CASCADE,
      bytes BLOB NOT NULL
    ) STRICT;
    CREATE TABLE code (id INTEGER PRIMARY KEY, hash TEXT NOT NULL UNIQUE, image BLOB NOT NULL) STRICT;
    CREATE TABLE pins (
      computer INTEGER NOT NULL REFERENCES snapshots ON DELETE CASCADE,
      code INTEGER NOT NULL REFERENCES code,
      PRIMARY KEY (computer, code)
    ) STRICT, WITHOUT ROWID;
    CREATE INDEX pins_by_code ON pins (code);
    CREATE TRIGGER collect_code AFTER DELETE ON pins BEGIN
      DELETE FROM code WHERE id = OLD.code AND NOT EXISTS (SELECT 1 FROM pins WHERE code = OLD.code);
    END;
    ${spoil("spoil_on_create", "AFTER INSERT ON files", "NEW.disk")}
    ${spoil("spoil_on_change", "AFTER UPDATE ON files", "NEW.disk")}
    ${spoil("spoil_on_replace", "BEFORE DELETE ON disks", "OLD.id")}`,
  ],
};

interface Row {
  readonly refusal: string | null;
  readonly surroundings: Buffer | null;
}

const MISSING = "its snapshot is missing";
const DUMP_KEY = "dump-key";
const DUMP_KEY_BYTES = 32;

/** A world's hibernated computers. The code that they run is stored once, for as long as any of them needs it. */
export class Snapshots {
  private readonly code: CodeStore = {
    get: (hash) => this.sql.get<{ image: Buffer }>("SELECT image FROM code WHERE hash = ?", hash)?.image,
  };

  constructor(
    private readonly sql: Statements,
    private readonly records: Records,
  ) {}

  /** The world's secret for `setDumpKey`, so that what `string.dump` made in one process loads in the next. */
  dumpKey(): Uint8Array {
    return this.sql.transaction(() => {
      if (!this.records.get(DUMP_KEY)) this.setDumpKey(randomBytes(DUMP_KEY_BYTES));
      return Buffer.from(this.records.get(DUMP_KEY) as string, "hex");
    });
  }

  /** For a world whose computers also run in others. */
  setDumpKey(key: Uint8Array): void {
    this.records.set(DUMP_KEY, Buffer.from(key).toString("hex"));
  }

  has(id: number): boolean {
    return this.sql.get("SELECT 1 FROM snapshots WHERE computer = ?", id) !== undefined;
  }

  find(id: number): Hibernation<StoredMachine> | undefined {
    if (this.sql.isPostponed(`snapshot ${id}`)) return undefined;
    const row = this.sql.get<Row>("SELECT refusal, surroundings FROM snapshots WHERE computer = ?", id);
    if (!row?.surroundings) return row && { refusal: row.refusal ?? MISSING };
    const machine = { code: this.code, read: () => this.readMachine(id), discard: () => this.discard(id) };
    return { surroundings: row.surroundings, machine };
  }

  putSurroundings(id: number, surroundings: Uint8Array): void {
    this.sql.run("UPDATE snapshots SET surroundings = ? WHERE computer = ? AND refusal IS NULL", surroundings, id);
  }

  /** A full disk must not keep a computer from waking. */
  discard(id: number): void {
    this.sql.writeOrPostpone(`snapshot ${id}`, () => this.sql.run("DELETE FROM snapshots WHERE computer = ?", id));
  }

  /** A computer's snapshot, if it has one, for `put` in another world. Its code is added to `images`. */
  export(id: number, images: Map<string, Uint8Array>): Hibernation | undefined {
    const query =
      "SELECT refusal, surroundings, bytes FROM snapshots LEFT JOIN machines USING (computer) WHERE computer = ?";
    const row = this.sql.get<Row & { bytes: Buffer | null }>(query, id);
    if (!row) return undefined;
    const { refusal, surroundings, bytes: machine } = row;
    if (!surroundings || !machine) return { refusal: refusal ?? MISSING };
    const pinned = "SELECT hash, image FROM pins JOIN code ON code.id = pins.code WHERE computer = ?";
    for (const { hash, image } of this.sql.all<{ hash: string; image: Buffer }>(pinned, id)) images.set(hash, image);
    return { surroundings, machine };
  }

  private readMachine(id: number): Uint8Array {
    const query = "SELECT refusal, bytes FROM snapshots LEFT JOIN machines USING (computer) WHERE computer = ?";
    const row = this.sql.get<{ refusal: string | null; bytes: Buffer | null }>(query, id);
    if (!row?.bytes || row.refusal !== null) throw new SnapshotError(row?.refusal ?? MISSING);
    return row.bytes;
  }

  put(id: number, saved: Hibernation, images: ReadonlyMap<string, Uint8Array>): void {
    const { sql } = this;
    sql.transaction(() => {
      this.discard(id);
      if ("refusal" in saved) {
        sql.run("INSERT INTO snapshots VALUES (?, ?, NULL)", id, saved.refusal);
        return;
      }
      sql.run("INSERT INTO snapshots VALUES (?, NULL, ?)", id, saved.surroundings);
      sql.run("INSERT INTO machines VALUES (?, ?)", id, saved.machine);
      const hashes = JSON.stringify([...images.keys()]);
      const missing = "SELECT value FROM json_each(?) WHERE NOT EXISTS (SELECT 1 FROM code WHERE hash = value)";
      for (const { value } of sql.all<{ value: string }>(missing, hashes)) {
        sql.run("INSERT INTO code (hash, image) VALUES (?, ?)", value, images.get(value));
      }
      sql.run("INSERT INTO pins SELECT ?, code.id FROM json_each(?) JOIN code ON hash = value", id, hashes);
    });
  }
}
