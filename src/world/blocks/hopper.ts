/** A hopper has ticks only while it is moving items. */
import { reachInventory } from "../actions.js";
import type { Inventory } from "../inventory.js";
import { type Rules, STACK_SIZE } from "../items.js";
import { opposite, step } from "../position.js";
import { isPowered } from "../signals.js";
import { type Behaviour, facingOf, type Hook } from "./behaviour.js";

const COOLDOWN_TICKS = 8;

interface Cooldown {
  readonly readyAt: number;
}

const wake: Hook = (world, position, { state }) => {
  const { readyAt = 0 } = world.dataAt<Cooldown>(position) ?? {};
  if (state.enabled) world.ticks.schedule(position, readyAt - world.ticks.now);
};

const push: Hook<boolean, [Inventory]> = (world, position, block, own) => {
  const ahead = step(position, facingOf(block));
  const target = reachInventory(world, { user: world.placedBy(position), position }, ahead);
  if (!target) return false;
  const startsHopper = world.blockAt(ahead) === block.name && target.stacks.length === 0;
  if (own.moveAnyTo(target, own.exits("down"), 1, target.entrances(opposite(facingOf(block)))) === 0) return false;
  // An item rests in each hopper of a line.
  if (startsHopper) world.data.set(ahead, { readyAt: world.ticks.now + COOLDOWN_TICKS - 1 });
  return true;
};

const pull: Hook<boolean, [Inventory]> = (world, position, _, own) => {
  const above = step(position, "up");
  const doer = { user: world.placedBy(position), position };
  const source = reachInventory(world, doer, above);
  if (source) return source.moveAnyTo(own, source.exits("down"), 1) > 0;
  // Items that lie on farmland or a slab are within its reach too.
  const places = world.get(above).isSolid && !world.get(above).isFull ? [above, step(above, "up")] : [above];
  return [position, ...places]
    .filter((place) => world.litter.has(place) && world.permits(doer, "open", place))
    .some((place) => world.litter.pickUp(place, own, STACK_SIZE, { hopper: position }) > 0);
};

const hopper: Behaviour = {
  isMachine: true,
  itemsMoved: wake,
  update(world, position, block) {
    const now = block.with({ enabled: !isPowered(world, position) });
    world.set(position, now);
    wake(world, position, now);
  },
  tick(world, position, block) {
    const { now } = world.ticks;
    const own = world.inventoryAt(position) as Inventory;
    if (!block.state.enabled) return;
    if ((world.dataAt<Cooldown>(position)?.readyAt ?? 0) > now) return wake(world, position, block);
    // What it moves wakes it again, and that must be after its cooldown.
    world.data.set(position, { readyAt: now + COOLDOWN_TICKS });
    const moved = [push, pull].filter((move) => move(world, position, block, own));
    if (moved.length === 0) world.data.set(position, undefined);
  },
};

export const HOPPERS: Rules<Behaviour> = [[/^hopper$/, hopper]];
