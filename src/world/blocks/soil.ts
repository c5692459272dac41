/** Farmland, grass, and the blocks that fall. */
import { AIR, type Block } from "../block.js";
import type { BlockWorld } from "../block-world.js";
import type { Rules } from "../items.js";
import { isInWorld, offset, type Position, positionsIn, step } from "../position.js";
import { between, oneOf } from "../random.js";
import { type Behaviour, type Hook, type Support, standingOn } from "./behaviour.js";
import { isSoaked } from "./liquids.js";

export const FARMLAND = "minecraft:farmland";

const WET = 7;
const WATER_REACH = 4;

/** From a block of farmland to the places that can water it, nearest first. */
const WATERING = [...positionsIn([-WATER_REACH, 0, -WATER_REACH], [WATER_REACH, 1, WATER_REACH])].sort(
  (a, b) => a[1] - b[1] || Math.abs(a[0]) + Math.abs(a[2]) - Math.abs(b[0]) - Math.abs(b[2]),
);

const isNearWater = (world: BlockWorld, position: Position): boolean =>
  WATERING.some((by) => world.get(offset(position, by[0], by[1], by[2])).holdsWater);

/** Wet farmland has no random ticks, so it must be told when water comes or goes. */
export function wakeSoilNear(world: BlockWorld, water: Position): void {
  for (const [x, y, z] of WATERING) {
    const near = offset(water, -x, -y, -z);
    if (world.changedAt(near)?.name === FARMLAND) world.ticks.watchGrowth(near);
  }
}

const isPlanted: Hook<boolean> = (world, position) =>
  world.get(step(position, "up")).is("minecraft:maintains_farmland");

const toDirt: Hook = (world, position) => void world.set(position, world.catalog.block("dirt"));

/** A solid block on top treads it back to dirt. */
const UNCOVERED: Support = {
  side: () => "up",
  holds(world, position) {
    const above = step(position, "up");
    const cover = world.get(above);
    const isLight = !cover.isSolid || cover.is("minecraft:fence_gates") || cover.is("minecraft:maintains_farmland");
    return isLight || !world.mayAffect(above, position);
  },
  fall: toDirt,
};

const farmland: Behaviour = {
  support: UNCOVERED,
  update(world, position, block) {
    if (block.state.moisture === 0 && !isPlanted(world, position, block)) world.ticks.watchGrowth(position);
  },
  growth: {
    isActive(world, position, block) {
      const { moisture } = block.state;
      if (moisture === WET) return !isNearWater(world, position);
      return moisture !== 0 || !isPlanted(world, position, block) || isNearWater(world, position);
    },
    tick(world, position, block) {
      const moisture = block.state.moisture as number;
      if (isNearWater(world, position)) world.set(position, block.with({ moisture: WET }));
      else if (moisture > 0) world.set(position, block.with({ moisture: moisture - 1 }));
      else toDirt(world, position, block);
    },
  },
};

const WILD_PLANTS = [...Array(8).fill("grass"), "dandelion", "poppy"];
const SPROUT_TRIES = 24;

const grass: Behaviour = {
  boneMeal(world, position, block, random) {
    if (!world.get(step(position, "up")).isAir) return false;
    for (let tries = 0; tries < SPROUT_TRIES; tries++) {
      const reach = Math.ceil(tries / 8);
      const ground = offset(position, between(random, -reach, reach), 0, between(random, -reach, reach));
      const above = step(ground, "up");
      if (world.blockAt(ground) !== block.name || !world.get(above).isAir) continue;
      world.spread(position, above, world.catalog.block(oneOf(random, WILD_PLANTS)));
    }
    return true;
  },
};

const fall: Hook = (world, position, block) => {
  let landing = position;
  const canEnter = (place: Position): boolean => isInWorld(place) && !world.get(place).isSolid;
  while (canEnter(step(landing, "down"))) landing = step(landing, "down");
  if (landing === position) return;
  // What lands on a torch breaks.
  if (!world.get(landing).isReplaceable || !world.maySpread(position, landing)) world.destroy(position);
  else if (world.spread(position, landing, block) && !world.setBlock(position, AIR)) world.setBlock(landing, AIR);
};

const falling: Behaviour = { support: { ...standingOn((floor: Block) => !floor.isReplaceable), fall } };

const concretePowder: Behaviour = {
  ...falling,
  update(world, position, { name }) {
    if (isSoaked(world, position)) world.set(position, world.catalog.block(name.replace("_powder", "")));
  },
};

export const SOILS: Rules<Behaviour> = [
  [/^farmland$/, farmland],
  [/^dirt_path$/, { support: UNCOVERED }],
  [/^grass_block$/, grass],
  [/^(suspicious_)?(gravel|(red_)?sand)$|anvil$/, falling],
  [/_concrete_powder$/, concretePowder],
];
