/** What grows through ages. There is no light here, so it grows anywhere. */
import type { Block } from "../block.js";
import type { BlockWorld } from "../block-world.js";
import { type Rules, stackOf } from "../items.js";
import { FACINGS, type Position, step } from "../position.js";
import { between, oneOf, type Random } from "../random.js";
import { type Behaviour, facingOf, type Hook, heldBy, type Support, standingOn } from "./behaviour.js";
import { FARMLAND } from "./soil.js";

const ageOf = (block: Block): number => block.state.age as number;
const ripeAgeOf = (block: Block): number => (block.type.states?.age.length ?? 1) - 1;
const isUnripe: Hook<boolean> = (_world, _position, block) => ageOf(block) < ripeAgeOf(block);

const addAge: Hook<boolean, [stages: number]> = (world, position, block, stages) =>
  world.set(position, block.with({ age: Math.min(ripeAgeOf(block), ageOf(block) + stages) }));

/** Wet farmland under and around a crop speeds it, and the same crop on both axes or a diagonal halves that. */
function speedOf(world: BlockWorld, position: Position, { name }: Block): number {
  // A field asks this all the time, so one position is moved about, and no garbage is made.
  const place: [number, number, number] = [0, 0, 0];
  const near = (x: number, y: number, z: number): Block | undefined => {
    place[0] = position[0] + x;
    place[1] = position[1] + y;
    place[2] = position[2] + z;
    return world.changedAt(place);
  };
  let speed = 1;
  for (let x = -1; x <= 1; x++) {
    for (let z = -1; z <= 1; z++) {
      const soil = near(x, -1, z);
      if (soil?.name === FARMLAND) speed += (soil.state.moisture === 0 ? 1 : 3) / (x || z ? 4 : 1);
    }
  }
  const has = (x: number, z: number): boolean => near(x, 0, z)?.name === name;
  const isCrowded =
    has(-1, -1) || has(1, -1) || has(-1, 1) || has(1, 1) || ((has(-1, 0) || has(1, 0)) && (has(0, -1) || has(0, 1)));
  return isCrowded ? speed / 2 : speed;
}

/** No field does better than one tick in three, so most rolls are settled without looking at it. */
function isLucky(world: BlockWorld, position: Position, block: Block, random: Random): boolean {
  const roll = random();
  return roll * 3 < 1 && roll * (Math.floor(25 / speedOf(world, position, block)) + 1) < 1;
}

const ON_FARMLAND = standingOn(({ name }) => name === FARMLAND);

/** Beetroots miss one tick in three, and get a third as much from bone meal. */
const crop = (isSlow: boolean): Behaviour => ({
  support: ON_FARMLAND,
  growth: {
    isActive: isUnripe,
    tick(world, position, block, random) {
      if (isSlow && random() * 3 < 1) return;
      if (isLucky(world, position, block, random)) addAge(world, position, block, 1);
    },
  },
  boneMeal: (world, position, block, random) =>
    isUnripe(world, position, block) &&
    addAge(world, position, block, Math.floor(between(random, 2, 5) / (isSlow ? 3 : 1))),
});

const fruitOf = (stem: Block): string => stem.name.replace(/attached_|_stem/g, "");

const stem: Behaviour = {
  ...crop(false),
  growth: {
    isActive: () => true,
    tick(world, position, block, random) {
      if (!isLucky(world, position, block, random)) return;
      if (isUnripe(world, position, block)) return void addAge(world, position, block, 1);
      const facing = oneOf(random, FACINGS);
      const place = step(position, facing);
      const ground = world.get(step(place, "down"));
      if (!world.get(place).isAir || !(ground.name === FARMLAND || ground.is("minecraft:dirt"))) return;
      if (!world.spread(position, place, world.catalog.block(fruitOf(block)))) return;
      world.set(position, world.catalog.block(block.name.replace(":", ":attached_")).with({ facing }));
    },
  },
};

const attachedStem: Behaviour = {
  support: ON_FARMLAND,
  update(world, position, block) {
    if (world.blockAt(step(position, facingOf(block))) === fruitOf(block)) return;
    world.set(position, world.catalog.block(`${fruitOf(block)}_stem[age=7]`));
  },
};

/** One that ages at a fixed chance, whatever is around it. */
const steady = (chance: number, support: Support): Behaviour => ({
  support,
  growth: {
    isActive: isUnripe,
    tick: (world, position, block, random) => void (random() < chance && addAge(world, position, block, 1)),
  },
});

const oneStage: Hook<boolean> = (world, position, block) =>
  isUnripe(world, position, block) && addAge(world, position, block, 1);

const cocoa: Behaviour = {
  ...steady(
    1 / 5,
    heldBy(facingOf, (log) => log.is("minecraft:jungle_logs")),
  ),
  choices: (block, { facing }) => [facing, ...FACINGS].map((side) => block.with({ facing: side })),
  boneMeal: oneStage,
};

export const ON_SOIL = standingOn((floor) => floor.name === FARMLAND || floor.is("minecraft:dirt"));

const berryBush: Behaviour = {
  ...steady(1 / 5, ON_SOIL),
  boneMeal: oneStage,
  use(world, position, block, actor) {
    const age = ageOf(block);
    if (age < 2 || !world.set(position, block.with({ age: 1 }))) return;
    actor.collect(stackOf("sweet_berries", between(world.roll(), age - 1, age)));
  },
};

const ON_SOUL_SAND = standingOn(({ name }) => name === "minecraft:soul_sand");

export const CROPS: Rules<Behaviour> = [
  [/^(wheat|carrots|potatoes|pitcher_crop)$/, crop(false)],
  [/^(beetroots|torchflower_crop)$/, crop(true)],
  [/^(melon|pumpkin)_stem$/, stem],
  [/^attached_/, attachedStem],
  [/^nether_wart$/, steady(1 / 10, ON_SOUL_SAND)],
  [/^cocoa$/, cocoa],
  [/^sweet_berry_bush$/, berryBush],
];
