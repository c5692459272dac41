import "./files.css";
import pLimit from "p-limit";
import type { CodeEditor } from "../code/code-editor.js";
import type { Remote } from "../computers/remote.js";
import { Drafts } from "../drafts.js";
import { tabMemory } from "../stored.js";
import { button, select } from "../ui/controls.js";
import { askToRisk } from "../ui/dialog.js";
import { box, element, fill, keepFresh, onAbort, span } from "../ui/dom.js";
import { attempt } from "../ui/toast.js";
import { type Draft, OpenFile } from "./open-file.js";
import { displayPath, isWithin, nameOf } from "./paths.js";
import { ENCODINGS } from "./text.js";

/** Programs change files too, and the server does not say when. */
const REFRESH_MS = 1000;

interface Tab {
  readonly file: OpenFile;
  readonly code: CodeEditor;
}

interface Listeners {
  saved(): void;
  /** The user has asked for a file, and the editor is about to take the focus. */
  opened(): void;
  run(path: string): Promise<void>;
}

/** The open files of one computer, each in a tab. */
export class Editor {
  readonly element: HTMLElement;
  private readonly drafts: Drafts<Draft>;
  private readonly tabsKey: string;
  private readonly tabBar = box("file-tabs");
  private readonly body = box("editor-body");
  private readonly statusBar = box("status-bar");
  private tabs: Tab[] = [];
  private current: Tab | undefined;
  /** Until then, the list of open files must stay as the last visit left it. */
  private hasReopened = false;
  /** Opening and saving take turns, so that a double click or a second Ctrl+S sees what the first one did. */
  private readonly inTurn = pLimit(1);

  constructor(
    private readonly remote: Remote,
    private readonly listeners: Listeners,
  ) {
    this.drafts = new Drafts(remote.session.user.name, remote.info.id);
    this.element = element("section", { className: "editor" }, this.tabBar, this.body, this.statusBar);
    this.tabsKey = `open/${remote.info.id}`;
    this.show(undefined);
    void this.reopen(tabMemory.get<string[]>(this.tabsKey) ?? []);
    void keepFresh(() => this.refresh(), REFRESH_MS, remote.signal);
    onAbort(remote.signal, () => {
      for (const { code } of this.tabs) code.destroy();
    });
  }

  async open(path: string, line?: number): Promise<void> {
    const { code } = await this.inTurn(() => this.reveal(path));
    this.listeners.opened();
    if (line === undefined) code.focus();
    else code.goToLine(line);
    await this.refresh();
  }

  /** Keeps the tabs with their files when a file or a folder moves. */
  followMove(from: string, to: string): void {
    for (const { file } of this.tabs) if (isWithin(from, file.path)) file.moveTo(to + file.path.slice(from.length));
    this.drawBars();
  }

  /** Closes the tabs of a file or a folder that has gone, but for those with unsaved text. */
  followDeletion(path: string): void {
    for (const tab of this.tabs) if (isWithin(path, tab.file.path) && !tab.file.isDirty) this.drop(tab);
  }

  /** The last of `paths` is the one to show. A file that has gone meanwhile stays closed. */
  private async reopen(paths: readonly string[]): Promise<void> {
    const reveal = (path: string): Promise<Tab> => this.inTurn(() => this.reveal(path));
    const unsaved = await this.drafts.recover();
    await Promise.allSettled([...unsaved.filter((path) => !paths.includes(path)), ...paths].map(reveal));
    this.hasReopened = true;
    this.noteTabs();
  }

  private async reveal(path: string): Promise<Tab> {
    const tab = this.tabs.find(({ file }) => file.path === path) ?? (await this.load(path));
    this.show(tab);
    return tab;
  }

  private refresh(): Promise<void> {
    return this.inTurn(async () => {
      for (const { file, code } of this.tabs) {
        const { state, draft } = file;
        await file.refresh();
        if (file.draft.version !== draft.version) code.replace(file.draft.text);
        if (file.state !== state || file.draft.version !== draft.version) this.drawBars();
      }
    });
  }

