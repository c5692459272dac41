import { lookUp, type Rules } from "./items.js";

const MAP_COLOURS: Rules<number> = [
  [/^grass_block$/, 0x7fb238],
  [/^(dirt|coarse_dirt|farmland|granite)$/, 0x976d4d],
  [/^(sand|sandstone)$/, 0xf7e9a3],
  [/deepslate/, 0x646464],
  [/^(stone|cobblestone|stone_bricks|gravel|andesite|bedrock|furnace)$|_ore$/, 0x707070],
  [/_(leaves|sapling)$/, 0x007c00],
  [/^(oak_(log|wood|planks|fence)|chest|barrel|crafting_table)$/, 0x8f7748],
  [/^water$/, 0x4040ff],
  [/^(lava|redstone_block|tnt)$/, 0xff0000],
  [/^(obsidian|coal_block)$/, 0x191919],
  [/^iron_block$/, 0xa7a7a7],
  [/^gold_block$/, 0xfaee4d],
  [/^diamond_block$/, 0x5cdbd5],
];

/** The fields that give a block's colour on a map, where that is known. */
export function mapColourOf(name: string): { mapColour?: number; mapColor?: number } {
  const colour = lookUp(MAP_COLOURS, name);
  return colour === undefined ? {} : { mapColour: colour, mapColor: colour };
}
