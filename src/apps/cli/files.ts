/** Reads and writes the files that are named on a command line, with errors that say what is wrong with them. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { messageOf, UsageError } from "../../base/errors.js";
import { parseJson } from "../../base/json.js";
import { decodeText } from "../../base/text.js";

const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
};

const reasonFor = (error: unknown): string => REASONS[(error as NodeJS.ErrnoException).code ?? ""] ?? messageOf(error);

export function readNamedFile(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    throw new UsageError(`Cannot read ${file}: ${reasonFor(error)}.`);
  }
}

/** Makes its folder too. */
export function writeNamedFile(file: string, contents: string | Uint8Array): void {
  try {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, contents);
  } catch (error) {
    throw new UsageError(`Cannot write ${file}: ${reasonFor(error)}.`);
  }
}

/** An empty file counts as `{}`. */
export function readJsonFile(file: string): unknown {
  const text = decodeText(readNamedFile(file), file);
  return text.trim() === "" ? {} : parseJson(text, file);
}
