/** The list of files, and what goes up and comes down. */
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../support/cli.js";
import { fill, poll, press, readAll, shows } from "../../support/page.js";
import { choose, downloaded, drag, drop, dropBytes, enter, openComputer, see } from "../pages.js";

export function fileTests(browser) {
  test("files and folders go up and come down byte for byte, and nothing is replaced unasked", async () => {
    const { page, readFile } = await openComputer(browser, { files: { "lib/old.txt": "old" } });
    const bytes = Buffer.from(Array.from({ length: 1024 }, (_, index) => index % 256));
    const folder = temporaryFolder({
      "lib/deep/all.bin": bytes,
      "lib/old.txt": "new",
      "café.lua": "return 1",
      "huge.txt": "x".repeat(2_000_000),
    });
    // Only Chromium can be made to pick a folder, or to drop one.
    if (browser.name === "chromium") await choose(page, "Upload a folder", join(folder, "lib"));
    else await dropBytes(page, "[data-path=lib]", { "deep/all.bin": [...bytes], "old.txt": "new" });
    await shows(page, "Replace 1 file?");
    expect(await readFile("lib/old.txt")).toBe("old");
    await page.evaluate(() => {
      window.bars = [];
      const note = ([{ target }]) => target.matches("progress") && bars.push(target.position);
      new MutationObserver(note).observe(document.querySelector("#toasts"), { subtree: true, attributes: true });
    });
    await press(page, "Replace");
    await poll(() => page.evaluate(() => bars.some((share) => share > 0 && share < 1))).toBe(true);
    await poll(() => readFile("lib/old.txt")).toBe("new");

    if (browser.name === "chromium") await press(page, "lib");
    for (const name of ["deep", "all.bin"]) await press(page, name);
    await shows(page, "it is binary, or UTF-16");
    expect(await downloaded(page, "all.bin")).toEqual({ name: "all.bin", bytes });
    const zip = unzipSync((await downloaded(page, "lib")).bytes);
    expect(Object.keys(zip).sort()).toEqual(["lib/", "lib/deep/", "lib/deep/all.bin", "lib/old.txt"]);
    expect(Buffer.from(zip["lib/deep/all.bin"])).toEqual(bytes);

    await choose(page, "Upload", join(folder, "huge.txt"));
    await shows(page, "(limit: diskSpace)");
    await choose(page, "Upload", join(folder, "café.lua"));
    await drag(page, "café.lua", "lib");
    await poll(() => readFile("lib/caf\xe9.lua").catch(String)).toBe("return 1");
    for (const button of ["Actions for lib", "Delete", "Delete"]) await press(page, button);
    await poll(() => readAll(page, ".entry > :first-child")).toEqual(["rom"]);

    if (browser.name !== "chromium") return;
    await drop(page, "Download all files", [join(folder, "lib")]);
    await poll(() => readFile("lib/old.txt").catch(String)).toBe("new");
  });

  test("names that a computer would change are asked about or refused, and a drop on the terminal reaches import", async () => {
    const { page, readFile } = await openComputer(browser);
    await dropBytes(page, ".tree", { "a?.txt": "one", "a*.txt": "two", "A.txt": "three" });
    await press(page, "Rename");
    const names = () => readAll(page, ".entry > :first-child");
    await poll(names).toEqual(["rom", "2-a.txt", "3-A.txt", "a.txt"]);
    expect(await Promise.all(["a.txt", "2-a.txt", "3-A.txt"].map(readFile))).toEqual(["one", "two", "three"]);

    for (const button of ["Actions for a.txt", "Rename or move"]) await press(page, button);
    await fill(page, "Path", "a:b");
    await press(page, "OK");
    await shows(page, "A computer forbids :");
    await fill(page, "Path", "A.TXT");
    await press(page, "OK");
    await poll(names).toContain("A.TXT");

    await enter(page, "mkdir in");
    await enter(page, "cd in");
    await enter(page, "import");
    await see(page, "Drop files");
    await dropBytes(page, ".console canvas", { "given.bin": [0, 255, 13, 10] });
    await poll(() => readFile("in/given.bin").catch(String)).toBe("\0\xff\r\n");
  });
}
