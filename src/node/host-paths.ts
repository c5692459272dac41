/** Which of the host's paths a script may reach. */
import { lstatSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { FileSystemError } from "../computer/fs/errors.js";

/** What is kept beside a world while it is open, and beside a checkpoint while it is written. */
const COMPANION = /(-wal|-shm|-journal|\.lock|\.[0-9a-f]{8}\.tmp)$/;

const withheld = new Set<string>();
/** The folders and links that lead to what is withheld. Moving one would let a script put its own file there. */
const approaches = new Set<string>();

/** Some file systems take several spellings for one name. */
const folded = (path: string): string => path.normalize().toUpperCase().toLowerCase();

/** The real path of a folder that a user named, or an error that says what is wrong with it. */
export function realFolder(folder: string): string {
  const stats = statSync(folder, { throwIfNoEntry: false });
  if (!stats) throw new FileSystemError(`The folder ${folder} does not exist`);
  if (!stats.isDirectory()) throw new FileSystemError(`${folder} is not a folder`);
  return realpathSync.native(folder);
}

/** The real path of something on the host, which need not exist yet, if it lies in one of the allowed folders. */
export function allowedPath(path: string, allowed: readonly string[]): string | undefined {
  const real = realPathOf(resolve(path));
  return real !== undefined && allowed.some((folder) => isInFolder(realFolder(folder), real)) ? real : undefined;
}

/** Whether one real path of the host is another or lies inside it. */
export const isInFolder = (folder: string, path: string): boolean =>
  path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);

export const isFolder = (path: string): boolean => statSync(path, { throwIfNoEntry: false })?.isDirectory() === true;

/** The path, with forward slashes, at which something that exists lies in a folder, if it does. */
export function pathIn(folder: string, file: string): string | undefined {
  const inside = relative(realpathSync(folder), realpathSync(file));
  return isAbsolute(inside) || inside.split(sep)[0] === ".." ? undefined : inside.split(sep).join("/");
}

/**
 * Hides a world or checkpoint, which need not exist yet, from every folder that this process mounts. A script that
 * could write one could forge a snapshot, and one that could read it would have the key that seals bytecode.
 */
export function withhold(file: string): void {
  const named = resolve(file);
  for (const path of [named, realPathOf(named) ?? named]) {
    withheld.add(folded(entryOf(path)));
    for (let above = dirname(path); above !== dirname(above); above = dirname(above)) {
      approaches.add(folded(entryOf(above)));
    }
  }
}

export function isWithheld(place: string): boolean {
  if (withheld.size === 0) return false;
  const path = folded(place);
  return withheld.has(path) || withheld.has(path.replace(COMPANION, ""));
}

export const leadsToWithheld = (place: string): boolean => approaches.has(folded(place));

/** Where an entry itself is, even if it is a link. */
const entryOf = (path: string): string => join(realPathOf(dirname(path)) ?? dirname(path), basename(path));

function realPathOf(path: string): string | undefined {
  try {
    if (lstatSync(path, { throwIfNoEntry: false })) return realpathSync.native(path);
    const parent = dirname(path) === path ? undefined : realPathOf(dirname(path));
    return parent && join(parent, basename(path));
  } catch {
    return undefined;
  }
}
