import { createHash } from "node:crypto";
import { copyFileSync, existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { MemoryStore } from "../../src/site/index.js";
import { needs } from "../support/needs.js";
import { bootTestSite } from "../support/site.js";
import { openTmux } from "../support/tmux.js";

const coal = (count) => [{ name: "coal", count }];

describe("an edit to a project", () => {
  /** Each call starts the project as the next process would. */
  function restarting() {
    let store = new MemoryStore(() => 0);
    let running = null;
    return async (project) => {
      running?.site.close();
      store = MemoryStore.fromBytes(store.toBytes(), () => 0);
      running = await bootTestSite({ store, project: structuredClone({ terrain: { kind: "plain" }, ...project }) });
      return Object.assign(running.computers[0], { world: running.site.world });
    };
  }

  test("changes what it speaks of, and leaves what the turtle has done", async () => {
    const start = restarting();
    const project = (turtle, blocks) => ({
      computers: [{ id: 0, kind: "turtle", position: [0, 64, 0], ...turtle }],
      blocks,
    });
    const chest = (count) => ({ block: "chest", at: [0, 63, -1], items: coal(count) });
    const wall = { block: "glass", at: [5, 64, 0], to: [5, 66, 0] };
    const state = `local beside = peripheral.wrap("front").list()[1]
      return turtle.getFuelLevel(), turtle.getItemCount(1), turtle.getItemCount(2), beside.count`;

    const first = await start(project({ fuel: 50, items: coal(5) }, [chest(10), wall]));
    await first.run("turtle.digDown() turtle.down() turtle.suck(3)");
    expect(await first.run(state)).toEqual([49, 8, 1, 7]);

    const edited = project({ fuel: 50, items: coal(7) }, [chest(30), { block: "stone", at: [9, 64, 0] }]);
    // The second start must not apply it again.
    for (const _ of [1, 2]) {
      const turtle = await start(edited);
      expect(await turtle.run(state)).toEqual([49, 10, 1, 27]);
      expect([5, 9].map((x) => turtle.world.blockAt([x, 64, 0]))).toEqual(["minecraft:air", "minecraft:stone"]);
    }

    const last = await start(project({ fuel: 900, items: coal(1) }, []));
    expect(await last.run("return turtle.getFuelLevel(), turtle.getItemCount(1)")).toEqual([900, 4]);
    expect([last.world.blockAt([0, 63, -1]), last.world.litter.has([0, 63, -1])]).toEqual([
      "minecraft:grass_block",
      true,
    ]);
  });

  test("restocks attached chests and tanks by the difference, and does not shrink them over their contents", async () => {
    const start = restarting();
    const project = (double, count, amount) => ({
      computers: [{ id: 0, peripherals: { back: { type: "wired_modem" } } }],
      cables: {
        main: {
          box: { type: "chest", double, items: coal(count) },
          vat: { type: "tank", fluids: [{ name: "water", amount }] },
          drain: { type: "tank" },
        },
      },
    });
    const first = await start(project(true, 10, 1000));
    await first.run(
      `peripheral.call("box", "pushItems", "box", 1, 4, 54) peripheral.call("vat", "pushFluid", "drain", 300)`,
    );
    const second = await start(project(false, 12, 500));
    const source = `local list = peripheral.call("box", "list")
      return list[1].count, list[54].count, peripheral.call("vat", "tanks")[1].amount`;
    expect(await second.run(source)).toEqual([8, 4, 200]);
  });
});

describe.runIf(needs("tmux"))("a folder that was edited", () => {
  test("keeps the blocks and the other computers' disks that version 1 stored for it, until --fresh", async () => {
    const terminal = openTmux({ width: 130 });
    const folder = join(terminal.home, "disk");
    const stored = join(terminal.home, "data/moonrack/folders");
    const checkpoint = join(stored, createHash("sha256").update(`0 ${folder}`).digest("hex").slice(0, 32));
    for (const made of [folder, stored]) mkdirSync(made, { recursive: true });
    copyFileSync(packagePath("test/fixtures/hibernated-1/folder.checkpoint"), checkpoint);
    const look = (...args) => terminal.moonrack("--turtle", ...args, "disk");
    const report = "print(turtle.detectDown(), turtle.getItemCount(1), #rs.getSides())";
    const quit = () => {
      terminal.press("C-q");
      return terminal.until((screen) => /^\$\s*$/m.test(screen));
    };

    look();
    await terminal.find("its folder");
    terminal.press("F4", "F4");
    await terminal.find("unsaved words");
    await quit();
    expect(existsSync(checkpoint)).toBe(false);
    look("--exec", report);
    await terminal.find("false 1 6");
    await quit();
    look("--fresh", "--exec", report);
    await terminal.find("true 0 6");
  });
});
