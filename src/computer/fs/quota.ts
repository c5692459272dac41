import { overLimit } from "../../base/settings/index.js";
import { FileSystemError, OUT_OF_SPACE } from "./errors.js";
import type { WritableOptions } from "./mount.js";

/** What the smallest file or any directory costs, so that empty ones cannot fill the host. */
export const MINIMUM_FILE_SIZE = 500;

/** The space that a mount may use. */
export class Quota {
  capacity: number;
  used = 0;
  /** The old contents of the files that are being rewritten, which are kept until those are flushed. */
  beingReplaced = 0;

  constructor(private readonly options: Omit<WritableOptions, "now">) {
    this.capacity = options.capacity;
  }

  get free(): number {
    return Math.max(Math.min(this.capacity - this.used, this.options.userFree?.() ?? Infinity), 0);
  }

  costOf(size: number): number {
    return Math.max(size, this.options.minimumFileSize ?? MINIMUM_FILE_SIZE);
  }

  /** Raises unless there is room for so many more bytes. */
  require(bytes: number): void {
    if (bytes <= 0 || bytes <= this.free) return;
    const setting = this.used + bytes > this.capacity ? (this.options.setting ?? "diskSpace") : "userDisk";
    throw new FileSystemError(overLimit(OUT_OF_SPACE, setting));
  }

  requireGrowth(fromSize: number, toSize: number): void {
    this.require(this.costOf(toSize) - this.costOf(fromSize));
  }

  /** Takes space, or gives it back if `bytes` is negative. */
  take(bytes: number): void {
    this.require(bytes);
    this.used = Math.max(this.used + bytes, 0);
  }

  /** Accounts for a file that changes size. */
  resize(from: number, to: number): void {
    this.take(this.costOf(to) - this.costOf(from));
  }

  /** Takes space for empty files or directories, and gives it back if making them fails. */
  addEntries(count: number, make: () => void): void {
    const bytes = count * this.costOf(0);
    this.take(bytes);
    try {
      make();
    } catch (error) {
      this.take(-bytes);
      throw error;
    }
  }
}
