/** A match's plan as plain data, which can go to another process, and the files that it names. */
import { readFileSync, realpathSync, statSync } from "node:fs";
import { join, sep } from "node:path";
import type { Entrant, Folder, MatchPlan, ScriptFile } from "../../arena/index.js";
import { messageOf } from "../../base/errors.js";
import { decodeText } from "../../base/text.js";
import { LuaError } from "../../sandbox/index.js";

/** A folder on the disk, or files by their paths. */
export type Place = string | Readonly<Record<string, string>>;

export interface PortableEntrant extends Omit<Entrant, "folder"> {
  /** Where its `require` looks. */
  readonly place?: Place;
}

export interface PortablePlan extends Omit<MatchPlan, "entrants" | "findScript"> {
  readonly entrants: readonly PortableEntrant[];
  /** Where the level's generator and its bots are looked for. */
  readonly places: readonly Place[];
}

/** Compiling costs fuel by the byte, so a script that was saved with other line ends would play another match. */
export const sourceIn = (bytes: Uint8Array, name: string): Uint8Array =>
  Buffer.from(decodeText(bytes, name).replaceAll("\r\n", "\n"));

/** The file, unless it is missing or a link leads out of the folder. */
function findOnDisk(folder: string, path: string): string | undefined {
  try {
    const file = realpathSync(join(folder, path));
    return file.startsWith(join(realpathSync(folder), sep)) && statSync(file).isFile() ? file : undefined;
  } catch {
    return undefined;
  }
}

export function folderAt(place: Place, largest: number): Folder {
  if (typeof place !== "string") return (path) => (Object.hasOwn(place, path) ? Buffer.from(place[path]) : undefined);
  return (path) => {
    const file = findOnDisk(place, path);
    if (file === undefined) return undefined;
    if (statSync(file).size > largest) throw new LuaError(`${path} is larger than ${largest} bytes (limit: botSize)`);
    try {
      return sourceIn(readFileSync(file), path);
    } catch (error) {
      throw new LuaError((error as NodeJS.ErrnoException).code ? `${path} cannot be read` : messageOf(error));
    }
  };
}

export function openPlan({ entrants, places, ...rules }: PortablePlan): MatchPlan {
  const open = (place: Place): Folder => folderAt(place, rules.limits.botSize);
  /** A level may be a stranger's, so only the last part of a script's name counts, and only a script is read. */
  const findScript = (name: string, extension: string): ScriptFile | undefined => {
    const last = name.replace(/^.*[\\/]/, "");
    const files = last.endsWith(extension) || last.endsWith(".lua") ? [last] : [last + extension, `${last}.lua`];
    for (const folder of places.map(open)) {
      for (const file of files) {
        const source = folder(file);
        if (source) return { file, source, folder };
      }
    }
    return undefined;
  };
  return {
    ...rules,
    entrants: entrants.map(({ place, ...entrant }) => ({
      ...entrant,
      folder: place === undefined ? undefined : open(place),
    })),
    findScript,
  };
}
