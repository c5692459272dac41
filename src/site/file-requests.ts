import { fromLatin1, toLatin1 } from "../base/bytes.js";
import { type Entry, type Job as FileJob, type FileSystem, FileSystemError } from "../computer/fs/index.js";
import { STEP_BYTES } from "../computer/fs/jobs.js";
import { joinPath, nameOf } from "../computer/fs/paths.js";
import { type Chore, Chores, type Computer, type Owner } from "../computer/index.js";
import { FILE_CHANGES, FILE_CHUNK, type FileCommand, type FileInfo, type FileResults, Refusal } from "./messages.js";

/** Does what clients ask of one computer's files, in order. */
export class FileRequests extends Chores {
  constructor(
    private readonly computer: Computer,
    owner: Owner,
  ) {
    super(computer.scheduler, owner);
  }

  /** Does the waiting requests that take one step, as a write does, so that a move need refuse only the rest. */
  *catchUp(): Generator<void> {
    for (; this.hasWork; yield) {
      const [first, isWaking] = [this.waiting.oldest, this.computer.isAsleep];
      if (this.advance() || (!isWaking && this.waiting.oldest === first)) this.close();
    }
  }

  close(): void {
    this.cancel(new Refusal("unavailable", "The computer was stopped."));
  }
}

export function* performRequest(computer: Computer, command: FileCommand): Chore {
  // A snapshot does not outlive a change to its disk, so a sleeping computer is woken first.
  const isChange = FILE_CHANGES.some((type) => type === command.type);
  while (isChange && computer.isAsleep) {
    const room = computer.processor.waitForRoom();
    if (!room) computer.hibernator.continueWaking();
    yield room;
  }
  try {
    return yield* carryOut(computer.fileSystem, command);
  } catch (error) {
    throw error instanceof FileSystemError ? new Refusal("file", error.message) : error;
  }
}

function* carryOut(files: FileSystem, command: FileCommand): Chore {
  const { path } = command;
  switch (command.type) {
    case "listFiles":
      return yield* list(files, path);
    case "statFile": {
      const entry = files.stat(path);
      return entry ? infoOf(files, files.clean(path), entry) : null;
    }
    case "readFile":
      return yield* read(files, path, command.offset ?? 0);
    case "writeFile":
      return write(files, path, command.bytes, command.append ?? false);
    case "makeDirectory":
      return files.makeDirectory(path);
    case "deleteFile":
      return yield* run(files.deleting(path));
    case "moveFile":
      return yield* run(command.replace ? files.replacing(path, command.to) : files.moving(path, command.to));
    case "copyFile":
      return yield* run(files.copying(path, command.to));
  }
}

function* run(job: FileJob): Chore<void> {
  for (; !job.done; yield) job.step();
}

function infoOf(files: FileSystem, path: string, { isDirectory, size, created, modified }: Entry): FileInfo {
  const place = files.locate(path);
  return {
    name: nameOf(path),
    isDirectory,
    readOnly: place.isReadOnly(),
    drive: place.mounted.label,
    size,
    created,
    modified,
  };
}

function* list(files: FileSystem, path: string): Chore<FileResults["listFiles"]> {
  const entries: FileInfo[] = [];
  const folder = files.at(path);
  for (const name of files.namesAt(folder)) {
    const child = joinPath(folder.path, name);
    const entry = files.entryAt(files.locate(child));
    if (entry) entries.push(infoOf(files, child, entry));
    yield;
  }
  const { capacity = 0, free = 0 } = folder.mount.quota ?? {};
  return { entries, capacity, free };
}

function* read(files: FileSystem, path: string, offset: number): Chore<FileResults["readFile"]> {
  let bytes = "";
  for (; ; yield) {
    const position = offset + bytes.length;
    const size = files.at(path).withFile("r", (file) => {
      bytes += file.read(position, STEP_BYTES);
      return file.size;
    });
    if (position + STEP_BYTES >= size || bytes.length >= FILE_CHUNK) return { bytes: fromLatin1(bytes), size };
  }
}

/** It takes one step, which `frameSize` bounds, so that neither a program nor a shutdown finds it half done. */
function write(files: FileSystem, path: string, bytes: Uint8Array, append: boolean): void {
  const place = files.at(path);
  const { quota } = place.mount;
  const old = place.stat();
  const size = bytes.length + (append && old ? old.size : 0);
  // What does not fit must be refused before the old contents are lost.
  quota?.require(quota.costOf(size) - (old ? quota.costOf(old.size) : 0));
  place.withFile(append ? "a" : "w", (file) => file.write(file.size, toLatin1(bytes)));
}
