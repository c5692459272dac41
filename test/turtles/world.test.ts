import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { packagePath } from "../../src/node/paths.js";
import { Site } from "../../src/site/index.js";
import { MemoryStore } from "../../src/site/memory-store.js";
import { Catalog } from "../../src/world/catalog.js";
import { resultOf } from "../../src/world/crafting.js";
import { Inventory, toSlots } from "../../src/world/inventory.js";
import { stackOf } from "../../src/world/items.js";
import { positionsIn } from "../../src/world/position.js";
import { terrainAt } from "../../src/world/terrain.js";
import { testScheduler } from "../support/computer.js";

const catalog = new Catalog();
const survey = (seed, from, to) =>
  [...positionsIn(from, to)].map((at) => terrainAt({ kind: "natural", seed }, at).split("[")[0]);

test("terrain follows from its seed, and has ores, trees and a floor of bedrock", () => {
  const column = survey(1, [16, -64, 16], [47, 72, 47]);
  for (const block of ["stone", "coal_ore", "iron_ore", "deepslate_diamond_ore", "oak_log", "oak_leaves"]) {
    expect(column.includes(`minecraft:${block}`), block).toBe(true);
  }
  expect(new Set(survey(1, [0, -64, 0], [31, -64, 31]))).toEqual(new Set(["minecraft:bedrock"]));
  const sample = (seed) => survey(seed, [0, 0, 0], [9, 9, 9]);
  expect(sample(1)).toEqual(sample(1));
  expect(sample(1)).not.toEqual(sample(2));
});

test("moving items never makes, loses or overfills any", () => {
  const stack = fc.record({
    name: fc.constantFrom("coal", "bucket", "saddle"),
    count: fc.integer({ min: 1, max: 64 }),
  });
  const slots = fc.array(stack, { maxLength: 4 }).map((stacks) => toSlots(catalog, stacks, 256).slice(0, 4));
  const move = fc.tuple(fc.nat(1), fc.nat(1), fc.nat(3), fc.integer({ min: -1, max: 70 }), fc.option(fc.nat(3)));
  const property = fc.property(slots, slots, fc.array(move), (first, second, moves) => {
    const chests = [new Inventory(catalog, 4, first), new Inventory(catalog, 4, second)];
    const stacks = () => chests.flatMap((chest) => chest.stacks);
    const items = () =>
      stacks()
        .flatMap(({ name, count }) => Array(count).fill(name))
        .sort();
    const before = items();
    for (const [from, to, slot, limit, target] of moves) {
      chests[from].moveTo(chests[to], slot, limit, target === null ? undefined : [target]);
    }
    expect(items()).toEqual(before);
    expect(stacks().every(({ name, count }) => count <= catalog.item(name).stackSize)).toBe(true);
  });
  fc.assert(property, { seed: 1 });
});

test.each([
  [["DD  ", "/D  ", "/   ", "    "], "minecraft:diamond_axe"],
  [["    ", " DDD", "  / ", "  / "], "minecraft:diamond_pickaxe"],
  [["DDD ", "DDD ", "DDD ", "    "], "minecraft:diamond_block"],
  [["DDD ", " /  ", " /  ", "   /"], undefined],
  [["    ", "    ", "    ", "    "], undefined],
])("the grid %j makes %s", (rows, result) => {
  const names = { D: "minecraft:diamond", "/": "minecraft:stick" };
  expect(
    resultOf(
      catalog,
      rows.map((row) => [...row].map((letter) => (names[letter] ? { name: names[letter], count: 1 } : null))),
    )?.name,
  ).toBe(result);
});

const table = JSON.parse(readFileSync(packagePath("data/minecraft.json"), "utf8"));
const isVanilla = (name) => !name.includes(":");

test("the table has all the game's items, and every recipe in it can be crafted", () => {
  expect(Object.keys(table.items).filter(isVanilla)).toHaveLength(1255);
  const sampleOf = (ingredient) => {
    const [choice] = ingredient.split("|");
    return stackOf(choice[0] === "#" ? table.itemTags[choice.slice(1)].at(-1) : choice);
  };
  const made = new Set();
  for (const { result, count, rows, ingredients } of table.recipes) {
    const cells = rows ?? [0, 3, 6].map((first) => ingredients.slice(first, first + 3));
    const grid = [0, 1, 2].map((y) => [0, 1, 2].map((x) => (cells[y]?.[x] ? sampleOf(cells[y][x]) : null)));
    expect(resultOf(catalog, grid)).toEqual(stackOf(result, count));
    made.add(result);
  }
  expect([...made].filter(isVanilla).length).toBeGreaterThanOrEqual(729);
});

test("an item's data shows in its details", () => {
  const nbt = { Unbreakable: true, Enchantments: [{ id: "sweeping", lvl: 2 }], display: { Lore: ['{"text":"Old"}'] } };
  const details = catalog.detailsOf({ name: "minecraft:iron_sword", count: 1, label: "Sting", nbt });
  expect(details).toMatchObject({
    ...{ displayName: "Sting", unbreakable: true, lore: ["Old"] },
    enchantments: [{ name: "minecraft:sweeping", level: 2, displayName: "Sweeping Edge II" }],
  });
  expect(details).not.toHaveProperty("maxDamage");
});

test("dyes mix as they do in the game", () => {
  const colourOf = (...names) => resultOf(catalog, [names.map((name) => stackOf(name))]).nbt.Color;
  expect(colourOf("paper", "redstone")).toBe(0x3366cc);
  expect(colourOf("computercraft:turtle_normal", "red_dye", "blue_dye")).toBe(0xb981cc);
});

test("only a new world has caves and lakes", () => {
  const found = (hasHollows, y) => {
    const layer = [...positionsIn([32, y, 32], [191, y, 191])];
    return new Set(layer.map((at) => terrainAt({ kind: "natural", seed: 1, hasHollows }, at)));
  };
  expect([found(true, 63).has("minecraft:water"), found(true, 20).has("minecraft:air")]).toEqual([true, true]);
  const store = new MemoryStore(() => 0);
  store.records.set("rack/1/terrain/", { kind: "natural", seed: 1 });
  const site = new Site({ store, scheduler: testScheduler() });
  const { hasHollows } = site.world.terrain;
  site.close();
  expect([found(hasHollows, 63), found(hasHollows, 20).has("minecraft:air")]).toEqual([
    new Set(["minecraft:grass_block"]),
    false,
  ]);
});
