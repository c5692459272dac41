/** What burns and what smelts, which `minecraft-data` lacks. */
import type { Smelting } from "../../src/world/table.js";
import { BURNING_WOODS, COLOURS } from "./tags.js";

const WOOD = `(${BURNING_WOODS}|bamboo|bamboo_mosaic)`;

/** Ticks, by a pattern of names. The first that matches applies. */
export const BURN_TICKS: readonly (readonly [pattern: string, ticks: number])[] = [
  ["lava_bucket", 20_000],
  ["coal_block", 16_000],
  ["dried_kelp_block", 4001],
  ["blaze_rod", 2400],
  ["(char)?coal", 1600],
  ["\\w+_(boat|raft)", 1200],
  [`${WOOD}_hanging_sign`, 800],
  [`(stripped_)?${WOOD}_(log|wood|block|planks|stairs|trapdoor|pressure_plate|fence|fence_gate)`, 300],
  ["bamboo_mosaic|mangrove_roots|note_block|(chiseled_)?bookshelf|lectern|jukebox|(trapped_)?chest|barrel", 300],
  ["(crafting|cartography|fletching|smithing)_table|daylight_detector|loom|composter|ladder", 300],
  ["\\w+_banner|(cross)?bow|fishing_rod", 300],
  [`wooden_\\w+|${WOOD}_(sign|door)`, 200],
  [`${WOOD}_slab`, 150],
  [`\\w+_(wool|sapling)|${WOOD}_button|mangrove_propagule|(flowering_)?azalea|stick|bowl|dead_bush`, 100],
  [`(${COLOURS})_carpet`, 67],
  ["bamboo|scaffolding", 50],
];

const gear = (metal: string): string[] =>
  ["pickaxe", "shovel", "axe", "hoe", "sword", "horse_armor", ...ARMOUR].map((piece) => `${metal}_${piece}`);
const ARMOUR = ["helmet", "chestplate", "leggings", "boots"];

/** Inputs by result. */
const BLASTED = {
  iron_ingot: "#iron_ores|raw_iron",
  gold_ingot: "#gold_ores|raw_gold",
  copper_ingot: "#copper_ores|raw_copper",
  coal: "#coal_ores",
  diamond: "#diamond_ores",
  emerald: "#emerald_ores",
  lapis_lazuli: "#lapis_ores",
  redstone: "#redstone_ores",
  quartz: "nether_quartz_ore",
  netherite_scrap: "ancient_debris",
  iron_nugget: [...gear("iron"), ...ARMOUR.map((piece) => `chainmail_${piece}`)].join("|"),
  gold_nugget: gear("golden").join("|"),
};

const MEATS = ["beef", "porkchop", "chicken", "mutton", "rabbit", "cod", "salmon"];

const SMOKED = {
  ...Object.fromEntries(MEATS.map((meat) => [`cooked_${meat}`, meat])),
  baked_potato: "potato",
  dried_kelp: "kelp",
};

const CRACKED = ["stone_bricks", "nether_bricks", "deepslate_bricks", "deepslate_tiles", "polished_blackstone_bricks"];

const SMELTED = {
  ...Object.fromEntries(CRACKED.map((block) => [`cracked_${block}`, block])),
  ...Object.fromEntries(COLOURS.split("|").map((colour) => [`${colour}_glazed_terracotta`, `${colour}_terracotta`])),
  stone: "cobblestone",
  deepslate: "cobbled_deepslate",
  smooth_stone: "stone",
  smooth_sandstone: "sandstone",
  smooth_red_sandstone: "red_sandstone",
  smooth_quartz: "quartz_block",
  smooth_basalt: "basalt",
  glass: "#smelts_to_glass",
  charcoal: "#logs_that_burn",
  brick: "clay_ball",
  terracotta: "clay",
  nether_brick: "netherrack",
  green_dye: "cactus",
  lime_dye: "sea_pickle",
  sponge: "wet_sponge",
  popped_chorus_fruit: "chorus_fruit",
};

const listOf = (inputs: Record<string, string>, also?: Smelting["also"]): Smelting[] =>
  Object.entries(inputs).map(([result, input]) => ({ input, result, also }));

export const SMELTING = [...listOf(BLASTED, "blast_furnace"), ...listOf(SMOKED, "smoker"), ...listOf(SMELTED)];
