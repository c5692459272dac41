import type { Database } from "better-sqlite3";
import { WorldError } from "./errors.js";

/** The tables of one area of a world. */
export interface Schema {
  readonly area: string;
  /** SQL scripts. A world records how many it has run, so they may be added to but never changed. */
  readonly migrations: readonly string[];
}

/** "Moon" in ASCII. It marks a database as a world. */
const APPLICATION_ID = 0x4d6f6f6e;
/** The version of what surrounds the areas: the two marks in the header, and the `schemas` table. */
const FORMAT = 1;

function versionsIn(database: Database): Map<string, number> {
  return new Map(database.prepare<[], [string, number]>("SELECT area, version FROM schemas").raw().all());
}

/** Says how a database stands to this release, or raises if it is not one that this release may touch. */
export function inspect(database: Database, schemas: readonly Schema[]): "empty" | "older" | "current" {
  const applicationId = database.pragma("application_id", { simple: true });
  if (applicationId === 0 && !database.prepare("SELECT 1 FROM sqlite_schema").get()) return "empty";
  if (applicationId !== APPLICATION_ID) {
    throw new WorldError(`${database.name} is not a Moonrack world: it is another program's SQLite database.`);
  }
  const newer = new WorldError(`${database.name} is from a newer version of Moonrack. Upgrade Moonrack to open it.`);
  if (Number(database.pragma("user_version", { simple: true })) > FORMAT) throw newer;
  const versions = versionsIn(database);
  for (const [area, version] of versions) {
    if (version > (schemas.find((schema) => schema.area === area)?.migrations.length ?? 0)) throw newer;
  }
  return schemas.every(({ area, migrations }) => versions.get(area) === migrations.length) ? "current" : "older";
}

/** Runs every missing migration, or none if one fails. */
export function migrate(database: Database, schemas: readonly Schema[]): void {
  const run = database.transaction(() => {
    // Another process may have got here first, so this looks again now that it holds the write lock.
    if (inspect(database, schemas) === "empty") {
      database.pragma(`application_id = ${APPLICATION_ID}`);
      database.pragma(`user_version = ${FORMAT}`);
      database.exec("CREATE TABLE schemas (area TEXT PRIMARY KEY, version INTEGER NOT NULL) STRICT");
    }
    const versions = versionsIn(database);
    for (const { area, migrations } of schemas) {
      for (const script of migrations.slice(versions.get(area) ?? 0)) database.exec(script);
      database.prepare("REPLACE INTO schemas VALUES (?, ?)").run(area, migrations.length);
    }
  });
  run.immediate();
}
