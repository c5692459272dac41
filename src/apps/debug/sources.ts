/** Between the editor's names for files and the chunks that run. */
import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, resolve } from "node:path";
import type { DebugProtocol } from "@vscode/debugprotocol";
import { decodeUtf8 } from "../../base/bytes.js";
import { UsageError } from "../../base/errors.js";
import type { Origin } from "./course.js";

/** A computer's disk ignores letter case. */
export const keyOfFile = (path: string): string =>
  (existsSync(path) ? realpathSync(path) : resolve(path)).toLowerCase();

export function originOfFile(path: string): Origin {
  const read = (): string | undefined => (existsSync(path) ? readFileSync(path, "latin1") : undefined);
  return { key: keyOfFile(path), name: basename(path), path, read };
}

/** The last part of a path or of a chunk's name. */
export const fileNameOf = (name: string): string =>
  name
    .replace(/^[@=]/, "")
    .replace(/^.*[/\\]/s, "")
    .toLowerCase();

export class Sources {
  /** For an editor on another machine: its paths, by their last parts. */
  private readonly remotePaths = new Map<string, string>();
  /** Those that the editor has to ask for, because no file has them. Each one's reference is its place, from 1. */
  private readonly given: Origin[] = [];

  /** @param isConfined Whether the editor's user is a stranger, who must learn nothing of the host's files. */
  constructor(private readonly isConfined: boolean) {}

  describe(origin: Origin, isOwn: boolean): DebugProtocol.Source {
    const { key, name, path } = origin;
    if (path !== undefined && existsSync(path)) return { name: basename(path), path };
    if (this.remotePaths.has(key)) return { name: basename(name), path: this.remotePaths.get(key) };
    const known = this.given.findIndex((other) => other.key === key);
    const index = known < 0 ? this.given.length : known;
    this.given[index] = origin;
    const presentationHint = isOwn ? "normal" : "deemphasize";
    return { name: basename(name), path: path ?? name, sourceReference: index + 1, presentationHint };
  }

  /** What the editor means. A file of the host need not have been run yet. */
  originOf({ sourceReference, path }: DebugProtocol.Source): Origin {
    const given = this.given[(sourceReference ?? 0) - 1];
    if (given) return given;
    if (path === undefined) throw new UsageError("That source is not known.");
    if (this.isConfined) {
      const key = fileNameOf(path);
      this.remotePaths.set(key, path);
      return { key, name: key, read: () => undefined };
    }
    return originOfFile(path);
  }

  textOf(source: DebugProtocol.Source): string {
    const { name, read } = this.originOf(source);
    const bytes = read();
    if (bytes === undefined) throw new UsageError(`The text of ${name} is not to be had.`);
    return decodeUtf8(bytes);
  }
}
