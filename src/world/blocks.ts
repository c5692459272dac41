/** What the world knows about blocks. A block that no rule names is solid, and drops itself. */
import { type ItemStack, lookUp, mapColourOf, qualify, type Rules, shortName, tagsOf } from "./items.js";

export const AIR = "minecraft:air";
export const CHEST = "minecraft:chest";
export const CHEST_SLOTS = 27;

export const isLiquid = (block: string): boolean => block === "minecraft:water" || block === "minecraft:lava";

/** Whether a turtle can move into the block, or place another in it. */
export const isPassable = (block: string): boolean => block === AIR || isLiquid(block);

export const isUnbreakable = (block: string): boolean => /^minecraft:(bedrock|barrier|command_block)$/.test(block);

export const falls = (block: string): boolean => /^minecraft:(gravel|sand|red_sand)$/.test(block);

export const isContainer = (block: string): boolean => /(chest|barrel|shulker_box)$/.test(block);

const DROPS: Rules<readonly [item: string, count: number]> = [
  [/^stone$/, ["cobblestone", 1]],
  [/^deepslate$/, ["cobbled_deepslate", 1]],
  [/^(grass_block|farmland|dirt_path)$/, ["dirt", 1]],
  [/coal_ore$/, ["coal", 1]],
  [/copper_ore$/, ["raw_copper", 3]],
  [/iron_ore$/, ["raw_iron", 1]],
  [/gold_ore$/, ["raw_gold", 1]],
  [/redstone_ore$/, ["redstone", 4]],
  [/lapis_ore$/, ["lapis_lazuli", 6]],
  [/diamond_ore$/, ["diamond", 1]],
  [/emerald_ore$/, ["emerald", 1]],
];

const SAPLING_CHANCE = 0.05;

/** What digging a block yields. `luck` is a number from 0 to 1. */
export function dropOf(block: string, luck: number): ItemStack | undefined {
  if (block.endsWith("_leaves")) {
    return luck < SAPLING_CHANCE ? { name: block.replace(/leaves$/, "sapling"), count: 1 } : undefined;
  }
  if (/glass(_pane)?$/.test(block)) return undefined;
  const [item, count] = lookUp(DROPS, block) ?? [block, 1];
  return { name: qualify(item), count };
}

/** The tools that do not dig everything, and the blocks that each does dig. */
const TOOL_TARGETS: Rules<RegExp> = [
  [/_sword$/, /_(leaves|sapling|wool)$|^(cobweb|torch|melon|pumpkin)$/],
  [/_shovel$/, /_(leaves|sapling)$|^(dirt|dirt_path|grass_block|farmland|gravel|(red_)?sand|clay|snow_block|torch)$/],
  [/_hoe$/, /_(leaves|sapling)$|^(hay_block|wheat|melon|pumpkin|cactus|torch)$/],
];

export const canDig = (tool: string, block: string): boolean =>
  lookUp(TOOL_TARGETS, tool)?.test(shortName(block)) ?? true;

/** What a hoe or a shovel makes of soil that has air above it, instead of digging it. */
export function tilledBy(tool: string, block: string): string | undefined {
  if (block !== "minecraft:dirt" && block !== "minecraft:grass_block") return undefined;
  if (tool.endsWith("_hoe")) return "minecraft:farmland";
  return tool.endsWith("_shovel") ? "minecraft:dirt_path" : undefined;
}

type BlockState = Readonly<Record<string, string | number | boolean>>;

const STATES: Rules<BlockState> = [
  [/_log$|^deepslate$/, { axis: "y" }],
  [/^grass_block$/, { snowy: false }],
  [/_leaves$/, { distance: 1, persistent: false, waterlogged: false }],
  [/_sapling$/, { stage: 0 }],
  [/^(water|lava)$/, { level: 0 }],
  [/^farmland$/, { moisture: 0 }],
  [/redstone_ore$/, { lit: false }],
  [/^chest$/, { facing: "north", type: "single", waterlogged: false }],
];

/** A block as `turtle.inspect` describes it. */
export const describeBlock = (name: string, state: BlockState = lookUp(STATES, name) ?? {}) => ({
  name,
  state,
  tags: tagsOf(name),
  ...mapColourOf(name),
});
