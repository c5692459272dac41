import { cleanPath, isWithin } from "../../computer/fs/paths.js";
import type { Client, FileInfo, Results } from "../../protocol/index.js";

/** A computer's files, wherever it runs. Paths are bytes. A refusal's message is for people. */
export interface Disk {
  stat(path: string): Promise<FileInfo | null>;
  /** What `fs.getDrive` would answer. */
  driveOf(path: string): string;
  list(path: string): Promise<Results["listFiles"]>;
  read(path: string): Promise<Uint8Array>;
  write(path: string, bytes: Uint8Array, append?: boolean): Promise<unknown>;
  makeDirectory(path: string): Promise<unknown>;
  delete(path: string): Promise<unknown>;
  copy(path: string, to: string): Promise<unknown>;
  move(path: string, to: string): Promise<unknown>;
}

export const remoteDisk = (client: Client, computer: number): Disk => ({
  stat: (path) => client.request("statFile", { computer, path }),
  driveOf: (path) => (isWithin("rom", cleanPath(path, Infinity)) ? "rom" : "hdd"),
  list: (path) => client.request("listFiles", { computer, path }),
  read: (path) => client.readFile(computer, path),
  write: (path, bytes, append) => client.writeFile(computer, path, bytes, append),
  makeDirectory: (path) => client.request("makeDirectory", { computer, path }),
  delete: (path) => client.request("deleteFile", { computer, path }),
  copy: (path, to) => client.request("copyFile", { computer, path, to }),
  move: (path, to) => client.request("moveFile", { computer, path, to }),
});
