import { fromLatin1 } from "./bytes.js";
import type { PackageFiles } from "./package-files.js";

/** The files that a bundle carries: the bytes of each, by its path. */
export function embeddedFiles(files: Readonly<Record<string, string>>): PackageFiles {
  return {
    read: (path) => (Object.hasOwn(files, path) ? fromLatin1(files[path]) : undefined),
    list(path) {
      const inside = Object.keys(files).filter((file) => file.startsWith(`${path}/`));
      return inside.length > 0
        ? [...new Set(inside.map((file) => file.slice(path.length + 1).split("/")[0]))]
        : undefined;
    },
  };
}
