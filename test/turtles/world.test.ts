import fc from "fast-check";
import { expect, test } from "vitest";
import { Catalog } from "../../src/world/catalog.js";
import { resultOf } from "../../src/world/crafting.js";
import { Inventory, toSlots } from "../../src/world/inventory.js";
import { positionsIn } from "../../src/world/position.js";
import { terrainAt } from "../../src/world/terrain.js";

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
