import type { Schema } from "./schema.js";
import type { Statements } from "./statements.js";

export const settingSchema: Schema = {
  area: "settings",
  migrations: [
    "CREATE TABLE settings (key TEXT PRIMARY KEY, json TEXT NOT NULL) STRICT, WITHOUT ROWID",
    // What a server's users own is stored under their names, which become their ids.
    "UPDATE settings SET json = json_insert(json, '$.id', json ->> 'name') WHERE key GLOB 'server/1/users/*'",
  ],
};

/** Small JSON values that belong to a world, by key. */
export class Records {
  constructor(private readonly sql: Statements) {}

  get(key: string): unknown {
    const row = this.sql.get<{ json: string }>("SELECT json FROM settings WHERE key = ?", key);
    return row && JSON.parse(row.json);
  }

  set(key: string, value: unknown): void {
    this.sql.run("REPLACE INTO settings VALUES (?, ?)", key, JSON.stringify(value));
  }

  delete(key: string): void {
    this.sql.run("DELETE FROM settings WHERE key = ?", key);
  }

  /** The entries whose keys start with `prefix`, in order. */
  list(prefix = ""): Map<string, unknown> {
    const rows = this.sql.all<{ key: string; json: string }>(
      "SELECT key, json FROM settings WHERE key >= ? AND key < ? ORDER BY key",
      prefix,
      `${prefix}\u{10ffff}`,
    );
    return new Map(rows.map(({ key, json }) => [key, JSON.parse(json)]));
  }
}
