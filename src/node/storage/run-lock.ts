import { realpathSync } from "node:fs";
import Database from "better-sqlite3";
import { sqliteCode, WorldError } from "./errors.js";

/**
 * Takes the exclusive right to run a world's computers, and answers how to give it up.
 *
 * The lock is an open transaction on an empty database beside the world. That makes it a lock of the operating
 * system on every platform, which goes when its process does, and leaves the world free for other readers and writers.
 */
export function takeRunLock(file: string): () => void {
  const lock = new Database(`${realpathSync(file)}.lock`, { timeout: 0 });
  try {
    lock.pragma("journal_mode = MEMORY");
    lock.exec("BEGIN EXCLUSIVE");
  } catch (error) {
    lock.close();
    if (sqliteCode(error) !== "SQLITE_BUSY") throw error;
    throw new WorldError(`${file} is already in use: another Moonrack process is running its computers.`);
  }
  return () => lock.close();
}
