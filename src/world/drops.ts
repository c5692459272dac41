import { AIR, type Block } from "./block.js";
import type { BlockWorld } from "./block-world.js";
import { type ItemStack, stackOf } from "./items.js";
import type { Position } from "./position.js";
import { between, type Random } from "./random.js";
import type { BlockState, Drop } from "./table.js";

export function rollDrops(drops: readonly Drop[], state: BlockState, random: Random): ItemStack[] {
  return drops.flatMap(({ item, count = 1, chance = 1, otherwise, when = {} }) => {
    if (Object.entries(when).some(([key, value]) => state[key] !== value)) return [];
    if (random() >= chance) return otherwise ? stackOf(otherwise) : [];
    const amount = typeof count === "object" ? between(random, ...count) : Number(state[count] ?? count);
    return amount > 0 ? stackOf(item, amount) : [];
  });
}

/** What a block and its contents yield to a tool, or to the best one. */
export function dropsOf(world: BlockWorld, position: Position, block: Block, tool?: string): ItemStack[] {
  const { needs, drops = [{ item: block.name }] } = block.type;
  const packed = block.behaviour.pack?.(world, position, block);
  if (packed) return packed;
  const isHarvested = !needs || !tool || tool.endsWith(`_${needs}`);
  const own = isHarvested ? rollDrops(drops, block.state, world.roll()) : [];
  return [...world.containers.stacksAt(position), ...own].filter(({ name }) => name !== AIR);
}
