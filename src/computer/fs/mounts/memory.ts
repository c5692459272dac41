import { fromLatin1 } from "../../../base/bytes.js";
import { ACCESS_DENIED, FileSystemError, NO_SUCH_FILE } from "../errors.js";
import type { Entry, Mount, MountFile, WritableOptions } from "../mount.js";
import { joinPath, nameOf, parentOf, splitPath } from "../paths.js";
import { MINIMUM_FILE_SIZE, Quota } from "../quota.js";
import { NO_BYTES, PAGE_SIZE, readPages, trimLastPage, writePages } from "./pages.js";

/** A file or directory that was made or opened here, or that leads to one. */
interface Node {
  size: number;
  created: number;
  modified: number;
  /** A directory's entries. `null` hides one of the lower mount's. */
  readonly children: Map<string, Node | null> | undefined;
  /** The parts of a file that were written here. */
  readonly pages: Map<number, Uint8Array> | undefined;
  /** The path on the lower mount that shows through wherever this node has nothing of its own. */
  origin: string | undefined;
  /** What it has taken from the quota. Nothing is taken for a file of the lower mount until it changes. */
  cost: number;
  changed: boolean;
  /** One for its directory and one for each open file. Its space is given back at zero. */
  references: number;
}

export type SavedMemoryMount = Node;

function createNode({ isDirectory, size, created, modified }: Entry, cost: number, origin?: string): Node {
  const children = isDirectory ? new Map() : undefined;
  const pages = isDirectory ? undefined : new Map();
  return { size, created, modified, children, pages, origin, cost, changed: false, references: 1 };
}

/**
 * A node weighs over a kilobyte, so at the game's 500 bytes a file a large disk of tiny files would take four times its
 * capacity from the host. A small disk keeps the game's arithmetic, and a large one charges up to a real disk's block.
 */
const MOST_SMALL_FILES = 65_536;
const BLOCK_SIZE = 4096;

function leastCost({ capacity, minimumFileSize = MINIMUM_FILE_SIZE }: WritableOptions): number {
  return Math.max(minimumFileSize, Math.min(Math.ceil(capacity / MOST_SMALL_FILES), BLOCK_SIZE));
}

/**
 * Files in memory. Over a `lower` mount it is an overlay: that mount shows through until something is changed, is
 * read only where a script looks, and is never written.
 */
export class MemoryMount implements Mount {
  readonly quota: Quota;
  readonly now: () => number;
  private root: Node;

  constructor(
    options: WritableOptions,
    private readonly lower?: Mount,
  ) {
    this.quota = new Quota({ ...options, minimumFileSize: leastCost(options) });
    this.now = options.now;
    this.root = createNode(lower?.stat("") ?? this.newEntry(true), 0, lower && "");
  }

  stat(path: string): Entry | undefined {
    const found = this.find(path);
    if (found === undefined) return undefined;
    const entry = typeof found === "string" ? this.lower?.stat(found) : this.entryOf(found);
    return entry && { ...entry, locked: false };
  }

  list(path: string): string[] {
    const found = this.find(path);
    if (typeof found !== "object") return this.listLower(found);
    const children = found.children ?? new Map();
    const names = this.listLower(found.origin).filter((name) => !children.has(name));
    for (const [name, child] of children) if (child) names.push(name);
    return names;
  }

  open(path: string): MountFile {
    const node = this.nodeAt(path);
    return new MemoryFile(this, node, node.origin === undefined ? undefined : this.lower?.open(node.origin, false));
  }

  makeDirectory(path: string): void {
    const names = splitPath(path);
    let directory = this.root;
    for (const [index, name] of names.entries()) {
      const existing = this.child(directory, name);
      if (existing && !existing.children) throw new FileSystemError(ACCESS_DENIED);
      if (existing) {
        directory = existing;
        continue;
      }
      this.quota.addEntries(names.length - index, () => {
        for (const missing of names.slice(index)) directory = this.add(directory, missing, true);
      });
      return;
    }
  }

  makeFile(path: string): void {
    const directory = this.nodeAt(parentOf(path));
    this.quota.addEntries(1, () => this.add(directory, nameOf(path), false));
  }

  remove(path: string): void {
    this.release(this.detach(path));
  }

  rename(from: string, to: string): void {
    const directory = this.nodeAt(parentOf(to));
    if (this.stat(to)) this.remove(to);
    directory.children?.set(nameOf(to), this.detach(from));
    directory.modified = this.now();
  }

  get isOverlay(): boolean {
    return this.lower !== undefined;
  }

  /** The paths of the files that were written or moved here. */
  changedFiles(): string[] {
    const entries: [string, Node][] = [["", this.root]];
    for (const [path, { children = [] }] of entries) {
      for (const [name, child] of children) if (child) entries.push([joinPath(path, name), child]);
    }
    return entries.flatMap(([path, { pages, changed, origin }]) =>
      pages && (changed || origin !== path) ? [path] : [],
    );
  }

