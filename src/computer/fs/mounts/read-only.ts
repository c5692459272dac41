import { defineSavedFields } from "../../../lua/index.js";
import { ACCESS_DENIED, FileSystemError } from "../errors.js";
import type { Entry, Mount, MountFile } from "../mount.js";

function deny(): never {
  throw new FileSystemError(ACCESS_DENIED);
}

/** The half of a mount that refuses every change. */
export abstract class ReadOnlyMount implements Mount {
  readonly quota = undefined;
  readonly makeDirectory = deny;
  readonly makeFile = deny;
  readonly remove = deny;
  readonly rename = deny;

  abstract stat(path: string): Entry | undefined;
  abstract list(path: string): string[];
  abstract open(path: string): MountFile;
}

/** Bytes that can be read like a file. */
export class StringFile implements MountFile {
  constructor(private readonly bytes: string) {}

  get size(): number {
    return this.bytes.length;
  }

  read(position: number, length: number): string {
    const part = this.bytes.slice(position, position + length);
    // A slice would keep all the bytes alive, uncounted, after the file was closed. Joining makes a copy.
    return part.length === this.size ? this.bytes : [part.slice(0, 1), part.slice(1)].join("");
  }

  write(): void {
    deny();
  }

  truncate(): void {
    deny();
  }

  flush(): void {}

  close(): void {}
}

defineSavedFields("fs.StringFile", StringFile);
