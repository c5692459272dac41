import type { Database, Statement } from "better-sqlite3";
import { DiskFullError, isDiskFull } from "./errors.js";

function writing<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw isDiskFull(error) ? new DiskFullError() : error;
  }
}

/** Runs SQL on one database, preparing each text once. */
export class Statements {
  private readonly prepared = new Map<string, Statement>();
  private readonly inTransaction: (work: () => unknown) => unknown;

  constructor(private readonly database: Database) {
    // Taking the write lock at the start makes a writer wait for another process, where it would otherwise fail.
    this.inTransaction = database.transaction((work: () => unknown) => work()).immediate;
  }

  /** Answers how many rows changed. */
  run(sql: string, ...parameters: unknown[]): number {
    return writing(() => this.prepare(sql).run(...parameters)).changes;
  }

  /** Answers the new row's id. */
  insert(sql: string, ...parameters: unknown[]): number {
    return Number(writing(() => this.prepare(sql).run(...parameters)).lastInsertRowid);
  }

  get<Row>(sql: string, ...parameters: unknown[]): Row | undefined {
    return this.prepare(sql).get(...parameters) as Row | undefined;
  }

  all<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.prepare(sql).all(...parameters) as Row[];
  }

  /** Does all of `work` or, if it throws, none. Transactions may nest. */
  transaction<Result>(work: () => Result): Result {
    return writing(() => this.inTransaction(work) as Result);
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
