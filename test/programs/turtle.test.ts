import { describe, expect, test } from "vitest";
import { ENGINES } from "../../src/lua/index.js";
import { bootStation, bootTestSite } from "../support/site.js";
import { shell, start } from "./support.js";

const HOME = [0, 10, 0];
const CHEST = { block: "chest", at: [0, 10, 1] };
const stacks = (name, count) => ({ name, count: 64 * count });
const total = (inventory, name) =>
  inventory.stacks.filter((stack) => stack.name === `minecraft:${name}`).reduce((sum, { count }) => sum + count, 0);

describe.each(ENGINES)("turtle programs on %s", (engine) => {
  /** A turtle that faces north, deep in plain stone. */
  async function boot(spec, blocks = []) {
    const computers = [{ kind: "turtle", position: HOME, facing: "north", ...spec }];
    const booted = await bootTestSite({ engine, project: { computers, blocks, terrain: { kind: "plain" } } });
    const { world, stations } = booted.site;
    return Object.assign(booted.computers[0], { world, body: stations[0].turtle, chest: world.inventoryAt(CHEST.at) });
  }
  const bedrockAt = (y) => ({ block: "bedrock", at: [-1, y, 1], to: [5, y, -5] });

  test.each([1, 2, 3])("excavate %i clears its square, unloads when full, and comes home", async (size) => {
    const turtle = await boot({ items: [stacks("dirt", 15)] }, [CHEST, bedrockAt(6)]);
    const dug = size * size * 4 - 1;
    expect(await shell(turtle, `excavate ${size}`)).toMatch(new RegExp(`start.*Unloading.*Mined ${dug} items`, "s"));
    expect([turtle.body.position, turtle.body.facing]).toEqual([HOME, "north"]);
    expect([total(turtle.chest, "cobblestone"), total(turtle.chest, "dirt")]).toEqual([dug, 15 * 64]);
    expect(turtle.world.blockAt([size - 1, 7, 1 - size])).toBe("minecraft:air");
    expect(turtle.world.blockAt([size, 7, 0])).toBe("minecraft:stone");
  });

  test("the ROM's programs run without a shell, and leave no require behind", async () => {
    const computer = await bootStation({ kind: "turtle", fuel: 10 }, { engine });
    const source = `
      loadfile("rom/programs/turtle/go.lua")("up", "2")
      dofile("rom/programs/redstone.lua")
      return turtle.getFuelLevel(), rawget(_G, "require") == nil`;
    expect(await computer.run(source)).toEqual([8, true]);
    expect(computer.output).toContain("probe");
  });

  test("excavate comes home before its fuel runs out, and carries on when given more", async () => {
    const turtle = await boot({ fuel: 12 }, [CHEST, bedrockAt(6)]);
    const finished = start(turtle, "excavate 3");
    await turtle.advance({ seconds: 60 });
    expect(turtle.output).toContain("Add more fuel");
    expect(turtle.body.position).toEqual(HOME);
    turtle.body.collect({ name: "minecraft:coal", count: 3 });
    expect(await finished()).toContain("Mined 35 items");
    expect(total(turtle.chest, "coal")).toBe(2);
  });

  test("excavate waits for room in a full chest rather than spill its load", async () => {
    const turtle = await boot({}, [{ ...CHEST, items: [stacks("dirt", 27)] }, bedrockAt(8)]);
    const finished = start(turtle, "excavate 1");
    await turtle.advance({ seconds: 30 });
    expect(turtle.output).toContain("Make room in the chest");
    turtle.chest.remove(0, 64);
    await finished();
    expect(total(turtle.chest, "cobblestone")).toBe(1);
  });

  test("tunnel digs three by two through falling gravel, mends the floor, and stays at the end", async () => {
    const turtle = await boot({}, [
      { block: "gravel", at: [0, 10, -1], to: [0, 13, -1] },
      { block: "air", at: [0, 9, -2] },
    ]);
    expect(await shell(turtle, "tunnel 3")).toBe("Tunnelling...\nTunnel complete.\nMined 19 items total.\n");
    expect(turtle.body.position).toEqual([0, 10, -2]);
    expect(turtle.world.blockAt([0, 9, -2])).toBe("minecraft:cobblestone");
  });

  test("tunnel brings its load home to a chest", async () => {
    const turtle = await boot({ items: [stacks("dirt", 15)] }, [CHEST]);
    await shell(turtle, "tunnel 3");
    expect([turtle.body.position, turtle.body.facing]).toEqual([HOME, "north"]);
    expect(total(turtle.chest, "cobblestone")).toBe(17);
  });

  test("go, turn and refuel move a turtle as far as its fuel goes", async () => {
    const turtle = await boot({ position: [0, 64, 0], fuel: 3, items: [{ name: "coal", count: 5 }] });
    expect(await shell(turtle, "go up sideways")).toContain("No such direction: sideways");
    expect(await shell(turtle, "go up right forward 5")).toBe("Out of fuel\n");
    await shell(turtle, "turn left 2");
    expect([turtle.body.position, turtle.body.facing]).toEqual([[2, 65, 0], "west"]);
    expect(await shell(turtle, "refuel 2")).toBe("Fuel level is 160\n");
  });

  test("a turtle equips a table, crafts with it, and takes it off", async () => {
    const items = [
      { name: "oak_log", count: 1 },
      { name: "crafting_table", count: 1 },
    ];
    const turtle = await boot({ items });
    expect(await shell(turtle, "craft all")).toBe("Requires a Crafty Turtle\n");
    expect(await shell(turtle, "equip 2 right")).toBe("Item equipped\n");
    expect(await shell(turtle, "craft all")).toBe("4 items crafted\n");
    expect(await shell(turtle, "unequip right")).toBe("Item unequipped\n");
  });

  test("dance ends where it began", async () => {
    const turtle = await boot({ position: [0, 64, 0] });
    const finished = start(turtle, "dance");
    await turtle.advance({ seconds: 20 });
    await turtle.press("space");
    await finished();
    expect(turtle.body.totals.fuelUsed).toBeGreaterThan(0);
    expect([turtle.body.position, turtle.body.facing]).toEqual([[0, 64, 0], "north"]);
  });
});
