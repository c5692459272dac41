/** The `fs` API. The ROM adds `complete` and `isDriveRoot`. */
import { NO_SUCH_FILE } from "../src/computer/fs/errors.js";
import type { FileSystem } from "../src/computer/fs/file-system.js";
import { CALL_FUEL, DeleteJob, type FindJob, type Job, NAME_FUEL } from "../src/computer/fs/jobs.js";
import type { Entry } from "../src/computer/fs/mount.js";
import { OPEN_FILE_BYTES } from "../src/computer/fs/open-file.js";
import { joinPath, nameOf, parentOf } from "../src/computer/fs/paths.js";
import { OPEN_MODES } from "../src/computer/fs/place.js";
import {
  advise,
  arg,
  defineApi,
  type HostResult,
  LuaError,
  type Param,
  pauseThen,
  reserveMemory,
  spendFuel,
  values,
} from "../src/lua/index.js";
import { refined } from "./checks.js";
import { advance, fileFunction, fileStep, HANDLE_APIS, orRefusal, untilConfirmed } from "./file-handle.js";

/** A string that costs fuel by its length. Past this one it is refused unread, whatever the settings. */
const LONGEST_PATH = 32_768;

const charged = (fuel: number, fuelPerByte: number): Param<string> =>
  refined(arg.string, (text) => {
    spendFuel(fuel + fuelPerByte * Math.min(text.length, LONGEST_PATH));
    return text;
  });

/** A path that is looked up, and one that is only taken apart. */
const PATH = charged(CALL_FUEL, 20);
export const TEXT = charged(20, 4);

function existing(files: FileSystem, path: string): Entry {
  const place = files.at(path);
  const entry = files.entryAt(place);
  if (!entry) throw place.refusal(NO_SUCH_FILE);
  return entry;
}

interface Change {
  readonly files: FileSystem;
  readonly job: Job;
}

const changeStep = fileStep("fs.change", change);

function change(state: Change): HostResult {
  if (!advance(state.job)) return pauseThen(changeStep, state);
  const confirmation = state.files.confirm();
  // Deleting is how room is made, so it must not fail for the want of it.
  return untilConfirmed(state.job instanceof DeleteJob ? confirmation?.catch(() => {}) : confirmation);
}

interface Search {
  readonly job: FindJob;
  reserved: number;
}

const findStep = fileStep("fs.find", find);

function find(search: Search): HostResult {
  const { job } = search;
  // The census cannot see the matches until they are returned, so room for them all is asked for as they double.
  if (job.resultBytes > 2 * search.reserved) {
    reserveMemory(job.resultBytes);
    search.reserved = job.resultBytes;
  }
  return advance(job) ? job.result : pauseThen(findStep, search);
}

export const fsApi = defineApi<FileSystem>("fs", {
  "list(path): string[]": "The sorted names in a directory.",
  list: fileFunction([PATH], (files, path) => {
    const names = files.list(path);
    spendFuel(names.length * NAME_FUEL);
    return names;
  }),

  "combine(path, ...): string": "Joins parts into one clean path.",
  combine: fileFunction([TEXT, arg.rest(TEXT)], (files, first, rest) => {
    let path = first;
    for (const part of rest) if (part !== "" && path.length <= files.limits.pathLength) path = `${path}/${part}`;
    return files.clean(path, true);
  }),

  "getName(path): string": "The last name in a path, or 'root'.",
  getName: fileFunction([TEXT], (files, path) => nameOf(files.clean(path, true)) || "root"),

  "getDir(path): string": "The directory that a path is in.",
  getDir: fileFunction([TEXT], (files, path) => {
    const clean = files.clean(path, true);
    return clean === "" || nameOf(clean) === ".." ? joinPath(clean, "..") : parentOf(clean);
  }),

  "getSize(path): integer": "The bytes in a file; 0 for a directory.",
  getSize: fileFunction([PATH], (files, path) => existing(files, path).size),

  "exists(path): boolean": "Whether anything is at a path.",
  exists: fileFunction([PATH], (files, path) => files.exists(path)),

  "isDir(path): boolean": "Whether a directory is at a path.",
  isDir: fileFunction([PATH], (files, path) => files.stat(path)?.isDirectory === true),

  "isReadOnly(path): boolean": "Whether a path cannot be written to.",
  isReadOnly: fileFunction([PATH], (files, path) =>
    orRefusal(
      () => files.at(path).isReadOnly(),
      () => false,
    ),
  ),

  "makeDir(path)": "Makes a directory, and any missing parents.",
  makeDir: fileFunction([PATH], (files, path) => {
    files.makeDirectory(path);
    return untilConfirmed(files.confirm());
  }),

  "move(from, to)": "Moves a file or directory to a path that is free, making any missing parents.",
  move: fileFunction([PATH, PATH], (files, from, to) => change({ files, job: files.moving(from, to) })),

  "copy(from, to)": "Copies a file or directory to a path that is free, making any missing parents.",
  copy: fileFunction([PATH, PATH], (files, from, to) => change({ files, job: files.copying(from, to) })),

  "delete(path)": "Deletes a file, or a directory with all that is in it. A path that does not exist is no error.",
  delete: fileFunction([PATH], (files, path) => change({ files, job: files.deleting(path) })),

  "find(pattern): string[]":
    "The paths that match a pattern, in which `*` is any run of characters in a name and `?` is any one.",
  find: fileFunction([PATH], (files, pattern) => find({ job: files.finding(pattern), reserved: 0 })),

  "open(path, mode): fs.UpdateHandle?, string?":
    "Opens a file to read ('r'), write ('w'), append ('a'), update ('r+') or write and read back ('w+'). A final " +
    "'b' makes single bytes numbers. Returns a handle, or nil and the reason.",
  open: fileFunction([PATH, arg.string], (files, path, modeText) => {
    const mode = OPEN_MODES.find((name) => modeText === name || modeText === `${name}b`);
    if (!mode) throw new LuaError("Unsupported mode");
    reserveMemory(OPEN_FILE_BYTES);
    return orRefusal(
      () => HANDLE_APIS[mode].bind({ handle: files.open(path, mode), binary: modeText !== mode }),
      (message) => values(null, advise(message)),
    );
  }),

  "getDrive(path): string?":
    "The name of the drive that a path is on, such as 'hdd' or 'rom'; nothing if the path does not exist.",
  getDrive: fileFunction([PATH], (files, path) => {
    const place = files.at(path);
    return files.entryAt(place) && place.mounted.label;
  }),

  'getFreeSpace(path): integer|"unlimited"': "The bytes that can still be written to the drive that a path is on.",
  getFreeSpace: fileFunction([PATH], (files, path) => files.at(path).mount.quota?.free ?? 0),

  "getCapacity(path): integer?": "The size of the drive that a path is on; nil if it is read-only.",
  getCapacity: fileFunction([PATH], (files, path) => files.at(path).mount.quota?.capacity ?? null),

  "attributes(path): table":
    "A table of `size`, `isDir`, `isReadOnly`, and `created` and `modified` in milliseconds since 1970.",
  attributes: fileFunction([PATH], (files, path) => {
    const { size, isDirectory, created, modified } = existing(files, path);
    const isReadOnly = files.at(path).isReadOnly();
    return { size, isDir: isDirectory, isReadOnly, created, modified, modification: modified };
  }),
});
