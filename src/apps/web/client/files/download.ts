import type { Remote } from "../computers/remote.js";
import { element } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { withProgress } from "../ui/toast.js";
import { displayPath, join, nameOf } from "./paths.js";

/** The browser has long started the download by then. */
const LINK_LIFE_MS = 60_000;

function save(name: string, bytes: Uint8Array<ArrayBuffer>): void {
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_LIFE_MS);
}

export async function download(remote: Remote, path: string): Promise<void> {
  save(displayPath(nameOf(path)), await remote.disk.read(path));
}

/** All that a folder holds. As in a zip file, the path of a folder ends in a slash. */
async function pathsIn(remote: Remote, folder: string): Promise<string[]> {
  const paths: string[] = [];
  for (const { name, isDirectory } of (await remote.disk.list(folder)).entries) {
    const path = join(folder, name);
    if (!isDirectory) paths.push(path);
    else if (path !== "rom") paths.push(`${path}/`, ...(await pathsIn(remote, path)));
  }
  return paths;
}

/** Saves it as a zip file. The root comes without the ROM. */
export async function downloadFolder(remote: Remote, folder: string): Promise<void> {
  const [{ zipSync }, paths] = await Promise.all([import("fflate"), pathsIn(remote, folder)]);
  const name = displayPath(nameOf(folder)) || `computer-${remote.info.id}`;
  const entries: Record<string, Uint8Array> = { [`${name}/`]: new Uint8Array() };
  await withProgress(`Downloading ${count(paths.length, "file")}`, paths.length, async (advance) => {
    for (const path of paths) {
      const inside = displayPath(path.slice(join(folder, "").length));
      entries[`${name}/${inside}`] = path.endsWith("/") ? new Uint8Array() : await remote.disk.read(path);
      advance(1);
    }
  });
  save(`${name}.zip`, zipSync(entries) as Uint8Array<ArrayBuffer>);
}
