/** What a `file_transfer` event carries: the files that a person has dropped on the computer. */
import type { Handle } from "../src/computer/fs/handle.js";
import { defineApi, defineSavedFields, luaMethod, spendFuel } from "../src/lua/index.js";
import { type FileHandle, handleOnBytes, reading } from "./file-handle.js";

/** What a file's handle takes besides its name and contents. */
const HANDLE_BYTES = 256;

export class TransferredFile implements FileHandle {
  readonly binary = true;
  readonly handle: Handle;

  constructor(
    readonly name: string,
    bytes: string,
  ) {
    this.handle = handleOnBytes(bytes);
  }

  get luaBytes(): number {
    return HANDLE_BYTES + this.name.length + (this.handle.owner.file?.size ?? 0);
  }
}

export class Transfer {
  constructor(readonly files: readonly TransferredFile[]) {}

  get luaBytes(): number {
    return this.files.reduce((bytes, file) => bytes + file.luaBytes, 0);
  }
}

defineSavedFields("transfer.File", TransferredFile);
defineSavedFields("transfer.Files", Transfer);

export const transferredFileApi = defineApi<TransferredFile>("transfer.File", {
  ...reading,

  "getName(): string": "The name that the file had where it came from.",
  getName: luaMethod([], ({ name }) => name),
});

export const transferApi = defineApi<Transfer>("transfer.Files", {
  "getFiles(): transfer.File[]": "A handle for reading each of the files.",
  getFiles: luaMethod([], ({ files }) => {
    spendFuel(files.length * HANDLE_BYTES);
    return files.map((file) => transferredFileApi.bind(file));
  }),
});