  /** Every change, as plain data. It is not a copy, so it has to be stored before the next change. */
  save(): SavedMemoryMount {
    return this.root;
  }

  /** For a mount that has nothing open. */
  restore(root: SavedMemoryMount): void {
    this.root = root;
    this.quota.used = 0;
    const nodes = [root];
    for (const node of nodes) {
      node.references = 1;
      this.quota.used += node.cost;
      for (const child of node.children?.values() ?? []) if (child) nodes.push(child);
    }
  }

  release(node: Node): void {
    if (--node.references === 0) this.quota.take(-node.cost);
  }

  private newEntry(isDirectory: boolean): Entry {
    const now = this.now();
    return { isDirectory, size: 0, created: now, modified: now };
  }

  private entryOf(node: Node): Entry | undefined {
    if (node.pages && !node.changed && node.origin !== undefined) return this.lower?.stat(node.origin);
    return { isDirectory: !node.pages, size: node.size, created: node.created, modified: node.modified };
  }

  private listLower(path: string | undefined): string[] {
    return path !== undefined && this.lower?.stat(path)?.isDirectory ? this.lower.list(path) : [];
  }

  /** The node at a path, or else the path on the lower mount that would show there. */
  private find(path: string): Node | string | undefined {
    const names = splitPath(path);
    let node = this.root;
    for (const [index, name] of names.entries()) {
      const child = node.children?.get(name);
      if (child === null) return undefined;
      if (child === undefined) {
        return node.origin === undefined ? undefined : joinPath(node.origin, names.slice(index).join("/"));
      }
      node = child;
    }
    return node;
  }

  /** An entry of a directory, which is given a node if only the lower mount has it. */
  private child(directory: Node, name: string): Node | undefined {
    const known = directory.children?.get(name);
    if (known !== undefined || directory.origin === undefined) return known ?? undefined;
    const origin = joinPath(directory.origin, name);
    const entry = this.lower?.stat(origin);
    if (!entry) return undefined;
    const node = createNode(entry, 0, origin);
    directory.children?.set(name, node);
    return node;
  }

  private nodeAt(path: string): Node {
    let node: Node | undefined = this.root;
    for (const name of splitPath(path)) node = node && this.child(node, name);
    if (!node) throw new FileSystemError(NO_SUCH_FILE);
    return node;
  }

  private add(directory: Node, name: string, isDirectory: boolean): Node {
    const node = createNode(this.newEntry(isDirectory), this.quota.costOf(0));
    directory.children?.set(name, node);
    directory.modified = node.modified;
    return node;
  }

  private detach(path: string): Node {
    const node = this.nodeAt(path);
    const directory = this.nodeAt(parentOf(path));
    const name = nameOf(path);
    const hides = directory.origin !== undefined && this.lower?.stat(joinPath(directory.origin, name));
    if (hides) directory.children?.set(name, null);
    else directory.children?.delete(name);
    directory.modified = this.now();
    return node;
  }
}

class MemoryFile implements MountFile {
  private readonly pages: Map<number, Uint8Array>;

  constructor(
    private readonly mount: MemoryMount,
    private readonly node: Node,
    private readonly lower: MountFile | undefined,
  ) {
    this.pages = node.pages ?? new Map();
    node.references++;
  }

  /** The lower mount's file, for as long as all of this one is the same as it. */
  private get unchanged(): MountFile | undefined {
    return this.node.changed ? undefined : this.lower;
  }

  get size(): number {
    return (this.unchanged ?? this.node).size;
  }

  read(position: number, length: number): string {
    const end = Math.min(position + length, this.node.size);
    return this.unchanged?.read(position, length) ?? readPages(position, end, (number) => this.pageAt(number));
  }

  write(position: number, bytes: string): void {
    this.change(Math.max(this.size, position + bytes.length));
    writePages(position, bytes, (number) => this.pageAt(number), this.pages);
  }

  truncate(): void {
    this.change(0);
    this.pages.clear();
    this.node.origin = undefined;
  }

  flush(): void {}

  close(): void {
    this.lower?.close();
    trimLastPage(this.node.size, this.pages);
    this.mount.release(this.node);
  }

  private change(size: number): void {
    const { node, mount } = this;
    const cost = mount.quota.costOf(size);
    mount.quota.take(cost - node.cost);
    node.cost = cost;
    node.changed = true;
    node.size = size;
    node.modified = mount.now();
  }

  private pageAt(number: number): Uint8Array {
    const page = this.pages.get(number);
    if (page || !this.lower || this.node.origin === undefined) return page ?? NO_BYTES;
    return fromLatin1(this.lower.read(number * PAGE_SIZE, PAGE_SIZE));
  }
}
