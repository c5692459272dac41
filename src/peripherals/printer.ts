import type { Attachment } from "../computer/index.js";
import { type SavedTerminal, type Size, Terminal, toUnicode } from "../computer/terminal/index.js";
import { LuaError } from "../lua/index.js";
import { Device } from "./device.js";
import type { DeviceOutput } from "./output.js";

/** In Unicode. */
export interface PrintedPage {
  readonly title: string;
  readonly text: string;
}

export interface PrinterOptions {
  readonly pageSize: Size;
  readonly paper: number;
  readonly ink: number;
  readonly output: DeviceOutput;
  /** Where pages are saved. Without one they stay in the tray. */
  readonly folder: string | undefined;
}

interface SavedPrinter {
  readonly paper: number;
  readonly ink: number;
  readonly tray: readonly PrintedPage[];
  readonly page: { readonly sheet: SavedTerminal; readonly title: string } | undefined;
}

export class Printer extends Device {
  paper: number;
  ink: number;
  readonly tray: PrintedPage[] = [];
  private current: { readonly sheet: Terminal; title: string } | undefined;

  constructor(private readonly options: PrinterOptions) {
    super();
    this.paper = options.paper;
    this.ink = options.ink;
  }

  get page(): { readonly sheet: Terminal; title: string } {
    if (!this.current) throw new LuaError("Page not started");
    return this.current;
  }

  override save(): SavedPrinter {
    const { paper, ink, tray, current } = this;
    return { paper, ink, tray, page: current && { sheet: current.sheet.save(), title: current.title } };
  }

  override restore(_: Attachment, { paper, ink, tray, page }: SavedPrinter): void {
    this.paper = paper;
    this.ink = ink;
    this.tray.splice(0, Infinity, ...tray);
    this.current = page && { sheet: new Terminal(1, 1, false), title: page.title };
    if (page) this.page.sheet.restore(page.sheet);
  }

  newPage(): boolean {
    if (this.paper === 0 || this.ink === 0) return false;
    if (this.current) this.endPage();
    this.paper--;
    this.ink--;
    const { width, height } = this.options.pageSize;
    this.current = { sheet: new Terminal(width, height, false), title: "" };
    return true;
  }

  endPage(): void {
    const { sheet } = this.page;
    const title = toUnicode(this.page.title);
    const lines = Array.from({ length: sheet.height }, (_, row) => toUnicode(sheet.line(row)).trimEnd());
    const text = `${lines.join("\n").trimEnd()}\n`;
    const { folder, output } = this.options;
    if (folder) output.savePage(folder, title, text);
    else this.tray.push({ title, text });
    this.current = undefined;
  }
}
