import type { FileInfo, Results } from "../../../../protocol/index.js";
import type { Remote } from "../computers/remote.js";
import { type Action, button, menuButton } from "../ui/controls.js";
import { box, element, fill, keepFresh, span } from "../ui/dom.js";
import { formatBytes } from "../ui/format.js";
import { downloadFolder } from "./download.js";
import { acceptDrops, PATH_TYPE } from "./drops.js";
import type { Editor } from "./editor.js";
import { FileOperations } from "./operations.js";
import { displayPath, join, parentOf } from "./paths.js";

/** Programs change files too, and the server does not say when. */
const REFRESH_MS = 2000;

const foldersFirst = (a: FileInfo, b: FileInfo): number =>
  Number(b.isDirectory) - Number(a.isDirectory) || a.name.localeCompare(b.name, undefined, { numeric: true });

/** A computer's files, with the folders that the user has opened. */
export class FileTree {
  readonly element: HTMLElement;
  private readonly operations: FileOperations;
  private readonly rows = box("tree");
  private readonly disk = box("disk");
  private readonly expanded = new Set([""]);
  private listings = new Map<string, Results["listFiles"]>();
  private drawn = "";
  private lastRefresh = 0;

  constructor(
    private readonly remote: Remote,
    private readonly editor: Editor,
  ) {
    this.operations = new FileOperations(remote, editor, (path) => this.reveal(path));
    const backUp: Action = { label: "Download all files", icon: "download", run: () => downloadFolder(remote, "") };
    const additions = [...this.operations.additionsTo(""), backUp].map((action) => button(action, "quiet"));
    const head = box("files-head", element("h2", {}, "Files"), ...additions);
    this.element = element("section", { className: "files", ariaLabel: "Files" }, head, this.rows, this.disk);
    remote.session.onConnect(() => this.refresh(), remote.signal);
    void keepFresh(() => this.element.checkVisibility() && this.refresh(), REFRESH_MS, remote.signal);
    acceptDrops(this.element, this.operations, remote);
  }

  /** A folder that cannot be listed has gone, or the connection has, and the next refresh will tell which. */
  async refresh(): Promise<void> {
    const ticket = ++this.lastRefresh;
    const listings: typeof this.listings = new Map();
    const list = async (path: string): Promise<void> => {
      const listing = await this.remote.disk.list(path);
      const folders = listing.entries.filter((entry) => entry.isDirectory).map(({ name }) => join(path, name));
      listings.set(path, listing);
      await Promise.allSettled(folders.filter((folder) => this.expanded.has(folder)).map(list));
    };
    await Promise.allSettled([list("")]);
    const root = listings.get("");
    if (!root || ticket !== this.lastRefresh) return;
    this.listings = listings;
    this.drawDisk(root);
    this.drawRows();
  }

  private reveal(path: string): void {
    for (let folder = path; folder !== ""; folder = parentOf(folder)) this.expanded.add(folder);
    this.refresh();
  }

  private toggle(folder: string): void {
    if (!this.expanded.delete(folder)) this.expanded.add(folder);
    this.refresh();
  }

  private drawDisk({ capacity, free }: Results["listFiles"]): void {
    const meter = element("progress", { max: capacity, value: capacity - free, ariaLabel: "Disk" });
    fill(this.disk, meter, span("muted", `${formatBytes(capacity - free)} of ${formatBytes(capacity)}`));
  }

  /** Rows are replaced only when their names change, because that would break a drag or a click under way. */
  private drawRows(): void {
    const shape = JSON.stringify(
      [...this.listings].map(([path, { entries }]) => [path, entries.map((entry) => [entry.name, entry.isDirectory])]),
    );
    if (shape === this.drawn) return;
    this.drawn = shape;
    const focused = this.rows.querySelector<HTMLElement>(".entry:focus-within")?.dataset.path;
    const rows = this.rowsOf("", 0);
    fill(this.rows, ...rows);
    rows
      .find((row) => row.dataset.path === focused)
      ?.querySelector("button")
      ?.focus();
  }

  private rowsOf(folder: string, depth: number): HTMLElement[] {
    const entries = this.listings.get(folder)?.entries.toSorted(foldersFirst) ?? [];
    return entries.flatMap((entry) => {
      const path = join(folder, entry.name);
      return [this.rowOf(path, entry, depth), ...this.rowsOf(path, depth + 1)];
    });
  }

  private rowOf(path: string, entry: FileInfo, depth: number): HTMLElement {
    const label = displayPath(entry.name);
    const isOpen = this.listings.has(path);
    const main = entry.isDirectory
      ? button({ label, icon: isOpen ? "expanded" : "collapsed", run: () => this.toggle(path) })
      : button({ label, icon: "file", run: () => this.editor.open(path) });
    const menu = menuButton({ label: `Actions for ${label}`, icon: "more" }, () => this.operations.menuOf(path, entry));
    const row = box(entry.readOnly ? "entry muted" : "entry", main, menu);
    if (entry.isDirectory) main.ariaExpanded = String(isOpen);
    Object.assign(row.dataset, { path, folder: entry.isDirectory ? path : parentOf(path) });
    row.style.setProperty("--depth", String(depth));
    main.draggable = !entry.readOnly;
    main.ondragstart = (event) => event.dataTransfer?.setData(PATH_TYPE, path);
    return row;
  }
}
