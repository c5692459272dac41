import { defineSaved } from "../../lua/index.js";
import { FileSystemError } from "./errors.js";
import type { FileSystem } from "./file-system.js";
import type { FileOwner, Handle } from "./handle.js";
import type { MountFile } from "./mount.js";
import { MemoryMount } from "./mounts/memory.js";

/** The most memory that any mount holds for one open file. */
export const OPEN_FILE_BYTES = 49_152;

/** A file that a computer has open. */
export class OpenFile implements FileOwner {
  handle: WeakRef<Handle> | undefined;

  /**
   * @param location Where its mount is.
   * @param path Where it is now, as far as this computer knows. It has none once it has been deleted.
   */
  constructor(
    readonly files: FileSystem,
    public file: MountFile | undefined,
    readonly location: string,
    public path: string | undefined,
    readonly writable: boolean,
  ) {
    if (file) files.openFiles.add(this);
  }

  adopt(handle: Handle): void {
    this.handle = new WeakRef(handle);
  }

  close(): void {
    const { file } = this;
    this.file = undefined;
    this.files.openFiles.delete(this);
    file?.close();
  }
}

/** A deleted file is on no disk any more, so it lives on in the memory that any open file may have. */
function fileHolding(bytes: string): MountFile {
  const mount = new MemoryMount({ capacity: OPEN_FILE_BYTES, now: () => 0 });
  mount.makeFile("deleted");
  const file = mount.open("deleted");
  file.write(0, bytes);
  return file;
}

/** A file is opened again by its path. If that fails it comes back closed, as when its floppy is ejected. */
defineSaved("fs.OpenFile", OpenFile, {
  save({ files, file, location, path, writable }) {
    const carried = file && path === undefined && file.size <= OPEN_FILE_BYTES;
    return { files, location, writable, path: file && path, bytes: carried ? file.read(0, file.size) : undefined };
  },
  restore({ files, location, writable, path, bytes }) {
    let file = bytes === undefined ? undefined : fileHolding(bytes);
    try {
      const place = path === undefined ? undefined : files.locate(path);
      if (place && place.mounted.location === location) file = place.open(writable ? "r+" : "r");
    } catch (error) {
      if (!(error instanceof FileSystemError)) throw error;
    }
    return new OpenFile(files, file, location, path, writable);
  },
});
