/**
 * What blocks drop to a tool without enchantments, where `minecraft-data` is imprecise: it has no conditions, and it
 * flattens ranges and chances.
 */
import type { BlockState, Drop } from "../../src/world/table.js";

const times = (count: number, drop: Drop): Drop[] => Array(count).fill(drop);

/** Three tries, each of which succeeds four times in seven. */
const bonus = (item: string, when: BlockState): Drop[] => times(3, { item, when, chance: 0.5714286 });

const ages = (count: number): number[] => Array.from({ length: count }, (_, age) => age);

const seedCrop = (item: string, seeds: string, age: number): Drop[] => [
  { item, when: { age } },
  { item: seeds },
  ...bonus(seeds, { age }),
];

const rootCrop = (item: string): Drop[] => [{ item }, { item, when: { age: 7 } }, ...bonus(item, { age: 7 })];

function leaves(name: string): Drop[] {
  const tree = name.replace("_leaves", "");
  const sapling = { item: /azalea/.test(tree) ? tree : `${tree}_sapling`, chance: tree === "jungle" ? 0.025 : 0.05 };
  return [
    ...(tree === "mangrove" ? [] : [sapling]),
    { item: "stick", count: [1, 2], chance: 0.02 },
    ...(/oak/.test(tree) ? [{ item: "apple", chance: 0.005 }] : []),
  ];
}

const seedsOf = (stem: string): string => stem.replace(/^attached_/, "").replace("stem", "seeds");

/** By a pattern of names. The first that matches applies. */
export const DROPS: readonly (readonly [pattern: string, drops: (name: string) => Drop[]])[] = [
  ["(deepslate_)?copper_ore", () => [{ item: "raw_copper", count: [2, 5] }]],
  ["(deepslate_)?lapis_ore", () => [{ item: "lapis_lazuli", count: [4, 9] }]],
  ["(deepslate_)?redstone_ore", () => [{ item: "redstone", count: [4, 5] }]],
  ["nether_gold_ore", () => [{ item: "gold_nugget", count: [2, 6] }]],
  ["gilded_blackstone", (name) => [{ item: "gold_nugget", count: [2, 5], chance: 0.1, otherwise: name }]],
  ["gravel", (name) => [{ item: "flint", chance: 0.1, otherwise: name }]],
  ["glowstone", () => [{ item: "glowstone_dust", count: [2, 4] }]],
  ["sea_lantern", () => [{ item: "prismarine_crystals", count: [2, 3] }]],
  ["melon", () => [{ item: "melon_slice", count: [3, 7] }]],
  ["amethyst_cluster", () => [{ item: "amethyst_shard", count: 4 }]],
  ["\\w+_leaves", leaves],
  ["wheat", () => seedCrop("wheat", "wheat_seeds", 7)],
  ["beetroots", () => seedCrop("beetroot", "beetroot_seeds", 3)],
  ["carrots", () => rootCrop("carrot")],
  ["potatoes", () => [...rootCrop("potato"), { item: "poisonous_potato", chance: 0.02, when: { age: 7 } }]],
  ["nether_wart", (item) => [{ item }, { item, count: [1, 3], when: { age: 3 } }]],
  ["cocoa", () => [{ item: "cocoa_beans" }, { item: "cocoa_beans", count: 2, when: { age: 2 } }]],
  ["sweet_berry_bush", () => [2, 3].map((age) => ({ item: "sweet_berries", count: [age - 1, age], when: { age } }))],
  ["cave_vines(_plant)?", () => [{ item: "glow_berries", when: { berries: true } }]],
  ["attached_\\w+_stem", (name) => times(3, { item: seedsOf(name), chance: 0.5333333 })],
  [
    "(melon|pumpkin)_stem",
    (name) => ages(8).flatMap((age) => times(3, { item: seedsOf(name), chance: (age + 1) / 15, when: { age } })),
  ],
  ["pitcher_crop", () => ages(5).map((age) => ({ item: age < 4 ? "pitcher_pod" : "pitcher_plant", when: { age } }))],
  ["mangrove_propagule", (item) => [{ item, when: { age: 4 } }]],
  ["(tall_)?grass|(large_)?fern", () => [{ item: "wheat_seeds", chance: 0.125 }]],
  ["dead_bush", () => [{ item: "stick", count: [0, 2] }]],
  ["(brown|red)_mushroom_block", (name) => [{ item: name.replace("_block", ""), count: [1, 2], chance: 2 / 9 }]],
  ["chorus_plant", () => [{ item: "chorus_fruit", count: [0, 1] }]],
  ["(twisting|weeping)_vines(_plant)?", (name) => [{ item: name.replace("_plant", ""), chance: 0.33 }]],
  ["cobweb", () => [{ item: "string" }]],
  ["snow", () => [{ item: "snowball", count: "layers" }]],
  ["sea_pickle", (item) => [{ item, count: "pickles" }]],
  ["pink_petals", (item) => [{ item, count: "flower_amount" }]],
  ["(\\w+_)?candle", (item) => [{ item, count: "candles" }]],
  ["\\w+_slab", (item) => [{ item }, { item, when: { type: "double" } }]],
  // Its bone meal is in its slot.
  ["composter", (item) => [{ item }]],
  // These drop only to shears.
  ["vine|glow_lichen|(tall_)?seagrass|hanging_roots|nether_sprouts|small_dripleaf", () => []],
];
