/** The handles that `fs.open` gives, and the pieces of them that `fs` and `http` share. */
import { FileSystemError } from "../src/computer/fs/errors.js";
import { type FileOwner, Handle, MeasureLineJob, ReadJob, WriteJob } from "../src/computer/fs/handle.js";
import { CALL_FUEL, fuelForBytes, type Job } from "../src/computer/fs/jobs.js";
import type { MountFile } from "../src/computer/fs/mount.js";
import { StringFile } from "../src/computer/fs/mounts/string-file.js";
import type { OpenMode } from "../src/computer/fs/place.js";
import {
  type Api,
  arg,
  asDelay,
  defineApi,
  defineSavedFields,
  type HostResult,
  type HostStep,
  type HostValue,
  hostStep,
  LuaError,
  luaMethod,
  type Members,
  pauseThen,
  reserveMemory,
  spendFuel,
  values,
} from "../src/lua/index.js";

export interface FileHandle {
  readonly handle: Handle;
  /** Whether single bytes are read and written as numbers. */
  readonly binary: boolean;
}

class HeldBytes implements FileOwner {
  constructor(public file: MountFile | undefined) {}

  close(): void {
    this.file = undefined;
  }
}

defineSavedFields("http.Body", HeldBytes);

/** Reads bytes that are on no disk, and lets go of them when it is closed. */
export const handleOnBytes = (bytes: string): Handle => new Handle(new HeldBytes(new StringFile(bytes)), "r");

function raise(error: unknown): never {
  throw error instanceof FileSystemError ? new LuaError(error.message) : error;
}

function raisingRefusals<Args extends unknown[], Result>(body: (...args: Args) => Result): (...args: Args) => Result {
  return (...args) => {
    try {
      return body(...args);
    } catch (error) {
      return raise(error);
    }
  };
}

/** Declares a function that raises the file system's refusals as Lua errors. */
export const fileFunction: typeof luaMethod = (params, body) =>
  luaMethod(params, raisingRefusals(body as (...args: unknown[]) => never));

export function orRefusal(attempt: () => HostResult, refused: (message: string) => HostResult): HostResult {
  try {
    return attempt();
  } catch (error) {
    if (!(error instanceof FileSystemError)) throw error;
    spendFuel(CALL_FUEL);
    return refused(error.message);
  }
}

/** A function that may give way to other computers, by returning `pauseThen(step, state)`. */
export function fileStep<State>(name: string, run: (state: State) => HostResult): HostStep<State> {
  return hostStep(name, raisingRefusals(run));
}

/** Holds the computer back until its change is safe. A snapshot that is taken meanwhile has the change with it. */
export const untilConfirmed = (confirmation: Promise<void> | undefined): HostResult =>
  confirmation && asDelay(confirmation.catch(raise));

/** Does the next step of a job, and answers whether that was the last. */
export function advance(job: Job<unknown>): boolean {
  if (!job.done) spendFuel(job.step());
  return job.done;
}

const jobStep = fileStep("fs.job", runJob);

/** Does a job in the calling computer's own time, and returns its result. */
function runJob(job: Job<HostValue> | Job): HostResult {
  return advance(job) ? job.result : pauseThen(jobStep, job);
}

function read(handle: Handle, length: number, skip = 0): HostResult {
  reserveMemory(length);
  return runJob(new ReadJob(handle, length, skip));
}

interface LineRead {
  readonly handle: Handle;
  readonly measure: MeasureLineJob;
  readonly withEnding: boolean;
}

const lineStep = fileStep("fs.line", readLine);

function readLine(state: LineRead): HostResult {
  const { handle, measure, withEnding } = state;
  if (!advance(measure)) return pauseThen(lineStep, state);
  if (measure.result === 0) return undefined;
  const skip = withEnding ? 0 : measure.ending;
  return read(handle, measure.result - skip, skip);
}

const closing: Members<FileHandle> = {
  "close()": "Saves what was written and closes the file. Using the handle afterwards is an error.",
  close: fileFunction([], ({ handle }) => {
    spendFuel(4 * CALL_FUEL);
    handle.close();
    return untilConfirmed(handle.owner.confirm?.());
  }),
};

const seeking: Members<FileHandle> = {
  "seek(whence, offset): integer?, string?":
    "Moves by `offset` from the start ('set'), here ('cur') or the end ('end'), and returns the new position.",
  seek: fileFunction(
    [arg.optional(arg.string), arg.optional(arg.integer)],
    ({ handle }, whence = "cur", offset = 0) => {
      const { size } = handle.file;
      const origin = whence === "set" ? 0 : whence === "cur" ? handle.position : whence === "end" ? size : undefined;
      if (origin === undefined)
        throw new LuaError(`bad argument #1 to 'seek' (invalid option '${whence.slice(0, 256)}')`);
      if (origin + offset < 0) return values(null, "Position is negative");
      spendFuel(fuelForBytes(0));
      handle.position = Math.min(origin + offset, Number.MAX_SAFE_INTEGER);
      return handle.position;
    },
  ),
};

export const reading: Members<FileHandle> = {
  ...closing,
  ...seeking,

  "read(count)":
    "Reads up to `count` bytes, or nothing at the end. Without a count, a binary handle gives a byte as a number.",
  read: fileFunction([arg.optional(arg.integer)], ({ handle, binary }, count) => {
    const { remaining } = handle;
    if (count !== undefined && count < 0) throw new LuaError("Cannot read a negative number of bytes");
    spendFuel(fuelForBytes(0));
    if (remaining === 0) return undefined;
    if (count !== undefined) return read(handle, Math.min(count, remaining));
    return binary ? handle.read(1).charCodeAt(0) : handle.read(1);
  }),

  "readAll(): string": "Reads the rest of the file.",
  readAll: fileFunction([], ({ handle }) => read(handle, handle.remaining)),

  "readLine(withEnding): string?":
    "Reads a line, or nothing at the end. Its LF or CRLF is dropped unless `withEnding` is true.",
  readLine: fileFunction([arg.optional(arg.boolean)], ({ handle }, withEnding = false) =>
    readLine({ handle, measure: new MeasureLineJob(handle), withEnding }),
  ),
};

const appending: Members<FileHandle> = {
  ...closing,

  "write(value)": "Writes a value as text. A binary handle writes a number as one byte.",
  write: fileFunction([arg.raw], ({ handle, binary }, value) => {
    const isByte = binary && typeof value === "number";
    return runJob(new WriteJob(handle, isByte ? String.fromCharCode(value & 0xff) : arg.text.check(value, 1, [])));
  }),

  "writeLine(text)": "Writes a value as text, then a line feed.",
  writeLine: fileFunction([arg.text], ({ handle }, text) => {
    reserveMemory(text.length);
    return runJob(new WriteJob(handle, `${text}\n`));
  }),

  "flush()": "Saves what was written, so that it survives even if the host is killed.",
  flush: fileFunction([], ({ handle }) => {
    spendFuel(4 * CALL_FUEL);
    handle.file.flush();
    return untilConfirmed(handle.owner.confirm?.());
  }),
};

const updateHandle = defineApi("fs.UpdateHandle", { ...reading, ...appending });

export const HANDLE_APIS: Readonly<Record<OpenMode, Api<FileHandle>>> = {
  r: defineApi("fs.ReadHandle", reading),
  w: defineApi("fs.WriteHandle", { ...appending, ...seeking }),
  a: defineApi("fs.AppendHandle", appending),
  "r+": updateHandle,
  "w+": updateHandle,
};
