/**
 * What a turtle or a player does to the world. Each asks `world.permits` first, and answers nothing if it worked, or
 * else the reason in CC:Tweaked's words.
 */
import { type Actor, type Click, type Doer, type Grip, PROTECTED_GROUND, type Refusal } from "./actor.js";
import { AIR, type Block } from "./block.js";
import { type BlockWorld, WORLD_FULL } from "./block-world.js";
import type { Inventory } from "./inventory.js";
import { useOnBlock, useOnMob } from "./item-uses.js";
import { placeBlock } from "./placing.js";
import type { Position } from "./position.js";

const PROTECTED_BLOCK = "Cannot break protected block";

/** A pickaxe or an axe breaks anything. */
function canBreak(tool: string, block: Block): boolean {
  const kind = /_(sword|shovel|hoe)$/.exec(tool)?.[1];
  const isTrivial = block.type.breaks === "instantly" || block.is("computercraft:turtle_always_breakable");
  return !kind || isTrivial || block.is(`computercraft:turtle_${kind}_harvestable`);
}

/** Breaks a block with a turtle's tool, or else with the best one, and gives the actor what it drops. */
export function dig(world: BlockWorld, actor: Actor, position: Position, tool?: string): Refusal {
  const block = world.get(position);
  if (block.isAir || block.isLiquid) return "Nothing to dig here";
  if (block.type.breaks === "never") return "Cannot break unbreakable block";
  if (tool && !canBreak(tool, block)) return "Cannot break block with this tool";
  if (!world.permits(actor, "dig", position)) return PROTECTED_BLOCK;
  const occupant = world.occupantAt(position);
  const parts = block.behaviour.split?.(block);
  const harvest = () => (parts ? world.set(position, parts.left) && [parts.taken] : world.harvest(position, tool));
  const drops = occupant ? world.computers.take(occupant) : harvest();
  if (!drops) return WORLD_FULL;
  for (const stack of drops) actor.collect(stack);
  return undefined;
}

/** Uses an item on a block: places it, plants it, pours it, or works the block with it. */
export function useItem(world: BlockWorld, actor: Actor, grip: Grip, click: Click): Refusal {
  const stack = grip.inventory.get(grip.slot);
  if (!stack) return "No items to place";
  return world.updates.together(() => {
    const { places = AIR } = world.catalog.item(stack.name);
    const using = { ...click, world, actor, grip, stack };
    return places === AIR ? useOnBlock(using) : placeBlock(using, places);
  });
}

/** Offers an item to what is at a position: a cow or a sheep, a composter or a cauldron. Answers whether it was used. */
export function offerItem(world: BlockWorld, actor: Actor, grip: Grip, position: Position): boolean {
  const [mob, block] = [world.mobs.at(position), world.get(position)];
  const { useWith } = block.behaviour;
  if (!(mob || useWith) || !world.permits(actor, "use", position)) return false;
  if (mob && useOnMob(world, actor, grip, mob)) return true;
  return world.updates.together(() => useWith?.(world, position, block, actor, grip) ?? false);
}

/** A right click with an empty hand. It flips a lever, opens a door, connects a wired modem or starts a computer. */
export function use(world: BlockWorld, actor: Actor, position: Position): Refusal {
  const block = world.get(position);
  const { use: operate } = block.behaviour;
  if (!operate) return "Nothing to use here";
  if (!world.permits(actor, "use", position)) return "Cannot use protected block";
  world.updates.together(() => operate(world, position, block, actor));
  return undefined;
}

/** Nothing if there is no inventory, or the actor may not open it. */
export function reachInventory(world: BlockWorld, actor: Doer, position: Position): Inventory | undefined {
  const inventory = world.inventoryAt(position);
  return inventory && world.permits(actor, "open", position) ? inventory : undefined;
}

/** Hurts the mob at a position, and gives the actor what it drops if it dies. */
export function attack(world: BlockWorld, actor: Actor, position: Position, damage: number): Refusal {
  const mob = world.mobs.at(position);
  if (!mob) return "Nothing to attack here";
  if (!world.permits(actor, "attack", position)) return PROTECTED_GROUND;
  for (const stack of world.mobs.hurt(mob, damage)) actor.collect(stack);
  return undefined;
}
