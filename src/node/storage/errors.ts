import { Refusal } from "../../site/messages.js";

/** A world that cannot be used as asked. The message is for the person who asked. */
export class WorldError extends Error {
  override readonly name = "WorldError";
}

/** A change that was not made, for want of room. The world is whole, and the same change may be tried again. */
export class DiskFullError extends Refusal {
  constructor() {
    super("unavailable", "The disk that holds the world is full, or cannot be written to.");
  }
}

/** SQLite says that a disk is full only for `ENOSPC`. A quota or a limit on a file's size gives one of the others. */
const NO_ROOM = ["SQLITE_FULL", "SQLITE_IOERR_WRITE", "SQLITE_IOERR_SHMSIZE"];

export const isDiskFull = (error: unknown): boolean => NO_ROOM.includes(sqliteCode(error) ?? "");

/** The code of an error that SQLite raised, such as `SQLITE_BUSY`. */
export function sqliteCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === "string" && code.startsWith("SQLITE_") ? code : undefined;
}
