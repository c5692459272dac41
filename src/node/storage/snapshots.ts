import { randomBytes } from "node:crypto";
import type { Hibernation, StoredMachine } from "../../computer/hibernation.js";
import { type CodeStore, runToEnd, type Sliced, SnapshotError } from "../../lua/index.js";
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
    // A large machine is written and read in pieces, so that no statement is slow. `machines` has the first, and the
    // length of the whole. The rest stay behind when it is discarded, until the computer's next snapshot.
    `ALTER TABLE machines ADD COLUMN length INTEGER;
    CREATE TABLE machine_pieces (
      computer INTEGER NOT NULL REFERENCES computers ON DELETE CASCADE,
      start INTEGER NOT NULL,
      bytes BLOB NOT NULL,
      PRIMARY KEY (computer, start)
    ) STRICT;`,
  ],
};

interface Row {
  readonly refusal: string | null;
  readonly surroundings: Buffer | null;
}

const PIECE_BYTES = 2 ** 17;

const MISSING = "its snapshot is missing";
const DUMP_KEY = "dump-key";
const DUMP_KEY_BYTES = 32;

/** A world's hibernated computers. The code that they run is stored once, for as long as any of them needs it. */
export class Snapshots {
  private readonly code: CodeStore = {
    get: (hash) => this.sql.get<{ image: Buffer }>("SELECT image FROM code WHERE hash = ?", hash)?.image,
  };

  /** Machines that `stage` has written and `put` has yet to, with their computers. */
  private readonly staged = new WeakMap<Uint8Array, number>();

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
    return runToEnd(this.exportSliced(id, images));
  }

  /** The same in steps, between which the snapshot must not change. */
  *exportSliced(id: number, images: Map<string, Uint8Array>): Sliced<Hibernation | undefined> {
    const found = this.find(id);
    if (!found || "refusal" in found) return found;
    const pinned = "SELECT hash, image FROM pins JOIN code ON code.id = pins.code WHERE computer = ?";
    for (const { hash, image } of this.sql.all<{ hash: string; image: Buffer }>(pinned, id)) images.set(hash, image);
    return { surroundings: found.surroundings, machine: yield* this.readMachine(id) };
  }

  private *readMachine(id: number): Sliced<Uint8Array> {
    const { sql } = this;
    const query = "SELECT refusal, bytes, length FROM snapshots LEFT JOIN machines USING (computer) WHERE computer = ?";
    const row = sql.get<{ refusal: string | null; bytes: Buffer | null; length: number | null }>(query, id);
    if (!row?.bytes || row.refusal !== null) throw new SnapshotError(row?.refusal ?? MISSING);
    const machine = new Uint8Array(row.length ?? row.bytes.length);
    machine.set(row.bytes);
    for (let start = row.bytes.length; start < machine.length; start += PIECE_BYTES) {
      yield;
      const piece = "SELECT bytes FROM machine_pieces WHERE computer = ? AND start = ?";
      // The snapshot's checksum finds a piece that is missing.
      machine.set(sql.get<{ bytes: Buffer }>(piece, id, start)?.bytes ?? [], start);
    }
    return machine;
  }

  *stage(id: number, machine: Uint8Array): Sliced {
    const { sql } = this;
    this.discard(id);
    const dropOne = "DELETE FROM machine_pieces WHERE rowid = (SELECT rowid FROM machine_pieces WHERE computer = ?)";
    while (sql.run(dropOne, id) > 0) yield;
    for (let start = PIECE_BYTES; start < machine.length; start += PIECE_BYTES) {
      sql.run("INSERT INTO machine_pieces VALUES (?, ?, ?)", id, start, machine.subarray(start, start + PIECE_BYTES));
      yield;
    }
    this.staged.set(machine, id);
  }

  put(id: number, saved: Hibernation, images: ReadonlyMap<string, Uint8Array>): void {
    const { sql } = this;
    sql.transaction(() => {
      this.discard(id);
      if ("refusal" in saved) {
        sql.run("INSERT INTO snapshots VALUES (?, ?, NULL)", id, saved.refusal);
        return;
      }
      const { surroundings, machine } = saved;
      if (this.staged.get(machine) !== id) runToEnd(this.stage(id, machine));
      this.staged.delete(machine);
      sql.run("INSERT INTO snapshots VALUES (?, NULL, ?)", id, surroundings);
      sql.run("INSERT INTO machines VALUES (?, ?, ?)", id, machine.subarray(0, PIECE_BYTES), machine.length);
      const hashes = JSON.stringify([...images.keys()]);
      const missing = "SELECT value FROM json_each(?) WHERE NOT EXISTS (SELECT 1 FROM code WHERE hash = value)";
      for (const { value } of sql.all<{ value: string }>(missing, hashes)) {
        sql.run("INSERT INTO code (hash, image) VALUES (?, ?)", value, images.get(value));
      }
      sql.run("INSERT INTO pins SELECT ?, code.id FROM json_each(?) JOIN code ON hash = value", id, hashes);
    });
  }
}