  private async load(path: string): Promise<Tab> {
    const [{ CodeEditor }, file] = await Promise.all([
      import("../code/code-editor.js"),
      OpenFile.open(this.remote, this.drafts, path),
    ]);
    const code: CodeEditor = new CodeEditor({
      name: path,
      api: "computer",
      place: `${this.remote.info.id}/${path}`,
      text: file.draft.text,
      readOnly: file.readOnly,
      onChange: () => this.change(file, { text: code.text }),
      onSave: () => attempt(() => this.save(file)),
      onRun: () => attempt(() => this.run(file)),
    });
    const tab = { file, code };
    this.tabs.push(tab);
    return tab;
  }

  private change(file: OpenFile, changes: Partial<Draft>): void {
    const wasDirty = file.isDirty;
    file.change(changes);
    if (file.isDirty !== wasDirty) this.drawBars();
  }

  private save(file: OpenFile): Promise<boolean> {
    return this.inTurn(async () => {
      if (!file.needsSaving) return true;
      const saved = await file.save();
      this.drawBars();
      this.listeners.saved();
      return saved;
    });
  }

  private async run(file: OpenFile): Promise<void> {
    if (!this.remote.info.on) throw new Error("The computer is off.");
    if (await this.save(file)) await this.listeners.run(file.path);
  }

  private async close(tab: Tab): Promise<void> {
    const { path, isDirty } = tab.file;
    const loss = `Your changes to ${displayPath(path)} have not been saved.`;
    if (isDirty && !(await askToRisk("Discard changes?", loss, "Discard"))) return;
    this.drafts.delete(path);
    this.drop(tab);
  }

  private drop(tab: Tab): void {
    this.tabs = this.tabs.filter((other) => other !== tab);
    tab.code.destroy();
    this.show(tab === this.current ? this.tabs.at(-1) : this.current);
  }

  private show(tab: Tab | undefined): void {
    this.current = tab;
    this.element.classList.toggle("unused", !tab);
    if (tab) tab.code.showIn(this.body);
    else fill(this.body, box("empty", "Choose a file to edit it."));
    this.drawBars();
  }

  private noteTabs(): void {
    const paths = (this.current ? [...this.tabs, this.current] : []).map(({ file }) => file.path);
    if (this.hasReopened && !this.remote.signal.aborted) tabMemory.set(this.tabsKey, paths);
  }

  private drawBars(): void {
    this.noteTabs();
    fill(this.tabBar, ...this.tabs.map((tab) => this.labelOf(tab)));
    this.tabBar.querySelector(".current")?.scrollIntoView({ block: "nearest", inline: "nearest" });
    fill(this.statusBar, ...(this.current ? this.statusOf(this.current.file) : []));
  }

  private labelOf(tab: Tab): HTMLElement {
    const name = displayPath(nameOf(tab.file.path));
    const label = box(
      "file-tab",
      button({ label: name, run: () => this.open(tab.file.path) }),
      button({ label: `Close ${name}`, icon: "close", run: () => this.close(tab) }, "quiet"),
    );
    label.classList.toggle("current", tab === this.current);
    label.classList.toggle("dirty", tab.file.needsSaving);
    return label;
  }

  private statusOf(file: OpenFile): HTMLElement[] {
    const encoding = Object.assign(select(ENCODINGS, file.draft.encoding), { ariaLabel: "Encoding" });
    const save = button({ label: "Save", icon: "save", run: () => this.save(file) });
    encoding.onchange = () => this.change(file, { encoding: encoding.value });
    encoding.disabled = file.readOnly;
    save.disabled = !file.needsSaving;
    return [
      span("muted", `${file.state} · /${displayPath(file.path)}${file.draft.crlf ? " · CRLF" : ""}`),
      encoding,
      save,
      button({ label: "Run", icon: "run", run: () => this.run(file) }, "primary"),
    ];
  }
}
