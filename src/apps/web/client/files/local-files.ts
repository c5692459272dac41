/** Files that the user picks or drops from their own machine. */
import { element } from "../ui/dom.js";

/** A file, or a folder if it has no contents, by its path from where it was dropped. */
export interface Upload {
  readonly path: string;
  readonly contents?: Blob;
}

const uploadOf = (file: File): Upload => ({ path: file.webkitRelativePath || file.name, contents: file });

export function chooseFiles(kind: "files" | "folder" = "files"): Promise<Upload[]> {
  return new Promise((resolve) => {
    const input = element("input", { type: "file", multiple: true, webkitdirectory: kind === "folder", hidden: true });
    input.onchange = input.oncancel = () => {
      input.remove();
      resolve([...(input.files ?? [])].map(uploadOf));
    };
    document.body.appendChild(input).click();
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
