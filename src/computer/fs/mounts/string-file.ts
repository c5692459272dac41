import { defineSavedFields, detachString } from "../../../lua/index.js";
import { deny } from "../errors.js";
import type { MountFile } from "../mount.js";

/** Bytes that can be read like a file. */
export class StringFile implements MountFile {
  constructor(private readonly bytes: string) {}

  get size(): number {
    return this.bytes.length;
  }

  read(position: number, length: number): string {
    const part = this.bytes.slice(position, position + length);
    // A slice would keep all the bytes alive, uncounted, after the file was closed.
    return part.length === this.size ? this.bytes : detachString(part);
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
