import { packageFiles } from "#assets";
import { toLatin1 } from "../../../base/bytes.js";
import { detachString, trustSource } from "../../../lua/index.js";
import { deny, FileSystemError, NO_SUCH_FILE } from "../errors.js";
import type { Entry, Mount, MountFile } from "../mount.js";
import { nameOf, parentOf, splitPath } from "../paths.js";
import { StringFile } from "./string-file.js";

/** The host reads it, but a computer does not see it: programs expect the listing that the game has. */
const BIOS = "bios.lua";

/** Each part is read when it is first wanted, and then kept. */
class Node {
  private names: Map<string, Node> | undefined;
  private text: string | undefined;
  private stats: Entry | undefined;

  constructor(private readonly path: string) {}

  get entry(): Entry {
    // Fixed times keep a run the same wherever the package was installed.
    this.stats ??= { isDirectory: this.bytes === undefined, size: this.bytes?.length ?? 0, created: 0, modified: 0 };
    return this.stats;
  }

  get children(): Map<string, Node> {
    this.names ??= new Map(packageFiles.list(this.path)?.map((name) => [name, new Node(`${this.path}/${name}`)]));
    return this.names;
  }

  /** Nothing for a directory. */
  get bytes(): string | undefined {
    const file = this.text === undefined && packageFiles.read(this.path);
    if (file) this.text = toLatin1(file);
    return this.text;
  }
}

/** A trusted folder that does not change while the process runs. */
class RomMount implements Mount {
  readonly quota = undefined;
  readonly makeDirectory = deny;
  readonly makeFile = deny;
  readonly remove = deny;
  readonly rename = deny;
  private readonly root = new Node("rom");
  /** What has been found. A shell asks about dozens of paths for each key that is typed. */
  private readonly byPath = new Map([["", this.root]]);

  stat(path: string): Entry | undefined {
    return path === BIOS ? undefined : this.find(path)?.entry;
  }

  list(path: string): string[] {
    const names = [...(this.find(path)?.children.keys() ?? [])];
    return path === "" ? names.filter((name) => name !== BIOS) : names;
  }

  open(path: string): MountFile {
    return new StringFile(this.read(path));
  }

  /** A whole file. Every caller gets the same string. */
  read(path: string): string {
    const bytes = this.find(path)?.bytes;
    if (bytes === undefined) throw new FileSystemError(NO_SUCH_FILE, path);
    trustSource(bytes);
    return bytes;
  }

  private find(path: string): Node | undefined {
    const known = this.byPath.get(path);
    if (known) return known;
    const node = this.directoryAt(parentOf(path))?.children.get(nameOf(path));
    if (node) this.byPath.set(detachString(path), node);
    return node;
  }

  private directoryAt(path: string): Node | undefined {
    let node = this.byPath.get(path);
    if (node) return node;
    node = this.root;
    for (const name of splitPath(path)) node = node?.children.get(name);
    if (node) this.byPath.set(detachString(path), node);
    return node;
  }
}

/** The package's `rom` folder, which all computers share. */
export const ROM = new RomMount();
