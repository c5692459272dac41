import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { trustSource } from "../../../lua/index.js";
import { packagePath } from "../../../node/paths.js";
import { FileSystemError, NO_SUCH_FILE } from "../errors.js";
import type { Entry, MountFile } from "../mount.js";
import { nameOf, parentOf, splitPath } from "../paths.js";
import { ReadOnlyMount, StringFile } from "./read-only.js";

/** The host reads it, but a computer does not see it: programs expect the listing that the game has. */
const BIOS = "bios.lua";

/** Each part is read when it is first wanted, and then kept. */
interface Node {
  readonly hostPath: string;
  entry?: Entry;
  children?: Map<string, Node>;
  bytes?: string;
}

function entryOf(node: Node): Entry {
  if (!node.entry) {
    const stats = statSync(node.hostPath);
    const isDirectory = stats.isDirectory();
    // Fixed times keep a run the same wherever the package was installed.
    node.entry = { isDirectory, size: isDirectory ? 0 : stats.size, created: 0, modified: 0 };
  }
  return node.entry;
}

function childrenOf(node: Node): Map<string, Node> {
  if (!node.children) {
    const names = entryOf(node).isDirectory ? readdirSync(node.hostPath) : [];
    node.children = new Map(names.map((name) => [name, { hostPath: join(node.hostPath, name) }]));
  }
  return node.children;
}

/** A trusted folder that does not change while the process runs. */
class RomMount extends ReadOnlyMount {
  private readonly root: Node = { hostPath: packagePath("rom") };
  /** The directories that have been looked into. A shell asks about dozens of paths for each key that is typed. */
  private readonly byPath = new Map([["", this.root]]);

  stat(path: string): Entry | undefined {
    const node = path === BIOS ? undefined : this.find(path);
    return node && entryOf(node);
  }

  list(path: string): string[] {
    const node = this.find(path);
    const names = node ? [...childrenOf(node).keys()] : [];
    return path === "" ? names.filter((name) => name !== BIOS) : names;
  }

  open(path: string): MountFile {
    return new StringFile(this.read(path));
  }

  /** A whole file. Every caller gets the same string. */
  read(path: string): string {
    const node = this.find(path);
    if (!node) throw new FileSystemError(NO_SUCH_FILE, path);
    if (node.bytes === undefined) {
      node.bytes = readFileSync(node.hostPath, "latin1");
      trustSource(node.bytes);
    }
    return node.bytes;
  }

  private find(path: string): Node | undefined {
    if (path === "") return this.root;
    const parent = this.directoryAt(parentOf(path));
    return parent && childrenOf(parent).get(nameOf(path));
  }

  private directoryAt(path: string): Node | undefined {
    const known = this.byPath.get(path);
    if (known) return known;
    let node: Node | undefined = this.root;
    for (const name of splitPath(path)) node = node && childrenOf(node).get(name);
    if (node) this.byPath.set(path, node);
    return node;
  }
}

let shared: RomMount | undefined;

/** The package's `rom` folder, which all computers share. */
export function romMount(): RomMount {
  shared ??= new RomMount();
  return shared;
}
