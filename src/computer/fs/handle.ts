import { defineSaved, defineSavedFields } from "../../lua/index.js";
import { FileSystemError } from "./errors.js";
import { fuelForBytes, type Job, STEP_BYTES } from "./jobs.js";
import type { MountFile } from "./mount.js";
import type { OpenMode } from "./place.js";
import type { Quota } from "./quota.js";

/** Gives a handle its file until it is closed, which the owner may also do. */
export interface FileOwner {
  readonly file: MountFile | undefined;
  readonly quota?: Quota | undefined;
  close(): void;
  /** As `FileSystem.confirm`. */
  confirm?(): Promise<void> | undefined;
  /** Told of the handle, once it has been made. */
  adopt?(handle: Handle): void;
}

/** A position in an open file. */
export class Handle {
  position = 0;

  constructor(
    readonly owner: FileOwner,
    readonly mode: OpenMode,
  ) {
    owner.adopt?.(this);
  }

  get file(): MountFile {
    const { file } = this.owner;
    if (!file) throw new FileSystemError("attempt to use a closed file");
    return file;
  }

  get remaining(): number {
    return Math.max(this.file.size - this.position, 0);
  }

  read(length: number): string {
    const bytes = this.file.read(this.position, length);
    this.position += bytes.length;
    return bytes;
  }

  close(): void {
    if (this.file) this.owner.close();
  }
}

/** Reads `length` bytes, or as many as there are, then passes over `skip` more. */
export class ReadJob implements Job<string> {
  result = "";
  done = false;

  constructor(
    private readonly handle: Handle,
    private readonly length: number,
    private readonly skip = 0,
  ) {}

  step(): number {
    const bytes = this.handle.read(Math.min(this.length - this.result.length, STEP_BYTES));
    this.result += bytes;
    this.done = bytes === "" || this.result.length === this.length;
    if (this.done) this.handle.position += this.skip;
    return fuelForBytes(bytes.length);
  }
}

/** Finds the length of the next line with its ending, without moving or keeping anything. */
export class MeasureLineJob implements Job<number> {
  result = 0;
  /** The length of its LF or CRLF. */
  ending = 0;
  private previous = "";
  done = false;

  constructor(private readonly handle: Handle) {}

  step(): number {
    const { file, position } = this.handle;
    const bytes = file.read(position + this.result, Math.min(this.result + 256, STEP_BYTES));
    const end = bytes.indexOf("\n");
    this.result += end < 0 ? bytes.length : end + 1;
    if (end >= 0) this.ending = (bytes[end - 1] ?? this.previous) === "\r" ? 2 : 1;
    this.previous = bytes.slice(-1);
    this.done = end >= 0 || bytes === "";
    return fuelForBytes(bytes.length);
  }
}

export class WriteJob implements Job {
  readonly result = undefined;
  done = false;
  private written = 0;

  constructor(
    private readonly handle: Handle,
    private readonly bytes: string,
  ) {}

  step(): number {
    const { handle, bytes } = this;
    const { file } = handle;
    if (this.written === 0) {
      if (handle.mode === "a") handle.position = file.size;
      // A write that does not fit must change nothing, even if it takes several steps.
      if (bytes.length > STEP_BYTES) handle.owner.quota?.requireGrowth(file.size, handle.position + bytes.length);
    }
    const part = bytes.slice(this.written, this.written + STEP_BYTES);
    if (part !== "") file.write(handle.position, part);
    handle.position += part.length;
    this.written += part.length;
    this.done = this.written === bytes.length;
    return fuelForBytes(part.length);
  }
}

defineSaved("fs.Handle", Handle, {
  save: ({ owner, mode, position }) => ({ owner, mode, position }),
  restore: ({ owner, mode, position }) => Object.assign(new Handle(owner, mode), { position }),
});
defineSavedFields("fs.ReadJob", ReadJob);
defineSavedFields("fs.MeasureLineJob", MeasureLineJob);
defineSavedFields("fs.WriteJob", WriteJob);
