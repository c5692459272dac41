/** What a person does in the browser client, for the tests to say in a line. */
import { chord, fill, findButton, poll, press, read } from "../support/page.js";

/** Chooses from the menu of the computer that is open. */
export async function manage(page, item) {
  await press(page, "Manage");
  await press(page, item);
}

export const screenOf = (page) => read(page, ".console pre");

export const see = (page, text) => poll(() => screenOf(page)).toContain(text);

export const atPrompt = (page) => poll(() => screenOf(page)).toMatch(/^>$/m);

export async function enter(page, line) {
  await (await page.waitForSelector(".keyboard")).focus();
  await page.keyboard.type(`${line}\n`);
}

/** The editor is in a shadow root. */
export const CODE = "body >>> .cm-content";

export async function replaceCode(page, source) {
  await page.locator(CODE).click();
  await chord(page, "Control", "a");
  await page.keyboard.sendCharacter(source);
}

export async function writeProgram(page, name, source) {
  await press(page, "New file");
  await fill(page, "Path", name);
  await press(page, "OK");
  await findButton(page, `Close ${name}`);
  await replaceCode(page, source);
}

/** The selector of a monitor, a map or a graph. */
export const panel = (title) => `::-p-xpath(//figure[contains(., "${title}")])`;

/** Where the middle of a cell is in the window. Cells count from 1. */
export function placeOf(page, canvas, x, y) {
  return page.$eval(
    canvas,
    (element, cell) => {
      element.scrollIntoView({ block: "nearest" });
      const { left, top, width } = element.getBoundingClientRect();
      const scale = width / element.width;
      return [left + (cell.x * 6 - 1) * scale, top + (cell.y * 9 - 2.5) * scale];
    },
    { x, y },
  );
}

/** Drags one button onto another. Drivers cannot be relied on to start a drag with the mouse, so it makes the events. */
export async function drag(page, from, to) {
  await page.evaluate(
    (...places) => {
      const [source, target] = places.map((place) => document.elementFromPoint(...place));
      const options = { dataTransfer: new DataTransfer(), bubbles: true, cancelable: true };
      source.dispatchEvent(new DragEvent("dragstart", options));
      for (const type of ["dragover", "drop"]) target.dispatchEvent(new DragEvent(type, options));
    },
    await findButton(page, from),
    await findButton(page, to),
  );
}

/** Drops files and folders from the user's machine on a button. Only Chromium can be made to. */
export async function drop(page, target, files) {
  const [x, y] = await findButton(page, target);
  const input = await page.createCDPSession();
  const data = { items: [], files, dragOperationsMask: 1 };
  for (const type of ["dragEnter", "dragOver", "drop"]) {
    await input.send("Input.dispatchDragEvent", { type, x, y, data });
  }
}
