/** Plants that grow upward, and those that only stand there. */
import type { Block } from "../block.js";
import type { BlockWorld } from "../block-world.js";
import { type Rules, stackOf } from "../items.js";
import { FACINGS, offset, type Position, step } from "../position.js";
import { between } from "../random.js";
import { type Behaviour, type Hook, resumeGrowth, standingOn } from "./behaviour.js";
import { ON_SOIL } from "./crops.js";

const isSand = (block: Block): boolean => block.is("minecraft:sand");

/** Whether it is the top of a column that is not yet `tallest`, with air above. */
function canRise(world: BlockWorld, position: Position, { name }: Block, tallest: number): boolean {
  let height = 1;
  while (height < tallest && world.blockAt(offset(position, 0, -height, 0)) === name) height++;
  return height < tallest && world.get(step(position, "up")).isAir;
}

const LAST_AGE = 15;

/** It counts sixteen random ticks for each new block, up to three high. */
const column = (canStand: (world: BlockWorld, position: Position, floor: Block) => boolean): Behaviour => ({
  support: {
    side: () => "down",
    holds(world, position, { name }) {
      const floor = world.get(step(position, "down"));
      return floor.name === name || canStand(world, position, floor);
    },
  },
  update: resumeGrowth,
  growth: {
    // One that the terrain has is left alone, or looking at a shore would set it growing.
    isActive: (world, position, block) => world.changedAt(position) !== undefined && canRise(world, position, block, 3),
    tick(world, position, block) {
      const age = block.state.age as number;
      if (age === LAST_AGE && !world.spread(position, step(position, "up"), block.with({ age: 0 }))) return;
      world.set(position, block.with({ age: age === LAST_AGE ? 0 : age + 1 }));
    },
  },
});

const sugarCane = column(
  (world, position, floor) =>
    (isSand(floor) || floor.is("minecraft:dirt")) &&
    FACINGS.some((side) => world.get(step(step(position, "down"), side)).holdsWater),
);

/** A turtle does not count, or none could harvest it. */
const isHemmedIn = (world: BlockWorld, position: Position): boolean =>
  FACINGS.map((side) => step(position, side)).some(
    (place) => world.get(place).isSolid && !world.occupantAt(place) && world.mayAffect(place, position),
  );

const cactus: Behaviour = {
  ...column((world, position, floor) => isSand(floor) && !isHemmedIn(world, position)),
  update: (world, position, block) =>
    isHemmedIn(world, position) ? world.destroy(position) : resumeGrowth(world, position, block),
};

const TALLEST_BAMBOO = 16;

const raiseBamboo: Hook<boolean> = (world, position, block) => {
  let top = position;
  while (world.blockAt(step(top, "up")) === block.name) top = step(top, "up");
  return canRise(world, top, block, TALLEST_BAMBOO) && world.spread(top, step(top, "up"), block);
};

const bamboo: Behaviour = {
  choices: (block, { world, position }) => [
    /:bamboo(_sapling)?$/.test(world.blockAt(step(position, "down"))) ? block : world.catalog.block("bamboo_sapling"),
  ],
  support: standingOn((floor) => floor.is("minecraft:bamboo_plantable_on")),
  update: resumeGrowth,
  growth: {
    isActive: (world, position, block) => canRise(world, position, block, TALLEST_BAMBOO),
    tick: (world, position, block, random) => void (random() * 3 < 1 && raiseBamboo(world, position, block)),
  },
  boneMeal(world, position, block, random) {
    if (!raiseBamboo(world, position, block)) return false;
    if (between(random, 1, 2) === 2) raiseBamboo(world, position, block);
    return true;
  },
};

const sprout: Hook<boolean> = (world, position) =>
  world.get(step(position, "up")).isAir && world.spread(position, step(position, "up"), world.catalog.block("bamboo"));

const bambooShoot: Behaviour = {
  support: bamboo.support,
  update(world, position) {
    if (world.blockAt(step(position, "up")) === "minecraft:bamboo") world.set(position, world.catalog.block("bamboo"));
  },
  growth: {
    isActive: () => true,
    tick: (world, position, block, random) => void (random() * 3 < 1 && sprout(world, position, block)),
  },
  boneMeal: sprout,
};

export const otherLevel: NonNullable<Behaviour["otherHalf"]> = (block) =>
  block.state.half === "lower"
    ? { side: "up", block: block.with({ half: "upper" }) }
    : { side: "down", block: block.with({ half: "lower" }) };

/** Bone meal makes a flower of two blocks drop another. */
const tallPlant: Behaviour = {
  boneMeal(world, position, block) {
    if (!block.is("minecraft:tall_flowers") || block.name === "minecraft:pitcher_plant") return false;
    world.litter.drop(position, stackOf(block.name));
    return true;
  },
  otherHalf: otherLevel,
  support: {
    ...ON_SOIL,
    holds: (world, position, block) => block.state.half === "upper" || ON_SOIL.holds(world, position, block),
  },
};

const SMALL_PLANTS =
  /^(grass|fern|dandelion|poppy|blue_orchid|allium|azure_bluet|[a-z]+_tulip|oxeye_daisy|cornflower|lily_of_the_valley|torchflower|mangrove_propagule|(flowering_)?azalea)$/;

export const PLANTS: Rules<Behaviour> = [
  [/^sugar_cane$/, sugarCane],
  [/^cactus$/, cactus],
  [/^bamboo$/, bamboo],
  [/^(tall_grass|large_fern|sunflower|lilac|peony|rose_bush|pitcher_plant)$/, tallPlant],
  [/^bamboo_sapling$/, bambooShoot],
  [SMALL_PLANTS, { support: ON_SOIL }],
  [/^dead_bush$/, { support: standingOn((floor) => floor.is("minecraft:dead_bush_may_place_on")) }],
  [/^(brown|red)_mushroom$/, { support: standingOn(({ isFull }) => isFull) }],
  [/^lily_pad$/, { support: standingOn((floor) => floor.holdsWater || floor.is("minecraft:ice")) }],
];
