import { UsageError } from "../../base/errors.js";

export const ACCESS_DENIED = "Access denied";
export const NO_SUCH_FILE = "No such file";
export const FILE_EXISTS = "File exists";
export const NOT_A_FILE = "Not a file";
export const NOT_A_DIRECTORY = "Not a directory";
export const OUT_OF_SPACE = "Out of space";
export const HOST_DISK_FULL = `${OUT_OF_SPACE} (the host's disk is full)`;

/** A refusal that a script may see, in CC:Tweaked's wording. It never holds a path of the host. */
export class FileSystemError extends Error {
  override readonly name = "FileSystemError";

  constructor(
    readonly reason: string,
    readonly path?: string,
  ) {
    super(path === undefined ? reason : `/${path}: ${reason}`);
  }
}

export function deny(): never {
  throw new FileSystemError(ACCESS_DENIED);
}

/** Runs an operation of a mount, and puts the path that the script used in front of its refusal. */
export function naming<Result>(path: string, operation: () => Result): Result {
  try {
    return operation();
  } catch (error) {
    throw error instanceof FileSystemError && error.path === undefined
      ? new FileSystemError(error.reason, path)
      : error;
  }
}

/** Whether an error says that something may not or cannot be done, and is no fault of the host's. */
export const isRefusal = (error: unknown): error is Error =>
  error instanceof UsageError || error instanceof FileSystemError;

/** For bringing back what was saved, and may no longer be there or be allowed. Gives nothing if it is refused. */
export function unlessRefused<Result>(attempt: () => Result): Result | undefined {
  try {
    return attempt();
  } catch (error) {
    if (isRefusal(error)) return undefined;
    throw error;
  }
}
