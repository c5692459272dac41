import { describe, expect, test } from "vitest";
import { screenText } from "../../src/computer/terminal/index.js";
import { ENGINES } from "../../src/lua/index.js";
import { packagePath } from "../../src/node/paths.js";
import { bootTestSite } from "../support/site.js";

describe.each(ENGINES)("the examples on %s", (engine) => {
  const start = (name) => bootTestSite({ engine, folder: packagePath("computers", name) });

  test("the chat pair talk to each other", async () => {
    const [alice, bob] = (await start("chat")).computers;
    await alice.type("hello Bob\n");
    await bob.type("hello Alice\n");
    for (const computer of [alice, bob]) expect(computer.screen()).toContain("Alice: hello Bob\nBob: hello Alice");
  });

  test("the dashboard shows its gauges, and its button empties the inbox", async () => {
    const { site, computers } = await start("dashboard");
    const [{ monitor }] = site.stations[0].monitors;
    await computers[0].advance({ seconds: 1 });
    expect(screenText(monitor.terminal)).toMatch(/Energy +42%\s+Water +75%\s+Inbox +48%\s+Store +0%/);
    monitor.touch(5, monitor.terminal.height - 1);
    await computers[0].advance({ seconds: 3 });
    expect(screenText(monitor.terminal)).toMatch(/Inbox +0%\s+Store +48%/);
  });

  test("the miner steers by GPS, digs its pit and fills the chest", async () => {
    const { site, computers } = await start("quarry");
    await computers[0].advance({ seconds: 200 });
    expect(computers[0].screen()).toContain("Done, and home at 0,64,0");
    expect(site.stations[0].turtle.totals.dug).toBe(72);
    expect(site.world.inventoryAt([0, 65, 0]).stacks[0]).toEqual({ name: "minecraft:dirt", count: 36 });
  });
});
