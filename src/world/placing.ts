/** Turns an item into a block, in the place and the state that a click gives it. */
import { NOT_HERE, PROTECTED_AREA, type Refusal, type Using } from "./actor.js";
import { type Block, WATER } from "./block.js";
import { type BlockWorld, WORLD_FULL } from "./block-world.js";
import type { Placing } from "./blocks/behaviour.js";
import { orient } from "./orientation.js";
import { isInWorld, isLevel, opposite, type Position, step } from "./position.js";

export function placeBlock(click: Using, name: string): Refusal {
  const { world, actor, grip, face } = click;
  const block = world.catalog.block(name);
  const facing = isLevel(face) ? opposite(face) : click.facing;
  const placingAt = (position: Position): Placing => ({ ...click, facing, position });
  const joinAt = (position: Position): Block | undefined =>
    world.blockAt(position) === block.name
      ? block.behaviour.join?.(world.get(position), placingAt(position))
      : undefined;
  const isInClicked =
    world.get(click.position).isReplaceable || (block.behaviour.joinsClicked && joinAt(click.position));
  const position = isInClicked ? click.position : step(click.position, face);
  if (!world.permits(actor, "place", position)) return PROTECTED_AREA;
  const joined = joinAt(position);
  const refusal = joined ? (world.set(position, joined) ? undefined : WORLD_FULL) : build(block, placingAt(position));
  if (!refusal) grip.inventory.remove(grip.slot, 1);
  return refusal;
}

function hasRoom(world: BlockWorld, position: Position, block: Block): boolean {
  const present = world.get(position);
  const isVacant = present.isReplaceable && present.name !== block.name;
  return isInWorld(position) && isVacant && !(block.isSolid && world.mobs.at(position));
}

function build(item: Block, placing: Placing): Refusal {
  const { world, actor, position, stack } = placing;
  if (!hasRoom(world, position, item)) return NOT_HERE.block;
  const oriented = orient(item, placing).with({ waterlogged: world.get(position).text === WATER });
  const block = (item.behaviour.choices?.(oriented, placing) ?? [oriented]).find((choice) => {
    const { support } = choice.behaviour;
    return !support || support.fall || support.holds(world, position, choice);
  });
  if (!block) return NOT_HERE.block;
  if (block.behaviour.isComputer) {
    if (!world.get(position).holdsWater && !world.set(position, world.catalog.block("air"))) return WORLD_FULL;
    return world.computers.place(position, block, stack, actor);
  }
  const half = block.behaviour.otherHalf?.(block);
  const other = half && step(position, half.side);
  if (other && !(hasRoom(world, other, block) && world.permits(actor, "place", other))) return NOT_HERE.block;
  if (!world.replace(position, block, actor.user)) return WORLD_FULL;
  if (other) world.replace(other, half.block, actor.user);
  block.behaviour.placed?.(block, placing);
  if (block.behaviour.support?.fall) world.updates.recheck([position]);
  return undefined;
}
