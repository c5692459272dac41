/** Files to and from the user's own machine. */
import type { Remote } from "../computers/remote.js";
import { askToRisk } from "../ui/dialog.js";
import { element } from "../ui/dom.js";
import { count, formatBytes } from "../ui/format.js";
import { toast } from "../ui/toast.js";
import { displayPath, join, nameOf, storedPath } from "./paths.js";

/** A file, or a folder if it has no contents, by its path from where it was dropped. */
export interface Upload {
  readonly path: string;
  readonly contents?: Blob;
}

/** The browser has long started the download by then. */
const LINK_LIFE_MS = 60_000;

export async function download(remote: Remote, path: string): Promise<void> {
  const href = URL.createObjectURL(new Blob([await remote.readFile(path)], { type: "application/octet-stream" }));
  element("a", { href, download: displayPath(nameOf(path)) }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_LIFE_MS);
}

const uploadOf = (file: File): Upload => ({ path: file.name, contents: file });

export function chooseFiles(): Promise<Upload[]> {
  return new Promise((resolve) => {
    const input = element("input", { type: "file", multiple: true });
    input.onchange = input.oncancel = () => resolve([...(input.files ?? [])].map(uploadOf));
    input.click();
  });
}

/** What was dropped, with all that its folders hold. Call it during the event: the browser empties `dropped` after. */
export async function droppedFiles(dropped: DataTransfer): Promise<Upload[]> {
  const lists = [...dropped.items].map((item) => {
    const entry = item.webkitGetAsEntry();
    const file = item.getAsFile();
    return entry ? walk(entry) : file ? [uploadOf(file)] : [];
  });
  return (await Promise.all(lists)).flat();
}

async function walk(entry: FileSystemEntry): Promise<Upload[]> {
  const path = entry.fullPath;
  if (entry.isFile) {
    return [{ path, contents: await new Promise<File>((...settle) => (entry as FileSystemFileEntry).file(...settle)) }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const uploads: Upload[] = [{ path }];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...settle) => reader.readEntries(...settle));
    if (batch.length === 0) return uploads;
    for (const child of batch) uploads.push(...(await walk(child)));
  }
}

/** Asks before it replaces anything, and starts only if everything seems to fit. */
export async function upload(remote: Remote, folder: string, uploads: readonly Upload[]): Promise<void> {
  if (uploads.length === 0) return;
  const targets = uploads.map(({ path, contents }) => ({ path: join(folder, storedPath(path)), contents }));
  const files = targets.filter(({ contents }) => contents);
  const replaced: string[] = [];
  let growth = 0;
  for (const { path, contents } of files) {
    const existing = await remote.request("statFile", { path });
    if (existing) replaced.push(displayPath(path));
    growth += (contents?.size ?? 0) - (existing?.size ?? 0);
  }
  const { free } = await remote.request("listFiles", { path: "" });
  if (growth > free) {
    throw new Error(
      `That needs ${formatBytes(growth)}, and the disk has ${formatBytes(free)} free (limit: diskSpace).`,
    );
  }
  const question = `Replace ${count(replaced.length, "file")}?`;
  if (replaced.length > 0 && !(await askToRisk(question, replaced.slice(0, 20).join(", "), "Replace"))) return;
  for (const { path, contents } of targets) {
    if (contents) await remote.writeFile(path, new Uint8Array(await contents.arrayBuffer()));
    else await remote.request("makeDirectory", { path });
  }
  toast(`Uploaded ${count(files.length, "file")}`);
}
