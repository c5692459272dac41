/** CraftOS-PC's `mounter`, for local computers. It reaches only the folders that the user allowed. */

import { overLimit } from "../src/base/settings/index.js";
import { type HostFolders, type Mount, unlessRefused } from "../src/computer/fs/index.js";
import { CALL_FUEL } from "../src/computer/fs/jobs.js";
import type { Mounted } from "../src/computer/fs/place.js";
import { Quota } from "../src/computer/fs/quota.js";
import type { Addon, Computer } from "../src/computer/index.js";
import { arg, decodeUtf8, defineApi, encodeUtf8, LuaError, spendFuel, values } from "../src/lua/index.js";
import { fileFunction, orRefusal } from "./file-handle.js";

interface Mounter {
  readonly computer: Computer;
  readonly folders: HostFolders;
  /** All that a script mounts shares one quota, or mounting again would give it more space. */
  readonly quota: Quota;
  readonly made: WeakSet<Mount>;
}

function mountedAt({ computer: { fileSystem } }: Mounter, path: string): Mounted | undefined {
  const place = fileSystem.at(path);
  return place.local === "" ? place.mounted : undefined;
}

const isFolder = (mounted: Mounted): mounted is Mounted & { mount: { folder: string } } =>
  mounted.location !== "" && mounted.mount.folder !== undefined;

interface SavedMount {
  readonly path: string;
  readonly folder: string;
  readonly readOnly: boolean;
}

function mountFolder(
  { computer: { fileSystem }, folders, quota, made }: Mounter,
  { path, folder, readOnly }: SavedMount,
): true {
  const mount = folders.mount(folder, readOnly ? undefined : quota);
  made.add(mount);
  fileSystem.mount(path, mount, fileSystem.clean(path));
  return true;
}

const saveMounts = ({ computer, made }: Mounter): SavedMount[] =>
  computer.fileSystem.mounts
    .filter(isFolder)
    .filter(({ mount }) => made.has(mount))
    .map(({ location, mount }) => ({ path: location, folder: mount.folder, readOnly: mount.quota === undefined }));

/** A folder that has gone, or is no longer allowed, stays unmounted. */
function remount(self: Mounter, mounts: readonly SavedMount[]): void {
  for (const saved of mounts) {
    unlessRefused(() => !mountedAt(self, saved.path) && self.folders.allowed(saved.folder) && mountFolder(self, saved));
  }
}

export const mounterApi = defineApi<Mounter>("mounter", {
  "mount(path, hostPath, readOnly)":
    "Mounts a folder of the host, read-only unless `readOnly` is false. Returns true, or false and the reason.",
  mount: fileFunction([arg.string, arg.string, arg.optional(arg.boolean)], (self, path, hostPath, readOnly = true) => {
    const { fileSystem, settings } = self.computer;
    spendFuel(100 * CALL_FUEL);
    if (mountedAt(self, path)) return values(false, "Something is already mounted there");
    if (fileSystem.mounts.length >= settings.mounts) throw new LuaError(overLimit("Too many mounts", "mounts"));
    const folder = hostPath.length > settings.pathLength ? undefined : self.folders.allowed(decodeUtf8(hostPath));
    if (folder === undefined) return values(false, "Folder not permitted (allow it with --allow-folder)");
    return orRefusal(
      () => mountFolder(self, { path, folder, readOnly }),
      (message) => values(false, encodeUtf8(message)),
    );
  }),

  "unmount(path)": "Removes the folder that is mounted at a path, and returns whether there was one.",
  unmount: fileFunction([arg.string], (self, path) => {
    const mounted = mountedAt(self, path);
    if (!mounted || !isFolder(mounted)) return false;
    self.computer.fileSystem.unmount(mounted.location);
    return true;
  }),

  "list()": "A table from each mounted path to a list that holds its folder.",
  list: fileFunction([], ({ computer }) => {
    const folders = computer.fileSystem.mounts.filter(isFolder);
    return new Map(folders.map(({ location, mount }) => [location, [encodeUtf8(mount.folder)]]));
  }),

  "isReadOnly(path)": "Whether what is mounted at a path is read-only.",
  isReadOnly: fileFunction([arg.string], (self, path) => {
    const mounted = mountedAt(self, path);
    if (!mounted) throw new LuaError(`${path}: Not mounted`);
    return mounted.mount.quota === undefined;
  }),
});

/** Gives one computer `mounter`, for the folders that are allowed. */
export function mounterAddon(folders: HostFolders): Addon {
  let self: Mounter;
  return {
    start(computer) {
      const { diskSpace, minimumFileSize } = computer.settings;
      self ??= { computer, folders, quota: new Quota({ capacity: diskSpace, minimumFileSize }), made: new WeakSet() };
      return { mounter: mounterApi.bind(self) };
    },
    state: { name: "mounter", save: () => saveMounts(self), restore: (saved: SavedMount[]) => remount(self, saved) },
  };
}
