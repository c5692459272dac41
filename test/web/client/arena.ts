/** The ladder, the editor of bots, and replays. */
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "../../support/cli.js";
import { fill, labelled, poll, press, read, readAll, shows } from "../../support/page.js";
import { eventually } from "../../support/server.js";
import { CODE, overflowOf, replaceCode } from "../pages.js";

export function arenaTests(browser) {
  test("an admin uploads a level with its generator, and chooses it alone", async () => {
    const server = await browser.emptyServer();
    const page = await browser.open(`${server.url}/#token=${server.adminToken}`);
    const folder = temporaryFolder({ "my pit.level": "RabbitGameType\nScript pit", "pit.levelgen": "" });
    await press(page, "Arena");
    const addLevel = async () => {
      await press(page, "Levels");
      const input = await page.waitForSelector(labelled("Add a level"));
      await input.uploadFile(join(folder, "my pit.level"), join(folder, "pit.levelgen"));
      await shows(page, "my_pit");
    };
    const admin = await server.signIn("admin");
    const { choice } = await admin.request("ladder");
    await addLevel();
    await press(page, "Cancel");
    expect(JSON.stringify(await admin.request("ladder"))).not.toContain("my_pit");
    await addLevel();
    for (const name of ["Bitmatch", "citadels"]) await page.locator(labelled(name)).click();
    await press(page, "Save");
    await eventually(async () => expect((await admin.request("ladder")).levels).toEqual(["my_pit"]));
    await admin.request("chooseLevels", choice);
    await admin.request("removeLevel", { name: "my_pit" });
  });

  test("a user uploads a bot, sees it on the ladder, and watches it play", async () => {
    const server = await browser.emptyServer();
    const alice = await server.signIn("alice");
    const page = await browser.open(`${server.url}/#token=${alice.token}`);
    const upload = async (source) => {
      const file = join(temporaryFolder({ "my bot.bot": source }), "my bot.bot");
      await (await page.waitForSelector(labelled("Load a file"))).uploadFile(file);
      await poll(() => read(page, CODE)).toContain(source.slice(1, 8));
      await press(page, "Submit");
    };
    await press(page, "Arena");
    await press(page, "New bot");
    await replaceCode(page, "local enemy = bot:findClosestEnemy()\n");
    await page.keyboard.type("enemy:getHea");
    await poll(() => readAll(page, "body >>> .cm-completionLabel")).toContain("getHealth");
    await page.reload();
    await poll(() => read(page, CODE)).toContain("enemy:getHea");
    await upload("print(1)\nerror('<b>no</b>')\nprint(2)");
    await shows(page, "my_bot.bot:2: <b>no</b>");
    await poll(() => read(page, "body >>> .cm-activeLine")).toBe("error('<b>no</b>')");
    await upload("\ufeffprint('<i>hello</i>')\r\n");

    await shows(page, /my_bot\s+alice/);
    await poll(async () => (await readAll(page, "a")).filter((text) => text === "Watch").length).toBeGreaterThan(2);
    const [{ id, level, game, sides }] = (await alice.request("ladder")).matches;
    await poll(() => read(page, `tr:has([href$="/${id}"])`)).toMatch(
      new RegExp(`${level} · ${game}.*${sides[0].score} : ${sides[1].score}`),
    );
    const desk = page.viewport();
    await page.setViewport({ width: 390, height: 780 });
    expect(await overflowOf(page)).toEqual([]);
    await press(page, "New bot");
    await fill(page, "Name", "my_bot");
    await press(page, "Submit");
    await shows(page, "Replace my_bot?");
    await press(page, "Cancel");
    expect(await overflowOf(page)).toEqual([]);
    expect((await alice.request("readBot", { bot: sides[0].id })).source).toContain("hello");
    await page.setViewport(desk);
    await press(page, "Arena");
    await page.locator('::-p-xpath(//tr[contains(., "hunter")]//button[contains(., "Challenge")])').click();
    await press(page, "Play");
    await shows(page, "my_bot: <i>hello</i>");
    await shows(page, /wins|A draw/);
    expect(await read(page, "canvas", "clientHeight")).toBeGreaterThan(400);
  });
}
