import { type Access, Device, peripheralOf } from "../../src/computer/device.js";
import type { Attachment } from "../../src/computer/index.js";
import { slowMethod } from "../../src/computer/tasks.js";
import { type SavedTerminal, screenText, Terminal, toUnicode } from "../../src/computer/terminal/index.js";
import { arg, defineApi, LuaError, luaMethod, values } from "../../src/lua/index.js";
import { alsoSpelt } from "../aliases.js";
import { asLabel } from "../checks.js";
import { colourIndex } from "../term.js";
import { type DeviceSite, defineDevice } from "./define.js";

/** In Unicode. */
export interface PrintedPage {
  readonly title: string;
  readonly text: string;
}

interface SavedPrinter {
  readonly paper: number;
  readonly ink: number;
  readonly inkColour?: number;
  readonly tray: readonly PrintedPage[];
  readonly page: { readonly sheet: SavedTerminal; readonly title: string } | undefined;
}

const BLACK_INK = 0x8000;

export class Printer extends Device {
  inkColour = BLACK_INK;
  readonly tray: PrintedPage[] = [];
  private current: { readonly sheet: Terminal; title: string } | undefined;

  /** @param folder Where pages are saved. Without one they stay in the tray. */
  constructor(
    private readonly site: DeviceSite,
    public paper: number,
    public ink: number,
    private readonly folder?: string,
  ) {
    super();
  }

  get page(): { readonly sheet: Terminal; title: string } {
    if (!this.current) throw new LuaError("Page not started");
    return this.current;
  }

  override save(): SavedPrinter {
    const { paper, ink, inkColour, tray, current } = this;
    return { paper, ink, inkColour, tray, page: current && { sheet: current.sheet.save(), title: current.title } };
  }

  override restore(_: Attachment, { paper, ink, inkColour = BLACK_INK, tray, page }: SavedPrinter): void {
    this.paper = paper;
    this.ink = ink;
    this.inkColour = inkColour;
    this.tray.splice(0, Infinity, ...tray);
    this.current = page && { sheet: new Terminal(1, 1, false), title: page.title };
    if (page) this.page.sheet.restore(page.sheet);
  }

  newPage(): boolean {
    if (this.paper === 0 || this.ink === 0 || (this.current && !this.endPage())) return false;
    this.paper--;
    this.ink--;
    const { printerWidth, printerHeight } = this.site.settings;
    this.current = { sheet: new Terminal(printerWidth, printerHeight, false), title: "" };
    return true;
  }

  endPage(): boolean {
    if (!this.deliver()) return false;
    this.current = undefined;
    return true;
  }

  /** Answers false if there is no room for the page. */
  protected deliver(): boolean {
    const title = toUnicode(this.page.title);
    const text = `${screenText(this.page.sheet)}\n`;
    if (this.folder) this.site.folders.savePage(this.folder, title, text);
    else this.tray.push({ title, text });
    return true;
  }
}

export const printerApi = defineApi<Access<Printer>>("printer", {
  "newPage(): boolean": "Starts a page, and finishes the current one. Answers false if there is no paper or no ink.",
  newPage: slowMethod([], ({ model }) => [model.newPage()]),

  "endPage(): boolean": "Finishes the page.",
  endPage: slowMethod([], ({ model }) => [model.endPage()]),

  "write(text)": "Writes at the cursor. Text does not wrap.",
  write: luaMethod([arg.text], ({ model }, text) => model.page.sheet.write(text)),

  "getCursorPos(): integer, integer": "The cursor's column and line on the page.",
  getCursorPos: luaMethod([], ({ model }) => values(model.page.sheet.cursorX + 1, model.page.sheet.cursorY + 1)),

  "setCursorPos(x, y)": "Moves the cursor on the page.",
  setCursorPos: luaMethod([arg.integer, arg.integer], ({ model }, x, y) => model.page.sheet.setCursor(x - 1, y - 1)),

  "getPageSize(): integer, integer": "The page's width and height, in characters.",
  getPageSize: luaMethod([], ({ model }) => values(model.page.sheet.width, model.page.sheet.height)),

  "setPageTitle(title)": "Gives the page a title, which becomes part of its file's name.",
  setPageTitle: luaMethod([arg.optional(arg.string)], ({ model, attachment }, title = "") => {
    model.page.title = asLabel(attachment.computer, title);
  }),

  "getInkLevel(): integer": "How many more pages there is ink for.",
  getInkLevel: luaMethod([], ({ model }) => model.ink),

  "getPaperLevel(): integer": "How many sheets are left.",
  getPaperLevel: luaMethod([], ({ model }) => model.paper),

  ...alsoSpelt<Access<Printer>>("Colour", "Color", {
    "getInkColour(): integer": "The colour of its ink.",
    getInkColour: luaMethod([], ({ model }) => model.inkColour),

    "setInkColour(colour)": "Changes that. A page is saved as plain text, whatever its colour.",
    setInkColour: luaMethod([colourIndex], ({ model }, index) => {
      model.inkColour = 1 << index;
    }),
  }),
});

const FULL_PAPER_TRAY = 6 * 64;
const FULL_INK = 64;

export const printerDevice = defineDevice({
  type: "printer",
  doc: "A printer, whose pages stay in its tray or become text files.",
  api: printerApi,
  options: ({ whole, path }) => ({
    output: path.optional().describe("The folder that receives its pages."),
    paper: whole(0, 10_000).optional().describe("Sheets at first. By default 384."),
    ink: whole(0, 10_000).optional().describe("How many pages it has ink for at first. By default 64."),
  }),
  pathOption: "output",
  detail: { example: "./pages", read: (output) => ({ output }) },
  emulate: ({ argument }) => ({ output: argument(1, arg.string) || undefined }),
  build: ({ paper = FULL_PAPER_TRAY, ink = FULL_INK, output }, { site }) =>
    peripheralOf(["printer"], new Printer(site, paper, ink, output), printerApi),
});
