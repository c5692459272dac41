/** The blocks that nobody has changed. They follow from the seed alone, so they take no memory and are never stored. */
import { AIR } from "./block.js";
import { caveAt, lakeAt, lakeBlockAt } from "./hollows.js";
import { GRASS_Y, LOWEST_Y, type Position } from "./position.js";
import { noise, Salt } from "./random.js";

/** `plain` has no ores, gravel or trees, and `void` has nothing at all. */
export const TERRAIN_KINDS = ["natural", "plain", "void"] as const;

export interface Terrain {
  readonly kind: (typeof TERRAIN_KINDS)[number];
  readonly seed: number;
  /** Whether natural terrain has caves and lakes. A world that was begun without them stays so. */
  readonly hasHollows?: boolean;
}

const SOIL_DEPTH = 3;
const BEDROCK_LAYERS = 5;

/** `share` is the part of all two-block cubes at or below `top` that hold a vein. */
const VEINS = [
  { block: "diamond_ore", top: -16, share: 0.004 },
  { block: "redstone_ore", top: 0, share: 0.01 },
  { block: "gold_ore", top: 16, share: 0.004 },
  { block: "lapis_ore", top: 32, share: 0.003 },
  { block: "gravel", top: 40, share: 0.01 },
  { block: "iron_ore", top: 56, share: 0.015 },
  { block: "copper_ore", top: 56, share: 0.01 },
  { block: "coal_ore", top: 60, share: 0.03 },
];
const VEIN_DENSITY = 0.7;

/** Each square plot holds at most one tree, whose leaves stay inside it. */
const PLOT_SIZE = 8;
const TREE_CHANCE = 0.3;
const TREE_TOP = GRASS_Y + 7;
/** No tree grows in the plots this near the origin, so that a first program has room to move. */
const CLEARING = 16;

/** The text of a block. */
export function terrainAt({ kind, seed, hasHollows }: Terrain, position: Position): string {
  const { 0: x, 1: y, 2: z } = position;
  if (kind === "void" || y < LOWEST_Y || y > TREE_TOP) return AIR;
  const natural = kind === "natural";
  if (natural && hasHollows) {
    const lake = lakeAt(seed, x, y, z);
    const block = lake ? lakeBlockAt(lake, x, y, z) : caveAt(seed, x, y, z);
    if (block) return block;
  }
  if (y > GRASS_Y) return natural ? treeAt(seed, x, y, z) : AIR;
  if (y === GRASS_Y) return "minecraft:grass_block";
  if (y >= GRASS_Y - SOIL_DEPTH) return "minecraft:dirt";
  const bedrockLayers = natural ? noise(seed, Salt.Bedrock, x, y, z) * BEDROCK_LAYERS : 0;
  if (y - LOWEST_Y <= bedrockLayers) return "minecraft:bedrock";
  return (natural && veinAt(seed, x, y, z)) || (y < 0 ? "minecraft:deepslate" : "minecraft:stone");
}

function veinAt(seed: number, x: number, y: number, z: number): string | undefined {
  let roll = noise(seed, Salt.Vein, x >> 1, y >> 1, z >> 1);
  for (const { block, top, share } of VEINS) {
    roll -= share;
    if (roll >= 0) continue;
    if (y > top || noise(seed, Salt.Ore, x, y, z) > VEIN_DENSITY) return undefined;
    return y < 0 && block.endsWith("_ore") ? `minecraft:deepslate_${block}` : `minecraft:${block}`;
  }
  return undefined;
}

function treeAt(seed: number, x: number, y: number, z: number): string {
  const west = Math.floor(x / PLOT_SIZE) * PLOT_SIZE;
  const north = Math.floor(z / PLOT_SIZE) * PLOT_SIZE;
  const roll = (draw: number): number => noise(seed, Salt.Tree, west, draw, north);
  const inClearing = Math.max(west, north) < CLEARING && Math.min(west, north) >= -CLEARING;
  if (inClearing || roll(0) > TREE_CHANCE) return AIR;

  const across = Math.abs(x - (west + 2 + Math.floor(roll(1) * 4)));
  const along = Math.abs(z - (north + 2 + Math.floor(roll(2) * 4)));
  const belowTop = TREE_TOP - Math.floor(roll(3) * 3) - y;
  if (across + along === 0 && belowTop > 0) return "minecraft:oak_log";
  const radius = belowTop < 2 ? 1 : 2;
  const inCrown = belowTop >= 0 && belowTop < 4 && Math.max(across, along) <= radius && across + along < 2 * radius;
  return inCrown ? `minecraft:oak_leaves[distance=${across + along + Number(belowTop === 0)},persistent=false]` : AIR;
}
