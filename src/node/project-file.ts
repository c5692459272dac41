import { lstatSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { UsageError } from "../base/errors.js";
import { parseJson } from "../base/json.js";
import { decodeText } from "../base/text.js";
import { Mistake, PROJECT_FILE } from "../site/mistakes.js";
import type { Project } from "../site/spec.js";
import { allowedPath, isFolder } from "./host-paths.js";

const LARGEST_FILE_BYTES = 256 * 1024;

/** The project that a folder describes, if it has a project file. */
export async function readProject(folder: string): Promise<Project | undefined> {
  const named = join(folder, PROJECT_FILE);
  if (!lstatSync(named, { throwIfNoEntry: false })) return undefined;
  const file = allowedPath(named, [folder]);
  if (!file || !statSync(file).isFile()) throw new UsageError(`${named} must be an ordinary file inside its folder.`);
  if (statSync(file).size > LARGEST_FILE_BYTES) {
    throw new UsageError(`${named} is larger than ${LARGEST_FILE_BYTES} bytes. Use "to" to fill boxes of blocks.`);
  }
  const { checkProject } = await import("../site/check.js");
  return checkProject(parseJson(decodeText(readFileSync(file), PROJECT_FILE), PROJECT_FILE), (key, path, isDisk) => {
    const real = allowedPath(resolve(folder, path), [folder]);
    if (real === undefined) throw new Mistake(key, "leads outside the project. Use a path inside its folder.");
    if (isDisk && !isFolder(real)) {
      throw new Mistake(
        key,
        `is ${JSON.stringify(path)}, but the project has no such folder. Create it, or mend the name.`,
      );
    }
    return real;
  });
}
