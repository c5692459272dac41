/** What a person does in the browser client, for the tests to say in a line. */
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "vitest";
import { moonrack } from "../support/cli.js";
import { chord, fill, findButton, poll, press, read } from "../support/page.js";
import { startServer } from "../support/server.js";

export const PHONE = { viewport: { width: 390, height: 780, deviceScaleFactor: 2, hasTouch: true, isMobile: true } };

/** Alice has one computer, open at its prompt. With `settings`, it is on a server of its own. */
export async function openComputer(browser, { files = {}, spec = {}, device = {}, settings } = {}) {
  const server = await (settings ? startServer({ settings }) : browser.emptyServer());
  const alice = await server.signIn("alice");
  const { id } = await alice.client.request("create", spec);
  const write = (path, contents) => alice.write(id, path, contents);
  const readFile = (path) => alice.read(id, path);
  for (const [path, contents] of Object.entries(files)) await write(path, contents);
  const page = await browser.open(`${server.url}/#token=${alice.token}`, device);
  await (await page.waitForSelector(".computer-card a")).evaluate((link) => link.click());
  await atPrompt(page);
  return { server, alice, page, id, readFile, write };
}

/** Has `moonrack html` make a page of the folder `game`. */
export async function writePage(cwd, ...args) {
  const outcome = await moonrack(["html", "game", "-o", "game.html", ...args], { cwd });
  expect(outcome).toMatchObject({ status: 0 });
  return { ...outcome, url: pathToFileURL(join(cwd, "game.html")).href };
}

/** Another tab of the same browser. */
export async function openTab(page, url) {
  const tab = await page.browserContext().newPage();
  await tab.setViewport(page.viewport());
  await tab.goto(url);
  return tab;
}

/** Presses Tab until a button has the focus, and then Enter. */
export async function tabTo(page, name, ...modifiers) {
  await findButton(page, name);
  const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
  for (let presses = 0; (await focused()) !== name; presses++) {
    if (presses === 40) throw new Error(`Tab does not reach "${name}"`);
    await chord(page, ...modifiers, "Tab");
  }
  await page.keyboard.press("Enter");
}

/** The parts of the page that would have to be scrolled sideways. */
export const overflowOf = (page) =>
  page.$$eval("html, header, nav, main, .table, .screens, dialog", (parts) =>
    parts.filter((part) => part.scrollWidth > part.clientWidth).map((part) => part.className || part.tagName),
  );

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
  const code = await page.waitForSelector(CODE);
  await code.click();
  await chord(page, "Control", "a");
  await code.evaluate((target, text) => {
    const clipboardData = { getData: () => text };
    target.dispatchEvent(Object.assign(new Event("paste", { bubbles: true, cancelable: true }), { clipboardData }));
  }, source);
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

/** Drops files, given as text or as lists of bytes by their names, on an element. */
export async function dropBytes(page, selector, files) {
  await (await page.waitForSelector(selector)).evaluate((target, entries) => {
    const dataTransfer = new DataTransfer();
    for (const [name, contents] of entries) {
      dataTransfer.items.add(new File([Array.isArray(contents) ? new Uint8Array(contents) : contents], name));
    }
    target.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
  }, Object.entries(files));
}

/** Presses a button that opens the system's file picker, and answers in the picker's place. */
export async function choose(page, button, path) {
  await page.evaluate(() => {
    HTMLInputElement.prototype.click = () => {};
  });
  await press(page, button);
  await (await page.waitForSelector("body > input[type=file]")).uploadFile(path);
}

/** Downloads a file or a folder from its menu, and answers what the browser was told to save. */
export async function downloaded(page, name) {
  await page.evaluate(() => {
    window.saved = new Promise((resolve) => {
      let blob = new Blob();
      URL.createObjectURL = (given) => {
        blob = given;
      };
      HTMLAnchorElement.prototype.click = async function () {
        resolve({ name: this.download, bytes: [...new Uint8Array(await blob.arrayBuffer())] });
      };
    });
  });
  for (const button of [`Actions for ${name}`, "Download"]) await press(page, button);
  const saved = await page.evaluate(() => window.saved);
  return { name: saved.name, bytes: Buffer.from(saved.bytes) };
}
