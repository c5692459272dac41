import { naming } from "./errors.js";
import { STEP_BYTES } from "./jobs.js";
import type { Mount, MountFile } from "./mount.js";
import { joinPath } from "./paths.js";
import { Place } from "./place.js";

export interface CopyOptions {
  readonly rename?: ((name: string) => string) | undefined;
  /** Told of each directory of the source, with the names that will be copied from it. */
  readonly visit?: (path: string, names: readonly string[]) => void;
}

const placeOn = (mount: Mount, path: string): Place => new Place({ mount, location: "", label: "" }, path);

/** Copies everything on one mount to another, over any files of the same names, in one go. Answers how many files. */
export function copyMount(source: Mount, target: Mount, { rename = (name) => name, visit }: CopyOptions): number {
  let files = 0;
  const pending = [{ from: placeOn(source, ""), to: placeOn(target, "") }];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const { from, to } = next;
    if (!from.stat()?.isDirectory) {
      copyFile(from, to);
      files++;
      continue;
    }
    to.makeDirectory();
    // A link to a directory may lead in a circle, and what it leads to is copied under its own name anyway.
    const names = from.list().filter((name) => {
      const entry = source.stat(joinPath(from.path, name));
      return !(entry?.isLink && entry.isDirectory);
    });
    visit?.(from.path, names);
    for (const name of names) {
      pending.push({
        from: placeOn(source, joinPath(from.path, name)),
        to: placeOn(target, joinPath(to.path, rename(name))),
      });
    }
  }
  return files;
}

function copyFile(from: Place, to: Place): void {
  const copy = (input: MountFile, output: MountFile) => {
    for (let offset = 0; offset < input.size; offset += STEP_BYTES)
      output.write(offset, input.read(offset, STEP_BYTES));
  };
  from.withFile("r", (input) => to.withFile("w", (output) => naming(to.path, () => copy(input, output))));
}
