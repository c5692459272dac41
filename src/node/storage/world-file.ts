import { mkdirSync, statSync } from "node:fs";
import { dirname } from "node:path";
import Database from "better-sqlite3";
import type { SiteStore } from "../../site/store.js";
import { Computers } from "./computers.js";
import { Disks } from "./disks.js";
import { isDiskFull, sqliteCode, WorldError } from "./errors.js";
import { Records } from "./records.js";
import { takeRunLock } from "./run-lock.js";
import { inspect, migrate } from "./schema.js";
import { SCHEMAS } from "./schemas.js";
import { Snapshots } from "./snapshots.js";
import { Statements } from "./statements.js";

export interface WorldOptions {
  /** Milliseconds since 1970, for the times of files. */
  readonly now: () => number;
  /** Makes the world if there is none. */
  readonly create?: boolean;
  /** Takes the exclusive right to run its computers, until it is closed. */
  readonly run?: boolean;
  /** False skips reading the whole file for damage, for a process whose parent has just done so. */
  readonly verify?: boolean;
  /** Accepts the world of a cluster's node, which holds no more than copies of what that node is running. */
  readonly clustered?: boolean;
}

/** The key of the setting that marks the world of a cluster's node. */
export const CLUSTER_MARK = "cluster";

const IN_MEMORY = ":memory:";
/** No SQLite database is smaller, yet SQLite would take a file of one byte for an empty one, and overwrite it. */
const SMALLEST_DATABASE = 512;

/** One SQLite database with computers, their disks, and whatever else outlives a process. */
export class WorldFile implements SiteStore {
  readonly sql: Statements;
  readonly disks: Disks;
  readonly computers: Computers;
  readonly records: Records;
  readonly snapshots: Snapshots;

  private constructor(
    readonly database: Database.Database,
    now: () => number,
    private readonly unlock: (() => void) | undefined,
  ) {
    this.sql = new Statements(database);
    this.disks = new Disks(this.sql, now);
    this.computers = new Computers(this.sql, this.disks);
    this.records = new Records(this.sql);
    this.snapshots = new Snapshots(this.sql, this.records);
  }

  /** Opens a world, and brings an older one up to date. A file that it refuses is left as it was. */
  static open(
    file: string,
    { now, create = false, run = false, verify = true, clustered = false }: WorldOptions,
  ): WorldFile {
    let database: Database.Database | undefined;
    let unlock: (() => void) | undefined;
    try {
      if (file !== IN_MEMORY) prepareFile(file, create);
      database = new Database(file);
      const standing = database.transaction(inspect)(database, SCHEMAS);
      if (standing === "empty" && !create && !database.memory) throw notAWorld(file);
      if (verify && database.pragma("quick_check(1)", { simple: true }) !== "ok") throw corrupt(file);
      // Changing tables under an older release that is running the world would break it, so an upgrade locks too.
      if ((run || standing === "older") && !database.memory) unlock = takeRunLock(file);
      database.pragma("journal_mode = WAL");
      // A commit then reaches the operating system, which outlives the process, without waiting for the drive.
      database.pragma("synchronous = NORMAL");
      // A checkpoint does wait for the drive, and every computer waits with it, so each is kept small.
      database.pragma("wal_autocheckpoint = 128");
      // A large delete would otherwise need a temporary folder, which a confined service may not have.
      database.pragma("temp_store = MEMORY");
      database.pragma("foreign_keys = ON");
      if (standing !== "current") migrate(database, SCHEMAS);
      if (!run) unlock?.();
      const world = new WorldFile(database, now, run ? unlock : undefined);
      if (!clustered && world.records.get(CLUSTER_MARK)) throw inCluster(file);
      return world;
    } catch (error) {
      database?.close();
      unlock?.();
      throw explain(file, error);
    }
  }

  transaction<Result>(work: () => Result): Result {
    return this.sql.transaction(work);
  }

  writeOrPostpone(key: unknown, write: () => void): void {
    this.sql.writeOrPostpone(key, write);
  }

  close(): void {
    if (!this.database.open) return;
    try {
      this.disks.flush();
      this.sql.catchUp();
    } finally {
      this.database.close();
      this.unlock?.();
    }
  }
}

const notAWorld = (file: string): WorldError => new WorldError(`${file} is not a Moonrack world.`);

const inCluster = (file: string): WorldError =>
  new WorldError(
    `${file} belongs to a node of a cluster, whose users and computers are kept in NATS. ` +
      "Only `moonrack serve --nats`, `user`, `worlds`, `top`, `drain` and `backup` can use it.",
  );

const corrupt = (file: string): WorldError =>
  new WorldError(`${file} is corrupt, and has been left as it was. Restore it from a backup, or use another world.`);

function prepareFile(file: string, create: boolean): void {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats && !create) throw new WorldError(`There is no world at ${file}.`);
  if (!stats) mkdirSync(dirname(file), { recursive: true });
  else if (stats.isDirectory()) throw new WorldError(`${file} is a folder, but a world is one file.`);
  else if (!stats.isFile() || (stats.size > 0 && stats.size < SMALLEST_DATABASE)) throw unreadable(file);
}

const unreadable = (file: string): WorldError =>
  new WorldError(`${file} is not a Moonrack world, or is corrupt: it is not an SQLite database.`);

function explain(file: string, error: unknown): WorldError {
  if (error instanceof WorldError) return error;
  const code = sqliteCode(error);
  if (isDiskFull(error)) return new WorldError(`Cannot open the world ${file}: its disk is full.`);
  if (code === "SQLITE_NOTADB") return unreadable(file);
  if (code?.startsWith("SQLITE_CORRUPT")) return corrupt(file);
  return new WorldError(`Cannot open the world ${file}: ${(error as Error).message}`, { cause: error });
}
