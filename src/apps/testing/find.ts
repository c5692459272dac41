import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { UsageError } from "../../base/errors.js";
import { pathIn } from "../../node/host-paths.js";
import { PROJECT_FILE } from "../../site/mistakes.js";

export interface Spec {
  /** As the user would type it. */
  readonly file: string;
  /** The real path of the folder that is its computer's disk, and its own path there. */
  readonly root: string;
  readonly path: string;
}

export const isSpecName = (name: string): boolean => /_spec\.lua[xn]?$/.test(name);

export const isSearched = (name: string): boolean => !name.startsWith(".") && name !== "node_modules";

function specsIn(folder: string): string[] {
  const entries = readdirSync(folder, { withFileTypes: true }).filter(({ name }) => isSearched(name));
  return entries
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      if (entry.isDirectory()) return specsIn(join(folder, entry.name));
      return entry.isFile() && isSpecName(entry.name) ? [join(folder, entry.name)] : [];
    });
}

/** The disk is `chosenRoot` or the current folder. For a path outside that, it is the folder named, or the file's. */
export function findSpecs(paths: readonly string[], chosenRoot: string | undefined): Spec[] {
  for (const path of [...paths, chosenRoot ?? "."]) {
    if (!statSync(path, { throwIfNoEntry: false })) throw new UsageError(`There is no file or folder ${path}.`);
  }
  const usualRoot = realpathSync(chosenRoot ?? ".");
  const specs = paths.flatMap((given) => {
    const isFolder = statSync(given).isDirectory();
    const isInside = pathIn(usualRoot, given) !== undefined;
    if (!isInside && chosenRoot !== undefined) throw new UsageError(`${given} is outside --root ${chosenRoot}.`);
    const root = isInside ? usualRoot : isFolder ? realpathSync(given) : dirname(realpathSync(given));
    return (isFolder ? specsIn(given) : [given]).map((file) => ({ file, root, path: pathIn(root, file) as string }));
  });
  return [...new Map(specs.map((spec) => [join(spec.root, spec.path), spec])).values()];
}

/** The nearest folder above a spec, up to its root, that has a project file. */
export function projectOf({ root, path }: Spec): string | undefined {
  const parts = path.split("/");
  const folders = parts.map((_, depth) => join(root, ...parts.slice(0, depth)));
  return folders.findLast((folder) => existsSync(join(folder, PROJECT_FILE)));
}
