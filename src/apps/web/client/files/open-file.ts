import type { Remote } from "../computers/remote.js";
import type { Drafts } from "../drafts.js";
import { askToRisk } from "../ui/dialog.js";
import { displayPath } from "./paths.js";
import { decodeFile, encodeFile, type TextFile } from "./text.js";

/** A file as it is in the editor. */
export interface Draft extends TextFile {
  /** It identifies the contents that the text started from. */
  readonly version: string;
}

/** A length and an FNV-1a hash. The browser's own digests are missing from pages that come over plain HTTP. */
const versionOf = (bytes: Uint8Array): string =>
  `${bytes.length}:${bytes.reduce((hash, byte) => Math.imul(hash ^ byte, 0x01000193), 0x811c9dc5)}`;

const same = (one: TextFile, other: TextFile): boolean => one.text === other.text && one.encoding === other.encoding;

/** A file in the editor: what it holds now, and what it held when it was last read or saved. */
export class OpenFile {
  /** What has happened to it on the computer that the text does not show. */
  fate: "changed" | "deleted" | undefined;
  /** Its size and time of change when it was last looked at. */
  private seen = "";

  private constructor(
    private readonly remote: Remote,
    private readonly drafts: Drafts<Draft>,
    public path: string,
    public draft: Draft,
    /** Unknown for a draft that an earlier visit left. */
    private saved: TextFile | undefined,
    readonly readOnly: boolean,
  ) {}

  static async open(remote: Remote, drafts: Drafts<Draft>, path: string): Promise<OpenFile> {
    const left = drafts.get(path);
    if (left) return new OpenFile(remote, drafts, path, left, undefined, false);
    const file = await remote.disk.stat(path);
    const bytes = await remote.disk.read(path);
    if (bytes.includes(0))
      throw new Error(`${displayPath(path)} has zero bytes: it is binary, or UTF-16. Its menu can download it.`);
    const contents = decodeFile(bytes);
    const draft = { ...contents, version: versionOf(bytes) };
    return new OpenFile(remote, drafts, path, draft, contents, file?.readOnly ?? false);
  }

  get isDirty(): boolean {
    return !this.saved || !same(this.saved, this.draft);
  }

  change(changes: Partial<Draft>): void {
    this.draft = { ...this.draft, ...changes };
    if (this.isDirty) this.drafts.set(this.path, this.draft);
    else this.drafts.delete(this.path);
  }

  moveTo(path: string): void {
    this.drafts.delete(this.path);
    this.path = path;
    this.change({});
  }

  get state(): string {
    if (this.fate === "deleted") return "Deleted from the computer";
    if (this.fate === "changed")
      return this.isDirty ? "Unsaved, and changed on the computer" : "Changed on the computer";
    return this.readOnly ? "Read-only" : this.isDirty ? "Unsaved" : "Saved";
  }

  get needsSaving(): boolean {
    return this.isDirty || this.fate !== undefined;
  }

  /** Looks at the file again. If it has changed and nothing is unsaved, the draft takes its contents. */
  async refresh(): Promise<void> {
    const { remote, path } = this;
    const file = await remote.disk.stat(path);
    const seen = file && !file.isDirectory ? `${file.size} ${file.modified}` : "gone";
    if (seen === this.seen && (this.isDirty || this.fate !== "changed")) return;
    const bytes = seen === "gone" ? undefined : await remote.disk.read(path);
    if (path !== this.path) return;
    this.seen = seen;
    if (bytes && !this.isDirty && !bytes.includes(0)) {
      this.saved = decodeFile(bytes);
      this.draft = { ...this.saved, version: versionOf(bytes) };
    }
    this.fate = !bytes ? "deleted" : versionOf(bytes) === this.draft.version ? undefined : "changed";
  }

  /** Whether a program or another person has written the file since it was read. */
  private async isStale(): Promise<boolean> {
    const { remote, path } = this;
    if (!(await remote.disk.stat(path))) return false;
    return versionOf(await remote.disk.read(path)) !== this.draft.version;
  }

  /** Answers false if the user chose not to replace someone else's change. */
  async save(): Promise<boolean> {
    const { draft, path } = this;
    const bytes = encodeFile(draft);
    const warning = `${displayPath(path)} has changed on the computer since you opened it.`;
    if ((await this.isStale()) && !(await askToRisk("Overwrite the newer file?", warning, "Overwrite"))) return false;
    await this.remote.disk.write(path, bytes);
    // What was typed while the bytes were on their way is still unsaved.
    this.saved = draft;
    this.fate = undefined;
    this.seen = "";
    this.change({ version: versionOf(bytes) });
    return true;
  }
}
