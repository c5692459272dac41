import { once } from "node:events";
import { describe, expect, test } from "vitest";
import { WebSocket } from "ws";
import { Client } from "../../src/protocol/index.js";
import { useBrowser } from "../support/browser.js";
import { outcomeOf, startMoonrack, temporaryFolder } from "../support/cli.js";
import { needs } from "../support/needs.js";
import { fill, labelled, poll, press, read, readAll, shows } from "../support/page.js";

const PROJECT = {
  "moonrack.json": JSON.stringify({
    terrain: { kind: "plain" },
    computers: [
      { kind: "turtle", label: "Digger", folder: "digger", fuel: 0, right: "modem" },
      { label: "Desk", position: [0, 64, -5], peripherals: { top: { type: "drive" } } },
      { kind: "pocket", label: "Phone", position: [0, 64, -7] },
    ],
    blocks: [{ block: "gold_block", at: [-9, 66, -9], to: [9, 66, 9] }],
  }),
  "digger/startup.lua": "repeat sleep(0.1) until turtle.refuel() turtle.digDown() turtle.down()",
};

async function startWeb(folder, home = temporaryFolder()) {
  const child = startMoonrack(["--web", folder], { env: { HOME: home, XDG_DATA_HOME: home } });
  const outcome = outcomeOf(child);
  const [printed] = await Promise.race([once(child.stdout, "data"), outcome.then(({ stderr }) => [stderr])]);
  expect(printed).toMatch(/Open http:\/\/127\.0\.0\.1:\d+\/#token=/);
  const [link, host, token] = /http:\/\/(\S+)\/#token=(\S+)/.exec(printed);
  const connect = (credentials = { token }, options = {}) =>
    new Client(new WebSocket(`ws://${host}/ws`, options), credentials);
  return { link, token, connect, stop: () => child.kill("SIGINT") && outcome };
}

test("--web lets in only its own link, and saves when it is stopped", async () => {
  const [folder, home] = [temporaryFolder(PROJECT), temporaryFolder()];
  const web = await startWeb(folder, home);
  await expect(web.connect({ token: "wrong" }).welcome).rejects.toMatchObject({ code: 4401 });
  await expect(web.connect({ token: web.token }, { origin: "http://localhost:1" }).welcome).rejects.toThrow("403");
  const client = web.connect();
  await client.welcome;
  await expect(client.request("invite", {})).rejects.toThrow("needs a server");
  await expect(client.request("give", { computer: 0, name: "dirt", count: -1 })).rejects.toThrow("count");
  await client.request("give", { computer: 0, name: "dirt", count: 2 });
  await client.request("setSpeed", { computer: 0, speed: 0 });
  expect(await web.stop()).toMatchObject({ status: 0, stderr: "" });

  const again = (await startWeb(folder, home)).connect();
  await again.welcome;
  expect((await again.request("inspect", { computer: 0 })).slots[0]).toEqual({ name: "minecraft:dirt", count: 2 });
});

describe.runIf(needs("chromium"))("the 3D view", () => {
  const browser = useBrowser("chromium", { webGl: true });

  test("is loaded when it opens, follows a turtle, cuts away layers, and inspects what is clicked", async () => {
    const { link } = await startWeb(temporaryFolder(PROJECT));
    const page = await browser.open(link, { viewport: { width: 1000, height: 520 } });
    await press(page, "Digger");
    await shows(page, "Fuel: 0 of");
    expect(await readAll(page, ".devices figcaption")).toEqual(["MapSee it in 3D", "Inventory"]);
    expect(await page.evaluate(() => globalThis.__THREE__)).toBeUndefined();
    await press(page, "World");
    await shows(page, "at 0, 64, 0");
    expect(await page.evaluate(() => globalThis.__THREE__)).toBeDefined();

    await press(page, "Pause");
    await poll(() => read(page, ".speeds [aria-pressed=true]")).toBe("Pause");
    await fill(page, "Item", "Coal");
    await press(page, "Give");
    await shows(page, /coal\s+64/);
    await press(page, "4×");
    await shows(page, "at 0, 63, 0");

    const clicked = async (across) => {
      const { x, y, width, height } = await (await page.$(".stage")).boundingBox();
      await page.mouse.click(x + width / 2 + across, y + height / 2);
      return read(page, ".world aside :is(.summary h2, .hint)");
    };
    await poll(() => clicked(60)).toBe("gold block");
    await page.select(labelled("Cut away"), "followed");
    await poll(() => clicked(60)).toBe("grass block");
    await fill(page, "Block for", "chest");
    await press(page, "Place");
    await press(page, "Break");
    await shows(page, "minecraft:air");

    await fill(page, "Position", "3 64 3");
    await press(page, "Look");
    await press(page, "Bring Phone here");
    await page.select(labelled("Follow"), "2");
    await shows(page, "pocket at 3, 64, 3");
    await press(page, "Desk: top (drive)");
    await press(page, "Insert");
    await shows(page, "It has disk 0");
    await press(page, "Eject");
    await shows(page, "It has no disk");
  });
});
