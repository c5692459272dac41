import { overLimit } from "../../base/settings/index.js";
import { type FileSystem, finish } from "../../computer/fs/index.js";
import { joinPath, nameOf } from "../../computer/fs/paths.js";
import type { Disk } from "../../node/remote/disk.js";
import type { FileInfo } from "../index.js";

export function localDisk(files: FileSystem, rawPacketSize: number): Disk {
  function describe(path: string): FileInfo | null {
    const entry = files.stat(path);
    return entry ? { ...entry, name: nameOf(files.clean(path)), readOnly: files.at(path).isReadOnly() } : null;
  }
  return {
    stat: async (path) => describe(path),
    driveOf: (path) => files.at(path).mounted.label,
    async list(path) {
      const { capacity = 0, free = 0 } = files.at(path).mount.quota ?? {};
      return { entries: files.list(path).flatMap((name) => describe(joinPath(path, name)) ?? []), capacity, free };
    },
    async read(path) {
      if ((files.stat(path)?.size ?? 0) > rawPacketSize)
        throw new Error(overLimit("File is too large", "rawPacketSize"));
      return Buffer.from(files.readFile(path), "latin1");
    },
    async write(path, bytes, append) {
      const place = files.at(path);
      const { quota } = place.mount;
      // What does not fit must be refused before the old contents are lost.
      quota?.require(bytes.length - (append ? 0 : (place.stat()?.size ?? 0)));
      place.withFile(append ? "a" : "w", (file) => file.write(file.size, Buffer.from(bytes).toString("latin1")));
    },
    makeDirectory: async (path) => files.makeDirectory(path),
    delete: async (path) => finish(files.deleting(path)),
    copy: async (path, to) => finish(files.copying(path, to)),
    move: async (path, to) => finish(files.moving(path, to)),
  };
}
