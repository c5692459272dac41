/** Something that the user typed or wrote is wrong. The message says what, and how to mend it. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
