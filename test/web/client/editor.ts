/** The editor of a computer's files. */
import { expect, test } from "vitest";
import { chord, poll, press, read, readAll, shows, visibleText } from "../../support/page.js";
import { atPrompt, CODE, enter, openComputer, openTab, replaceCode, see, writeProgram } from "../pages.js";

export function editorTests(browser) {
  test("the editor keeps a file's encoding, highlights dialects, and asks before it overwrites a change", async () => {
    const { page, readFile, write } = await openComputer(browser, {
      files: {
        "dos.lua": "\xef\xbb\xbf-- \xc3\xa9\r\n",
        "a.luax": "import a as b\nlocal from = 1\nexport x = 2",
        "b.luan": "try\n%> if <%\nend_try",
      },
    });
    const keywords = () =>
      page.$eval(CODE, (content) => {
        const tokens = [...content.querySelectorAll("span")];
        return tokens.filter((token) => token.className === tokens[0].className).map((token) => token.textContent);
      });
    await press(page, "a.luax");
    await poll(keywords).toEqual(["import", "as", "local", "export"]);
    await press(page, "b.luan");
    await poll(keywords).toEqual(["try", "end_try"]);

    await press(page, "dos.lua");
    await poll(() => read(page, CODE)).toBe("-- é");
    await page.keyboard.type("a\n");
    await chord(page, "Control", "s");
    await shows(page, /^Saved · .dos.lua/m);
    await poll(() => readFile("dos.lua")).toBe("\xef\xbb\xbfa\r\n-- \xc3\xa9\r\n");

    await replaceCode(page, "mine");
    await write("dos.lua", "theirs");
    await press(page, "Save");
    await shows(page, "Overwrite the newer file?");
    expect(await readFile("dos.lua")).toBe("theirs");
    await press(page, "Overwrite");
    await poll(() => readFile("dos.lua")).toBe("\xef\xbb\xbfmine");
  });

  test("each tab's unsaved text outlasts a reload, its closing, and a restart of the server", async () => {
    const { server, page } = await openComputer(browser);
    await writeProgram(page, "draft.lua", 'print("kept" .. 1)');
    const other = await openTab(page, page.url());
    await press(other, "draft.lua");
    await shows(other, /^Saved/m);
    await replaceCode(other, "-- other");
    await shows(other, /^Unsaved/m);
    await other.reload();
    await poll(() => read(other, CODE)).toBe("-- other");
    await other.close();
    await page.reload();
    await poll(() => read(page, CODE)).toBe('print("kept" .. 1)');

    await server.stop();
    await shows(page, "Reconnecting");
    await press(page, "Save");
    await shows(page, "There is no connection");
    await server.start();
    await poll(() => visibleText(page)).not.toContain("Reconnecting");
    await atPrompt(page);
    await press(page, "Run");
    await see(page, "kept1");
    await page.reload();
    await poll(() => read(page, CODE)).toBe("-- other");
  });

  test("the editor follows a file that changes, and keeps its place in a long one", async () => {
    const long = `${"\n".repeat(299)}error("deep")${"\n".repeat(300)}`;
    const { page, write, readFile } = await openComputer(browser, { files: { "a.lua": "-- one", "long.lua": long } });
    await enter(page, "long");
    await press(page, "Go to line 300 of long.lua");
    await poll(() => read(page, "body >>> .cm-activeLine")).toBe('error("deep")');
    const scrolled = () => read(page, "body >>> .cm-scroller", "scrollTop");
    await poll(scrolled).toBeGreaterThan(3000);
    const firstInSight = () =>
      page.$eval("body >>> .cm-scroller", (scroller) => {
        const { left, top } = scroller.getBoundingClientRect();
        return Number(scroller.getRootNode().elementFromPoint(left + 15, top + 5).textContent);
      });
    await poll(firstInSight).toBeGreaterThan(250);
    const line = await firstInSight();

    await press(page, "a.lua");
    await poll(() => read(page, CODE)).toBe("-- one");
    await write("a.lua", "-- two");
    await poll(() => read(page, CODE)).toBe("-- two");
    await enter(page, "rm a.lua");
    await shows(page, "Deleted from the computer");
    await press(page, "Save");
    await poll(() => readFile("a.lua").catch(String)).toBe("-- two");
    await replaceCode(page, "-- mine");
    await write("a.lua", "-- three");
    await shows(page, "Unsaved, and changed on the computer");
    expect(await read(page, CODE)).toBe("-- mine");

    await press(page, "long.lua");
    await poll(async () => Math.abs((await firstInSight()) - line)).toBeLessThan(2);
    await page.reload();
    await poll(async () => Math.abs((await firstInSight()) - line)).toBeLessThan(2);
  });

  test("the editor completes and explains the API, and marks a syntax error", async () => {
    const { page } = await openComputer(browser);
    const options = () => readAll(page, "body >>> .cm-completionLabel");
    await writeProgram(page, "a.lua", 'local screen = peripheral.find("monitor")\nlocal file = fs.open("a", "r")\n');
    for (const [typed, offered] of [
      ["screen.setTextS", "setTextScale"],
      ["() file.readA", "readAll"],
      ["() math.flo", "floor"],
      ["() turtle.digD", "digDown"],
    ]) {
      await page.keyboard.type(typed);
      await poll(async () => (await options())[0]).toBe(offered);
    }
    await page.locator("body >>> .cm-completionLabel").click();
    await poll(() => read(page, "body >>> .cm-cursor-help")).toMatch(/^digDown\(.*\): boolean.* \w+ \w+/);

    await replaceCode(page, "local a = 1\nif a = 1 then end\nreturn");
    await poll(() => read(page, "body >>> .cm-lintRange-error")).toMatch(/^if/);
    expect(await read(page, "body >>> .cm-problems")).toMatch(/^Line 2: 'then' expected near '='/);
    await page.locator("body >>> .cm-problems button").click();
    await poll(() => read(page, "body >>> .cm-activeLine")).toBe("if a = 1 then end");
  });
}
