/** The folders that a page carries. Each is copied into the store, so that programs can write to it. */
import { fromLatin1, toHex } from "../../base/bytes.js";
import { sha256 } from "../../base/codecs.js";
import { FileSystem, finish, type HostFolders, type Mount, NO_FOLDERS } from "../../computer/fs/index.js";
import type { MemoryStore } from "../../site/index.js";
import type { PageContents } from "./page-contents.js";

/** The record that has the hash of each file as the page last brought it. */
const recordOf = (folder: string): string => `page/1/${folder}`;

function mountOf(store: MemoryStore, { settings }: PageContents, folder: string): Mount {
  return store.mount(`folder/${folder}`, { capacity: settings.diskSpace, minimumFileSize: settings.minimumFileSize });
}

/** What printers and speakers would write to the host's files is dropped. */
export const pageFolders = (store: MemoryStore, contents: PageContents): HostFolders => ({
  ...NO_FOLDERS,
  mount: (folder) => mountOf(store, contents, folder),
  titleOf: (path) => (Object.hasOwn(contents.discs, path) ? contents.discs[path] : undefined),
  savePage() {},
  mixAudio: () => 0,
});

/**
 * Writes the files that the page's author has added or changed since the store last saw the page, and deletes those
 * that the author has. The visitor's own stay. Answers whether there were any.
 */
export function installFolders(store: MemoryStore, contents: PageContents): boolean {
  let isChanged = false;
  for (const [name, folder] of Object.entries(contents.folders)) {
    const files = new FileSystem(mountOf(store, contents, name), contents.settings);
    const before = new Map(store.records.get(recordOf(name)) as [string, string][] | undefined);
    const after = new Map(Object.entries(folder).map(([path, bytes]) => [path, hashOf(bytes)]));
    const gone = [...before].filter(([path, hash]) => hash !== after.get(path) && hash !== DIRECTORY);
    const added = [...after].filter(([path, hash]) => hash !== before.get(path));
    for (const [path] of gone) if (files.stat(path)?.isDirectory === false) finish(files.deleting(path));
    for (const [path] of added) {
      const bytes = folder[path];
      if (files.stat(path)?.isDirectory === (bytes !== null)) finish(files.deleting(path));
      if (bytes === null) files.makeDirectory(path);
      else files.writeFile(path, bytes);
    }
    store.records.set(recordOf(name), [...after]);
    isChanged ||= gone.length + added.length > 0;
  }
  return isChanged;
}

const DIRECTORY = "";

const hashOf = (bytes: string | null): string => (bytes === null ? DIRECTORY : toHex(sha256(fromLatin1(bytes))));
