import type { ComputerList, StoredComputer } from "../../site/store.js";
import type { Disks } from "./disks.js";
import { WorldError } from "./errors.js";
import type { Schema } from "./schema.js";
import type { Statements } from "./statements.js";

export const computerSchema: Schema = {
  area: "computers",
  migrations: [
    `CREATE TABLE computers (
      id INTEGER PRIMARY KEY AUTOINCREMENT CHECK (id >= 0),
      kind TEXT NOT NULL,
      label TEXT,
      is_on INTEGER NOT NULL
    ) STRICT`,
  ],
};

interface Row {
  readonly id: number;
  readonly kind: string;
  readonly label: string | null;
  readonly is_on: number;
}

const recordOf = (row: Row): StoredComputer => ({
  id: row.id,
  kind: row.kind,
  label: row.label ?? undefined,
  on: row.is_on === 1,
});

/** The computers that a world has, whether or not they are running. */
export class Computers implements ComputerList {
  constructor(
    private readonly sql: Statements,
    private readonly disks: Disks,
  ) {}

  list(): StoredComputer[] {
    return this.sql.all<Row>("SELECT * FROM computers ORDER BY id").map(recordOf);
  }

  get(id: number): StoredComputer | undefined {
    const row = this.sql.get<Row>("SELECT * FROM computers WHERE id = ?", id);
    return row && recordOf(row);
  }

  /** The id after the highest that any computer has ever had. */
  nextId(): number {
    const last = this.sql.get<{ seq: number }>("SELECT seq FROM sqlite_sequence WHERE name = 'computers'");
    return last ? last.seq + 1 : 0;
  }

  /** Without an id it gets one that no computer has ever had, so messages meant for an old one cannot reach it. */
  create({ id, kind = "advanced", label, on = false }: Partial<StoredComputer> = {}): StoredComputer {
    return this.sql.transaction(() => {
      const record = { id: id ?? this.nextId(), kind, label, on };
      if (this.get(record.id)) throw new WorldError(`There is already a computer ${record.id}.`);
      this.sql.run("INSERT INTO computers VALUES (?, ?, ?, ?)", record.id, kind, label ?? null, Number(on));
      return record;
    });
  }

  put(record: StoredComputer): void {
    const { id, kind, label = null, on } = record;
    const update = "UPDATE computers SET kind = ?, label = ?, is_on = ? WHERE id = ?";
    if (!this.get(id)) this.create(record);
    else this.sql.writeOrPostpone(`computer ${id}`, () => this.sql.run(update, kind, label, Number(on), id));
  }

  /** Removes a computer and its disk. */
  remove(id: number): void {
    this.sql.transaction(() => {
      this.disks.remove("computer", id);
      this.sql.run("DELETE FROM computers WHERE id = ?", id);
    });
  }
}
