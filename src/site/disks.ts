/** Makes a computer's file system from its description. */
import { encodeUtf8, toLatin1 } from "../base/bytes.js";
import { UsageError } from "../base/errors.js";
import { FileSystem, MemoryMount, type Mount, type Space } from "../computer/fs/index.js";
import type { Quotas, Site } from "./site.js";
import type { ComputerSpec, MountSpec } from "./spec.js";

function openMount(site: Site, id: number, location: string, { folder, writable }: MountSpec, space: Space): Mount {
  const { folders, store, clock, options } = site;
  const inMemory = (lower?: Mount): Mount =>
    store.disks.overlay?.(id, location, space, lower) ?? new MemoryMount({ ...space, now: () => clock.date() }, lower);
  if (folder === undefined) return location === "" ? store.disks.mount("computer", id, space) : inMemory();
  if (writable === undefined && options.keepsFolders) return inMemory(folders.mount(folder));
  return folders.mount(folder, writable === false ? undefined : space);
}

/** Adds a mount to the files of a computer. */
export function addMount(site: Site, id: number, files: FileSystem, path: string, mount: MountSpec): void {
  const location = files.clean(encodeUtf8(path));
  if (/^(|rom|\.\.(\/.*)?)$/i.test(location)) {
    throw new UsageError(`Cannot mount at "${path}". Choose a new name, such as "data".`);
  }
  const { diskSpace: capacity, minimumFileSize } = site.settings;
  files.mount(location, openMount(site, id, location, mount, { capacity, minimumFileSize }), location);
}

export function makeFileSystem(site: Site, id: number, spec: ComputerSpec, quotas: Quotas | undefined): FileSystem {
  const settings = quotas?.settings ?? site.settings;
  const { "": disk = { folder: spec.folder }, ...others } = spec.mounts ?? {};
  const space = { capacity: settings.diskSpace, minimumFileSize: settings.minimumFileSize, userFree: quotas?.freeDisk };
  const files = new FileSystem(openMount(site, id, "", disk, space), settings);
  for (const [path, mount] of Object.entries(others)) addMount(site, id, files, path, mount);
  for (const [path, contents] of Object.entries(spec.files ?? {})) {
    files.writeFile(encodeUtf8(path), typeof contents === "string" ? encodeUtf8(contents) : toLatin1(contents));
  }
  return files;
}
