/** Saplings, the trees that they become, and leaves. */
import type { Block } from "../block.js";
import type { BlockWorld } from "../block-world.js";
import type { Rules } from "../items.js";
import { DIRECTIONS, isInWorld, offset, type Position, positionsIn, step } from "../position.js";
import { between, type Random } from "../random.js";
import type { Behaviour, Hook } from "./behaviour.js";
import { ON_SOIL } from "./crops.js";

interface Species {
  readonly heights: readonly [least: number, most: number];
  /** The radius of each layer of leaves, down from the one above the trunk. */
  readonly crown: readonly number[];
  /** The heights of the tree that four saplings in a square become. */
  readonly giant?: readonly [least: number, most: number];
  readonly needsFour?: boolean;
}

const ROUND = [1, 1, 2, 2];

const SPECIES: Record<string, Species> = {
  oak: { heights: [4, 6], crown: ROUND },
  birch: { heights: [5, 7], crown: ROUND },
  spruce: { heights: [6, 9], crown: [0, 1, 1, 2, 1, 2], giant: [13, 28] },
  jungle: { heights: [4, 12], crown: ROUND, giant: [10, 30] },
  acacia: { heights: [5, 8], crown: [1, 3] },
  cherry: { heights: [6, 8], crown: [1, 2, 3, 3] },
  dark_oak: { heights: [6, 8], crown: [2, 3, 2], giant: [6, 8], needsFour: true },
};

/** Leaves this far from a log decay. */
const TOO_FAR = 7;

const square = (corner: Position, width: number, margin = 0, up = 0): Position[] => [
  ...positionsIn(offset(corner, -margin, up, -margin), offset(corner, width - 1 + margin, up, width - 1 + margin)),
];

const yields = (block: Block): boolean => block.isAir || block.is("minecraft:replaceable_by_trees");

/** The trunk needs a clear block all round it, except at its foot, where the turtle that planted it may stand. */
function hasRoom(world: BlockWorld, corner: Position, width: number, height: number): boolean {
  const isClear = (place: Position): boolean => yields(world.get(place)) || world.get(place).is("minecraft:logs");
  for (let up = 1; up <= height + 1; up++) if (!square(corner, width, 1, up).every(isClear)) return false;
  return isInWorld(offset(corner, 0, height + 1, 0));
}

function growTree(world: BlockWorld, position: Position, sapling: Block, random: Random): void {
  const wood = sapling.name.replace(/^minecraft:|_sapling$/g, "");
  const { heights, crown, giant, needsFour } = SPECIES[wood];
  const corners = giant ? square(offset(position, -1, 0, -1), 2) : [];
  const ofFour = corners.find((each) => square(each, 2).every((place) => world.blockAt(place) === sapling.name));
  const [corner, width] = ofFour ? [ofFour, 2] : [position, 1];
  const height = between(random, ...((ofFour && giant) || heights));
  if ((needsFour && !ofFour) || !hasRoom(world, corner, width, height)) return;

  const [log, leaves] = ["log", "leaves"].map((part) => world.catalog.block(`${wood}_${part}`));
  const soil = square(corner, width, 0, -1).filter((place) => /:(grass_block|farmland)$/.test(world.blockAt(place)));
  for (const place of soil) world.spread(position, place, world.catalog.block("dirt"));
  for (let up = 0; up < height; up++)
    for (const place of square(corner, width, 0, up)) world.spread(position, place, log);
  for (const [layer, radius] of crown.entries()) {
    for (const place of square(corner, width, radius, height - layer)) {
      const [x, z] = [0, 2].map((axis) =>
        Math.max(corner[axis] - place[axis], place[axis] - corner[axis] - width + 1, 0),
      );
      const distance = x + z + Number(layer === 0);
      const isTrimmed = radius > 0 && x === radius && z === radius && (layer === 0 || random() < 0.5);
      if (isTrimmed || distance >= TOO_FAR || !yields(world.get(place))) continue;
      world.spread(position, place, leaves.with({ distance, persistent: false }));
    }
  }
}

const advance: Hook<void, [Random]> = (world, position, block, random) => {
  if (block.state.stage === 0) world.set(position, block.with({ stage: 1 }));
  else growTree(world, position, block, random);
};

const sapling: Behaviour = {
  support: ON_SOIL,
  growth: {
    isActive: () => true,
    tick: (world, position, block, random) => void (random() * 7 < 1 && advance(world, position, block, random)),
  },
  boneMeal(world, position, block, random) {
    if (random() < 0.45) advance(world, position, block, random);
    return true;
  },
};

function distanceAt(world: BlockWorld, position: Position): number {
  let nearest = TOO_FAR;
  for (const side of DIRECTIONS) {
    const neighbour = world.get(step(position, side));
    if (neighbour.is("minecraft:logs")) return 1;
    if (neighbour.behaviour === leaves) nearest = Math.min(nearest, (neighbour.state.distance as number) + 1);
  }
  return nearest;
}

const leaves: Behaviour = {
  update(world, position, block) {
    if (distanceAt(world, position) !== block.state.distance) world.ticks.schedule(position, 1);
  },
  tick: (world, position, block) => void world.set(position, block.with({ distance: distanceAt(world, position) })),
  growth: {
    isActive: (_world, _position, { state }) => state.distance === TOO_FAR && !state.persistent,
    tick: (world, position) => world.destroy(position),
  },
};

export const TREES: Rules<Behaviour> = [
  [new RegExp(`^(${Object.keys(SPECIES).join("|")})_sapling$`), sapling],
  [/_leaves$/, leaves],
];
