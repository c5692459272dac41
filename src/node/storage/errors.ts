/** A world that cannot be used as asked. The message is for the person who asked. */
export class WorldError extends Error {
  override readonly name = "WorldError";
}

/** The code of an error that SQLite raised, such as `SQLITE_BUSY`. */
export function sqliteCode(error: unknown): string | undefined {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === "string" && code.startsWith("SQLITE_") ? code : undefined;
}
