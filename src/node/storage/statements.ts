import type { Database, Statement } from "better-sqlite3";
import { DiskFullError, isDiskFull } from "./errors.js";

const RETRY_MS = 1000;

/** Runs SQL on one database, preparing each text once. */
export class Statements {
  /** Told when the disk is found full, and then not again until a write has worked. */
  onFull: ((error: DiskFullError) => void) | undefined;
  private isFull = false;
  /** How many writes are in progress, one inside another. */
  private depth = 0;
  /** Writes that found no room and must still be made, by what they are about. */
  private readonly postponed = new Map<unknown, () => void>();
  private retry: NodeJS.Timeout | undefined;
  private readonly prepared = new Map<string, Statement>();
  private readonly inTransaction: (work: () => unknown) => unknown;

  constructor(private readonly database: Database) {
    // Taking the write lock at the start makes a writer wait for another process, where it would otherwise fail.
    this.inTransaction = database.transaction((work: () => unknown) => work()).immediate;
  }

  /** Answers how many rows changed. */
  run(sql: string, ...parameters: unknown[]): number {
    return this.writing(() => this.prepare(sql).run(...parameters)).changes;
  }

  /** Answers the new row's id. */
  insert(sql: string, ...parameters: unknown[]): number {
    return Number(this.writing(() => this.prepare(sql).run(...parameters)).lastInsertRowid);
  }

  get<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.prepare(sql).get(...parameters) as Row | undefined;
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.prepare(sql).all(...parameters) as Row[];
  }

  /** Does all of `work` or, if it throws, none. Transactions may nest. */
  transaction<Result>(work: () => Result): Result {
    return this.writing(() => this.inTransaction(work) as Result);
  }

  /**
   * For a write that records what has happened anyway, as when a computer has stopped. If the disk is full it is made
   * once there is room, and before any later write. It replaces any that waits under the same key.
   */
  writeOrPostpone(key: unknown, write: () => void): void {
    this.postponed.delete(key);
    try {
      write();
    } catch (error) {
      if (!(error instanceof DiskFullError) || this.depth > 0) throw error;
      this.postponed.set(key, write);
      this.retry ??= setInterval(() => this.tryToCatchUp(), RETRY_MS).unref();
    }
  }

  isPostponed(key: unknown): boolean {
    return this.postponed.has(key);
  }

  /** Makes the writes that were postponed, or throws. */
  catchUp(): void {
    if (this.postponed.size > 0) this.writing(() => {});
  }

  private tryToCatchUp(): void {
    try {
      if (this.database.open) this.catchUp();
      clearInterval(this.retry);
      this.retry = undefined;
    } catch {
      // They are still postponed, and closing the world reports it.
    }
  }

  private writing<Result>(work: () => Result): Result {
    const isOutermost = this.depth++ === 0;
    try {
      for (const [key, write] of isOutermost ? this.postponed : []) {
        write();
        this.postponed.delete(key);
      }
      const result = work();
      if (isOutermost) this.isFull = false;
      return result;
    } catch (error) {
      if (!isDiskFull(error)) throw error;
      const full = new DiskFullError();
      if (!this.isFull) this.onFull?.(full);
      this.isFull = true;
      throw full;
    } finally {
      this.depth--;
    }
  }

  private prepare(sql: string): Statement {
    let statement = this.prepared.get(sql);
    if (!statement) {
      statement = this.database.prepare(sql);
      this.prepared.set(sql, statement);
    }
    return statement;
  }
}
