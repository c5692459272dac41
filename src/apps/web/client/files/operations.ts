import type { FileInfo } from "../../../../protocol/index.js";
import type { Remote } from "../computers/remote.js";
import { type Action, field, textInput } from "../ui/controls.js";
import { ask, askToRisk } from "../ui/dialog.js";
import { download, downloadFolder } from "./download.js";
import type { Editor } from "./editor.js";
import { chooseFiles, type Upload } from "./local-files.js";
import { displayPath, join, typedPath } from "./paths.js";
import { upload } from "./upload.js";

/** What the user can do to a computer's files, with the questions that go with it. */
export class FileOperations {
  constructor(
    private readonly remote: Remote,
    private readonly editor: Editor,
    /** Something was done at or under this path. */
    private readonly changed: (path: string) => void,
  ) {}

  /** The ways to put something into a folder. */
  additionsTo(folder: string): Action[] {
    const makeFolder = (path: string): Promise<void> => this.remote.disk.makeDirectory(path);
    return [
      { label: "New file", icon: "file", run: () => this.createFile(folder) },
      { label: "New folder", icon: "folder", run: () => this.askPath("New folder", join(folder, ""), makeFolder) },
      { label: "Upload", icon: "upload", run: async () => this.upload(folder, await chooseFiles()) },
      {
        label: "Upload a folder",
        icon: "uploadFolder",
        run: async () => this.upload(folder, await chooseFiles("folder")),
      },
    ];
  }

  menuOf(path: string, { isDirectory, readOnly }: FileInfo): (Action | false)[] {
    const { remote } = this;
    const copy = (): unknown => this.askPath("Copy to", path, (to) => remote.disk.copy(path, to));
    const rename = (): unknown => this.askPath("Rename or move", path, (to) => this.move(path, to));
    return [
      ...(isDirectory && !readOnly ? this.additionsTo(path) : []),
      { label: "Download", icon: "download", run: () => (isDirectory ? downloadFolder : download)(remote, path) },
      { label: "Copy", icon: "copy", run: copy },
      !readOnly && { label: "Rename or move", icon: "edit", run: rename },
      !readOnly && { label: "Delete", icon: "remove", run: () => this.delete(path, isDirectory) },
    ];
  }

  upload(folder: string, uploads: readonly Upload[]): Promise<void> {
    return upload(this.remote, folder, uploads).finally(() => this.changed(folder));
  }

  async move(path: string, to: string): Promise<void> {
    if (to === path) return;
    await (to.toLowerCase() === path.toLowerCase() ? this.changeCase(path, to) : this.remote.disk.move(path, to));
    this.editor.followMove(path, to);
    this.changed(to);
  }

  /** As in the game, a disk takes the two for one name, and refuses to move a file onto itself. */
  private async changeCase(path: string, to: string): Promise<void> {
    const { remote } = this;
    const between = `${path}.renaming`;
    await remote.disk.move(path, between);
    try {
      await remote.disk.move(between, to);
    } catch (error) {
      await remote.disk.move(between, path);
      throw error;
    }
  }

  private async createFile(folder: string): Promise<void> {
    const created = await this.askPath("New file", join(folder, ""), async (path) => {
      if (await this.remote.disk.stat(path)) throw new Error(`${displayPath(path)} exists already.`);
      await this.remote.disk.write(path, new Uint8Array());
    });
    if (created) await this.editor.open(created);
  }

  private async delete(path: string, isDirectory: boolean): Promise<void> {
    const loss = `${displayPath(path)}${isDirectory ? " and all that it holds" : ""} will be deleted for good.`;
    if (!(await askToRisk("Delete?", loss, "Delete"))) return;
    await this.remote.disk.delete(path);
    this.editor.followDeletion(path);
    this.changed("");
  }

  /** Asks for a path until `act` succeeds with it, and answers that path unless the user gives up. */
  private async askPath(
    title: string,
    start: string,
    act: (path: string) => Promise<void>,
  ): Promise<string | undefined> {
    const value = displayPath(start);
    const input = textInput({ value, className: "code" });
    const typed = (): string => typedPath(input.value, this.remote.session.limits.pathSegment);
    input.setSelectionRange(value.lastIndexOf("/") + 1, value.length);
    if (!(await ask({ title, body: [field("Path", input)], confirm: "OK", submit: () => act(typed()) })))
      return undefined;
    this.changed(typed());
    return typed();
  }
}
