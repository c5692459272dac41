import { decodeUtf8 } from "../../base/bytes.js";
import { UsageError } from "../../base/errors.js";
import type { Mount, Space } from "./mount.js";
import type { Quota } from "./quota.js";

/** Of a speaker's audio. */
export const SAMPLE_RATE = 48_000;

const LONGEST_PATH = 4096;

/** The host's own files, where it has any. Paths are the host's, as Unicode text. */
export interface HostFolders {
  /** It is read-only unless it is given space. */
  mount(folder: string, space?: Space | Quota): Mount;
  /** The real path, if a script may name this one. */
  allowed(path: string): string | undefined;
  /** The name of a file, without its extension; or nothing, if the path is not a file's. */
  titleOf(path: string): string | undefined;
  /** Saves a page under the next free number. It never replaces a file. */
  savePage(folder: string, title: string, text: string): void;
  /**
   * Mixes samples in at an offset of a WAV file that has `saved` samples so far, and answers how many it then has. With
   * none saved, the file starts afresh. It is valid after every call.
   */
  mixAudio(file: string, saved: number, offset: number, samples: Int8Array): number;
}

function refuse(): never {
  throw new UsageError("There are no folders here: only Node has them.");
}

export const NO_FOLDERS: HostFolders = {
  mount: refuse,
  allowed: () => undefined,
  titleOf: refuse,
  savePage: refuse,
  mixAudio: refuse,
};

/** The real path of one that a script gave as bytes. Throws `UsageError` if it may not use it. */
export function allowFolder(folders: HostFolders, path: string): string {
  const real = path.length <= LONGEST_PATH && folders.allowed(decodeUtf8(path));
  if (!real) throw new UsageError("That path is not in an allowed folder. Start Moonrack with --allow-folder DIR.");
  return real;
}
