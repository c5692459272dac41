/** Water and lava. A source has level 0, the level rises as it runs out, and from 8 it is falling. */
import { AIR, type Block, LAVA, WATER } from "../block.js";
import type { BlockWorld } from "../block-world.js";
import type { Rules } from "../items.js";
import { FACINGS, type Facing, isInWorld, opposite, type Position, step } from "../position.js";
import type { Behaviour } from "./behaviour.js";

interface Liquid {
  readonly name: string;
  readonly delay: number;
  /** The levels that it loses with each block. */
  readonly loss: number;
  /** How far it looks for a way down. */
  readonly sight: number;
}

const FALLING = 8;

/** How deep a liquid is in a block, from 0 to 8. */
function depthOf({ name }: Pick<Liquid, "name">, block: Block): number {
  if (block.name !== name) return name === WATER && block.holdsWater ? FALLING : 0;
  const level = block.state.level as number;
  return level >= FALLING ? FALLING : FALLING - level;
}

const isSource = (liquid: Liquid, block: Block): boolean => depthOf(liquid, block) > 0 && !block.state.level;

/** Plants, torches and dust give way. */
const isWashable = (block: Block): boolean =>
  !block.isSolid &&
  !block.isLiquid &&
  !("waterlogged" in block.state) &&
  !/sugar_cane|portal|kelp|seagrass/.test(block.name);

const isOpen = (liquid: Liquid, block: Block): boolean => block.name === liquid.name || isWashable(block);

function pourInto(world: BlockWorld, from: Position, position: Position, liquid: Liquid, level: number): void {
  if (!isInWorld(position) || !isWashable(world.get(position)) || !world.maySpread(from, position)) return;
  const drops = world.get(position).isAir ? [] : world.harvest(position);
  world.spread(from, position, world.catalog.block(liquid.name).with({ level }));
  if (liquid.name === WATER) for (const stack of drops ?? []) world.litter.drop(position, stack, world.placedBy(from));
}

/** The level that its neighbours give a block that is not a source, or nothing if it runs dry. */
function levelAt(world: BlockWorld, position: Position, liquid: Liquid): number | undefined {
  const around = FACINGS.map((side) => world.get(step(position, side)));
  const floor = world.get(step(position, "down"));
  const isBetweenSources = around.filter((block) => isSource(liquid, block)).length >= 2;
  if (liquid.name === WATER && isBetweenSources && (floor.isSolid || isSource(liquid, floor))) return 0;
  if (depthOf(liquid, world.get(step(position, "up"))) > 0) return FALLING;
  const depth = Math.max(...around.map((block) => depthOf(liquid, block))) - liquid.loss;
  return depth > 0 ? FALLING - depth : undefined;
}

/** The sides from which a way down is nearest, or all the open ones if none is in sight. */
function outletsOf(world: BlockWorld, position: Position, liquid: Liquid): Facing[] {
  const canEnter = (place: Position): boolean =>
    isOpen(liquid, world.get(place)) && !isSource(liquid, world.get(place));
  const distanceDown = (side: Facing): number => {
    const seen = new Set([String(position)]);
    let edge = [step(position, side)];
    for (let distance = 0; distance <= liquid.sight; distance++) {
      world.updates.count += edge.length;
      if (edge.some((place) => isOpen(liquid, world.get(step(place, "down"))))) return distance;
      edge = edge
        .flatMap((place) => FACINGS.map((way) => step(place, way)))
        .filter((place) => seen.size < seen.add(String(place)).size && canEnter(place));
    }
    return Infinity;
  };
  const sides = FACINGS.filter((side) => canEnter(step(position, side)));
  if (!sides.some((side) => isWashable(world.get(step(position, side))))) return [];
  const distances = sides.map(distanceDown);
  return sides.filter((_, index) => distances[index] === Math.min(...distances));
}

function spread(world: BlockWorld, position: Position, block: Block, liquid: Liquid): void {
  const below = step(position, "down");
  const floor = world.get(below);
  if (liquid.name === LAVA && floor.name === WATER) world.spread(position, below, world.catalog.block("stone"));
  else if (isWashable(floor)) pourInto(world, position, below, liquid, FALLING);
  else if (isSource(liquid, block) || floor.name !== liquid.name) {
    const level = FALLING - depthOf(liquid, block) + liquid.loss;
    if (level >= FALLING) return;
    for (const side of outletsOf(world, position, liquid))
      pourInto(world, position, step(position, side), liquid, level);
  }
}

/** Whether a tick could change anything. A still lake is never on the agenda. */
function isRestless(world: BlockWorld, position: Position, block: Block, liquid: Liquid): boolean {
  if (block.state.level !== 0) return true;
  if (liquid.name === LAVA && world.blockAt(step(position, "down")) === WATER) return true;
  return [...FACINGS, "down" as const].some((side) => isWashable(world.get(step(position, side))));
}

/** Whether water touches a block from the side or from above. */
export const isSoaked = (world: BlockWorld, position: Position): boolean =>
  [...FACINGS, "up" as const]
    .map((side) => step(position, side))
    .some((place) => world.get(place).holdsWater && world.mayAffect(place, position));

const flowing = (liquid: Liquid): Behaviour => ({
  update(world, position, block) {
    if (liquid.name === LAVA && isSoaked(world, position)) {
      world.set(position, world.catalog.block(block.state.level === 0 ? "obsidian" : "cobblestone"));
    } else if (!world.ticks.isScheduled(position) && isRestless(world, position, block, liquid)) {
      world.ticks.schedule(position, liquid.delay);
    }
  },
  tick(world, position, block) {
    const level = block.state.level === 0 ? 0 : levelAt(world, position, liquid);
    const now = level === undefined ? world.catalog.block(AIR) : block.with({ level });
    world.set(position, now);
    if (level !== undefined) spread(world, position, now, liquid);
  },
});

/** Where the water at a position carries an item. */
export function downstreamOf(world: BlockWorld, position: Position): Position | undefined {
  const here = world.get(position);
  if (here.name !== WATER) return undefined;
  const water = { name: WATER };
  const lower = FACINGS.filter((side) => {
    const next = world.get(step(position, side));
    return next.name === WATER && depthOf(water, next) < depthOf(water, here);
  });
  const side = lower.find((each) => !lower.includes(opposite(each)));
  if (side) return step(position, side);
  // The end of a stream pushes its items one block further.
  const onward = FACINGS.find(
    (each) => world.get(step(position, each)).isAir && depthOf(water, world.get(step(position, opposite(each)))) === 2,
  );
  return onward && step(position, onward);
}

export const LIQUIDS: Rules<Behaviour> = [
  [/^water$/, flowing({ name: WATER, delay: 5, loss: 1, sight: 4 })],
  [/^lava$/, flowing({ name: LAVA, delay: 30, loss: 2, sight: 2 })],
];
