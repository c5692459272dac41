import { arg, defineApi, luaMethod, values } from "../../src/lua/index.js";
import type { Access } from "../../src/peripherals/device.js";
import type { Printer } from "../../src/peripherals/printer.js";
import { runTask } from "../../src/peripherals/tasks.js";
import { asLabel } from "./checks.js";

export const printerApi = defineApi<Access<Printer>>("printer", {
  "newPage(): boolean": "Starts a page, and finishes the current one. Answers false if there is no paper or no ink.",
  newPage: luaMethod([], ({ model, attachment }) => runTask(attachment.computer, () => [model.newPage()])),

  "endPage(): boolean": "Finishes the page.",
  endPage: luaMethod([], ({ model, attachment }) =>
    runTask(attachment.computer, () => {
      model.endPage();
      return [true];
    }),
  ),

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
});
