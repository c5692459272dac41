/** Builds a project's blocks and mobs. Of a project that the site has had before, it applies only what has changed. */
import { UsageError } from "../base/errors.js";
import { overLimit } from "../base/settings/index.js";
import { isRefusal } from "../computer/fs/index.js";
import { type Block, parseBlock } from "../world/block.js";
import type { BlockWorld } from "../world/block-world.js";
import { qualify } from "../world/items.js";
import { type Position, positionsIn, volumeOf } from "../world/position.js";
import { type Key, Mistake } from "./mistakes.js";
import type { Site } from "./site.js";
import { isSame, type Project } from "./spec.js";

type Blocks = NonNullable<Project["blocks"]>[number];

/** Says which part of the project file a refusal is about. */
export function at<Result>(key: Key, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw isRefusal(error) ? new Mistake(key, `cannot be built: ${error.message}`) : error;
  }
}

export function buildWorld({ world, settings }: Site, project: Project, before: Project): void {
  const { terrain, blocks = [], mobs = [], mods } = project;
  const earlierMobs = world.isSettled ? (before.mobs ?? []) : [];
  if (!world.isSettled || !isSame(terrain, before.terrain)) world.shape({ ...world.terrain, ...terrain });
  world.declare(mods);
  const volume = blocks.reduce((sum, entry) => sum + volumeOf(entry.at, entry.to ?? entry.at), 0);
  if (volume > settings.worldBlocks) {
    throw new Mistake(["blocks"], overLimit(`covers ${volume} blocks, which is too many`, "worldBlocks"));
  }
  world.updates.together(() => buildBlocks(world, blocks, before.blocks ?? []), Infinity);
  for (const [index, entry] of mobs.entries()) {
    if (earlierMobs.some((earlier) => isSame(earlier, entry))) continue;
    const refusal = world.mobs.spawn(entry.mob, entry.at, entry.still);
    if (refusal) throw new Mistake(["mobs", index], `cannot be built: ${refusal}`);
  }
}

const nameOf = ({ block }: Blocks): string => qualify(parseBlock(block).name);

const keyOf = ({ block, at: from, to = from }: Blocks): string => `${qualify(block)} ${from} ${to}`;

/** How many steps there are from a position to an entry's box. */
const stepsTo = ({ at: one, to: other = one }: Blocks, position: Position): number =>
  position.reduce((sum, value, axis) => {
    const [least, most] = [Math.min(one[axis], other[axis]), Math.max(one[axis], other[axis])];
    return sum + Math.max(0, least - value, value - most);
  }, 0);

function buildBlocks(world: BlockWorld, blocks: readonly Blocks[], before: readonly Blocks[]): void {
  const earlier = new Map(before.map((entry) => [keyOf(entry), entry]));
  const wanted = new Set(blocks.map(keyOf));
  const logs = blocks.filter((entry) => world.catalog.block(entry.block).is("minecraft:logs"));
  for (const [key, entry] of earlier) if (!wanted.has(key)) takeAway(world, entry, blocks);
  for (const [index, entry] of blocks.entries()) {
    const { block, at: from, to = from, items } = entry;
    const built = earlier.get(keyOf(entry));
    at(["blocks", index], () => {
      if (items && volumeOf(from, to) > 1) throw new UsageError('Give "items" to one chest at a time, without "to".');
      if (built) world.inventoryAt(from)?.restock(built.items, items);
      else if (items) world.placeChest(from, block, items);
      else world.fill(positionsIn(from, to), chooserOf(world, block, logs));
    });
  }
}

/** Leaves near one of the project's logs are a tree's, which decay without it. Any others stay. */
function chooserOf(world: BlockWorld, text: string, logs: readonly Blocks[]): (position: Position) => Block {
  const block = world.catalog.checkedBlock(text);
  if (block.state.persistent === undefined || "persistent" in parseBlock(text).state) return () => block;
  return (position) => {
    const distance = logs.reduce((least, log) => Math.min(least, stepsTo(log, position)), Infinity);
    return distance < (block.state.distance as number)
      ? block.with({ distance: distance || 1, persistent: false })
      : block;
  };
}

/** Removes those of an entry's blocks that still stand. What they held drops, and what lay under them returns. */
function takeAway(world: BlockWorld, entry: Blocks, remaining: readonly Blocks[]): void {
  world.fill(positionsIn(entry.at, entry.to ?? entry.at), (position, present) => {
    if (present.name !== nameOf(entry)) return present;
    for (const stack of world.containers.stacksAt(position)) world.litter.drop(position, stack);
    world.containers.empty(position);
    const under = remaining.findLast((other) => stepsTo(other, position) === 0);
    return under ? world.catalog.block(under.block) : world.naturalAt(position);
  });
}
