import { createHash } from "node:crypto";
import { lstatSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";

/** A home folder may be used as a disk, and looking at all of one would take minutes. */
const MOST_ENTRIES = 20_000;

/** A world has these files beside it while it is open. */
const OWN_SUFFIXES = ["", "-wal", "-shm", ".lock"];

/**
 * Text that changes when any file in a folder does. What Moonrack keeps at `own` does not count, and nor do hidden
 * folders, such as git's, which change when no file has.
 */
export function fingerprintOf(folder: string | undefined, own: string): string {
  if (folder === undefined) return "";
  const hash = createHash("sha256").update(resolve(folder));
  const ignored = resolve(own);
  const paths = [resolve(folder)];
  for (const path of paths) {
    try {
      const stats = lstatSync(path === paths[0] ? `${path}/` : path);
      if (!stats.isDirectory()) {
        hash.update(`${path}\0${stats.size} ${stats.mtimeMs}\0`);
        continue;
      }
      const names = readdirSync(path, { withFileTypes: true })
        .filter((entry) => !(entry.isDirectory() && entry.name.startsWith(".")))
        .map((entry) => join(path, entry.name))
        .filter((inner) => !OWN_SUFFIXES.some((suffix) => inner === ignored + suffix));
      paths.push(...names.sort().slice(0, MOST_ENTRIES - paths.length));
    } catch {
      // What Moonrack cannot read, a computer cannot read either.
    }
  }
  return hash.digest("hex");
}
