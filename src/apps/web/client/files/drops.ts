/** Dragging: files from the user's machine are uploaded or given to a program, and rows of the tree are moved. */
import type { Remote } from "../computers/remote.js";
import { attempt } from "../ui/toast.js";
import { droppedFiles } from "./local-files.js";
import type { FileOperations } from "./operations.js";
import { join, nameOf } from "./paths.js";
import { transfer } from "./upload.js";

/** What a dragged row carries. */
export const PATH_TYPE = "application/x-moonrack-path";

/** A drop on the terminal goes to the program, one on a row into that row's folder, and any other to the root. */
export function acceptDrops(tree: HTMLElement, operations: FileOperations, remote: Remote): void {
  const options = { capture: true, signal: remote.signal };
  const isOurs = ({ dataTransfer }: DragEvent): boolean =>
    dataTransfer?.types.some((type) => type === "Files" || type === PATH_TYPE) ?? false;
  const isOnTerminal = ({ target }: DragEvent): boolean => (target as Element).closest(".console") !== null;
  const folderAt = ({ target }: DragEvent): string =>
    (target as Element).closest<HTMLElement>(".entry")?.dataset.folder ?? "";
  const highlight = (folder?: string): void => {
    tree.classList.toggle("drop-target", folder === "");
    for (const row of tree.querySelectorAll<HTMLElement>(".entry")) {
      row.classList.toggle("drop-target", row.dataset.path === folder);
    }
  };
  const over = (event: DragEvent): void => {
    if (!isOurs(event)) return;
    event.preventDefault();
    highlight(isOnTerminal(event) ? undefined : folderAt(event));
  };
  const drop = (event: DragEvent): void => {
    if (!isOurs(event)) return;
    event.preventDefault();
    // The editor would paste a dropped file into the open one.
    event.stopPropagation();
    highlight();
    const dropped = event.dataTransfer as DataTransfer;
    const [folder, moved] = [folderAt(event), dropped.getData(PATH_TYPE)];
    if (!moved && isOnTerminal(event)) attempt(async () => transfer(remote, await droppedFiles(dropped)));
    else if (!moved) attempt(async () => operations.upload(folder, await droppedFiles(dropped)));
    else if (folder !== moved && tree.contains(event.target as Node)) {
      attempt(() => operations.move(moved, join(folder, nameOf(moved))));
    }
  };
  addEventListener("dragover", over, options);
  addEventListener("dragleave", () => highlight(), options);
  addEventListener("drop", drop, options);
}
