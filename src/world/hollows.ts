/** The lakes and caves of natural terrain. Neither comes near the origin, so that a first program has solid ground. */
import { AIR, LAVA, WATER } from "./block.js";
import { GRASS_Y } from "./position.js";
import { fractionOf, mix, noise, Salt } from "./random.js";

/** Each square plot holds at most one lake, and then no trees. */
const PLOT_SIZE = 32;
const LAKE_CHANCE = 0.15;
const LAKE_DEPTH = 4;
const SHORE_WIDTH = 2;
const CANE_CHANCE = 0.15;

const CAVE_TOP = GRASS_Y - LAKE_DEPTH - 5;
const CAVE_BOTTOM = -58;
const LAVA_LEVEL = -55;
/** A tunnel runs where two smooth fields are both this near their middle. */
const CAVE_WIDTH = 0.05;
const CAVE_CELL = { across: 24, up: 12 };

const isNearOrigin = (x: number, z: number): boolean => Math.max(x, z) < PLOT_SIZE && Math.min(x, z) >= -PLOT_SIZE;

export interface Lake {
  readonly seed: number;
  readonly x: number;
  readonly z: number;
  readonly radius: number;
}

/** The lake of the plot that a place is in, unless the place is too deep for it to matter. */
export function lakeAt(seed: number, x: number, y: number, z: number): Lake | undefined {
  if (y < GRASS_Y - LAKE_DEPTH || isNearOrigin(x, z)) return undefined;
  const west = Math.floor(x / PLOT_SIZE) * PLOT_SIZE;
  const north = Math.floor(z / PLOT_SIZE) * PLOT_SIZE;
  const roll = noise(seed, Salt.Lake, west, 0, north) / LAKE_CHANCE;
  return roll < 1 ? { seed, x: west + PLOT_SIZE / 2, z: north + PLOT_SIZE / 2, radius: 6 + roll * 6 } : undefined;
}

/** Nothing where the lake leaves the ground as it is. */
export function lakeBlockAt(lake: Lake, x: number, y: number, z: number): string | undefined {
  const [across, along] = [Math.abs(x - lake.x), Math.abs(z - lake.z)];
  const inwardAt = (east: number, south: number): number => lake.radius - Math.sqrt(east * east + south * south);
  const inward = inwardAt(across, along);
  if (y > GRASS_Y) {
    const isAtWater = inward <= 0 && Math.max(inwardAt(across - 1, along), inwardAt(across, along - 1)) > 0;
    const hasCane = y === GRASS_Y + 1 && isAtWater && noise(lake.seed, Salt.Lake, x, y, z) < CANE_CHANCE;
    return hasCane ? "minecraft:sugar_cane" : AIR;
  }
  const bed = GRASS_Y - Math.max(0, Math.min(LAKE_DEPTH, Math.ceil(inward / 2)));
  if (y > bed) return WATER;
  if (y < bed || inward < -SHORE_WIDTH) return undefined;
  return bed <= GRASS_Y - 3 ? "minecraft:clay" : "minecraft:sand";
}

const blend = (from: number, to: number, share: number): number => from + (to - from) * share;

/** Noise at four corners of a level square, blended in between. `hash` has the seed and the salt. */
function layerAt(hash: number, x: number, y: number, z: number): number {
  const west = Math.floor(x);
  const north = Math.floor(z);
  const left = mix(mix(hash, west), y);
  const right = mix(mix(hash, west + 1), y);
  const near = blend(fractionOf(mix(left, north)), fractionOf(mix(right, north)), x - west);
  const far = blend(fractionOf(mix(left, north + 1)), fractionOf(mix(right, north + 1)), x - west);
  return blend(near, far, z - north);
}

/** Whether one smooth field is near its middle. */
function isInTunnel(hash: number, x: number, y: number, z: number): boolean {
  const across = x / CAVE_CELL.across;
  const up = y / CAVE_CELL.up;
  const along = z / CAVE_CELL.across;
  const low = Math.floor(up);
  const field = blend(layerAt(hash, across, low, along), layerAt(hash, across, low + 1, along), up - low);
  return Math.abs(field - 0.5) < CAVE_WIDTH;
}

export function caveAt(seed: number, x: number, y: number, z: number): string | undefined {
  if (y > CAVE_TOP || y < CAVE_BOTTOM || isNearOrigin(x, z)) return undefined;
  if (!isInTunnel(mix(seed, Salt.Cave), x, y, z) || !isInTunnel(mix(seed, Salt.OtherCave), x, y, z)) return undefined;
  return y <= LAVA_LEVEL ? LAVA : AIR;
}
