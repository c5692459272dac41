/** Torches, signs, ladders, doors, beds, slabs, fences and lanterns. */
import type { Block } from "../block.js";
import type { Rules } from "../items.js";
import { type Direction, FACINGS, isLevel, opposite, type Position, step } from "../position.js";
import { isPowered } from "../signals.js";
import type { BlockState } from "../table.js";
import {
  type Behaviour,
  behind,
  facingOf,
  type Hook,
  heldBy,
  isSturdy,
  type Placing,
  standingOn,
} from "./behaviour.js";
import { otherLevel } from "./plants.js";

/** Where a block looks for something to hold on to, starting with the block that was clicked. */
export const sidesToTry = ({ face, facing }: Placing): Direction[] => [
  opposite(face),
  facing,
  "down",
  ...FACINGS,
  "up",
];

/** One that stands on the floor, and has a twin that hangs on walls. */
function standingOrHanging(canHold: (block: Block, face: Direction) => boolean): Behaviour {
  return {
    support: heldBy((block) => (block.state.facing ? behind(block) : "down"), canHold),
    choices(standing, placing) {
      const hanging = placing.world.catalog.block(standing.name.replace(/(torch|sign|banner)$/, "wall_$1"));
      return sidesToTry(placing)
        .filter((side) => side !== "up")
        .map((side) => (isLevel(side) ? hanging.with({ ...standing.state, facing: opposite(side) }) : standing));
    },
  };
}

const isPost = (block: Block): boolean => block.is("minecraft:fences") || block.is("minecraft:walls");

export const torch = standingOrHanging((block, face) => isSturdy(block, face) || (face === "up" && isPost(block)));

const SIGN_LINES = 4;
const SIGN_WIDTH = 15;

export interface SignText {
  readonly lines: readonly string[];
}

const banner = standingOrHanging(({ isSolid }) => isSolid);

const sign: Behaviour = {
  ...banner,
  placed(_, { world, position, text }) {
    if (!text) return;
    const given = text.split("\n", SIGN_LINES).map((line) => [...line].slice(0, SIGN_WIDTH).join(""));
    // One or two lines are in the middle.
    const lines = [...(given.length <= 2 ? [""] : []), ...given, "", ""].slice(0, SIGN_LINES);
    world.data.set(position, { lines } satisfies SignText);
  },
};

const ladder: Behaviour = {
  support: heldBy(behind, isSturdy),
  choices: (block, placing) =>
    sidesToTry(placing)
      .filter(isLevel)
      .map((side) => block.with({ facing: opposite(side) })),
};

/** Both halves of a door. */
const partsOf: Hook<Position[]> = (world, position, block) => {
  const side = block.behaviour.otherHalf?.(block).side;
  return side && world.blockAt(step(position, side)) === block.name ? [position, step(position, side)] : [position];
};

const changeParts: Hook<void, [BlockState]> = (world, position, block, changes) => {
  for (const part of partsOf(world, position, block)) world.set(part, world.get(part).with(changes));
};

const hinged: Behaviour = {
  isMachine: true,
  use(world, position, block) {
    if (!block.name.includes("iron_")) changeParts(world, position, block, { open: !block.state.open });
  },
  update(world, position, block) {
    const powered = partsOf(world, position, block).some((part) => isPowered(world, part));
    if (powered !== block.state.powered) changeParts(world, position, block, { powered, open: powered });
  },
};

const door: Behaviour = {
  ...hinged,
  otherHalf: otherLevel,
  support: standingOn((floor, face) => isSturdy(floor, face) || floor.behaviour === door),
};

const bed: Behaviour = {
  otherHalf: (block) =>
    block.state.part === "foot"
      ? { side: facingOf(block), block: block.with({ part: "head" }) }
      : { side: behind(block), block: block.with({ part: "foot" }) },
};

const slab: Behaviour = {
  joinsClicked: true,
  join: (present, { face }) =>
    present.state.type === "double" || face === (present.state.type === "top" ? "up" : "down")
      ? undefined
      : present.with({ type: "double", waterlogged: false }),
};

const lantern: Behaviour = {
  support: heldBy(
    ({ state }) => (state.hanging ? "up" : "down"),
    ({ isSolid }) => isSolid,
  ),
  choices: (block, { face }) => [face === "down", face !== "down"].map((hanging) => block.with({ hanging })),
};

/** Each further item adds one to a state. */
const heap = (key: string): Behaviour => ({
  joinsClicked: true,
  support: standingOn((floor, face) => isSturdy(floor, face) || floor.state.layers === 8),
  join(present) {
    const count = (present.state[key] as number) + 1;
    return present.type.states?.[key].includes(count) ? present.with({ [key]: count }) : undefined;
  },
});

const railing: Behaviour = {
  update(world, position, block) {
    const joins = (other: Block, side: Direction): boolean =>
      isSturdy(other, opposite(side)) ||
      other.is("minecraft:fence_gates") ||
      (other.behaviour === railing && isPost(other) === isPost(block));
    const arms = FACINGS.map((side) => [side, joins(world.get(step(position, side)), side)]);
    world.set(position, block.with(Object.fromEntries(arms)));
  },
};

export const BUILDING_BLOCKS: Rules<Behaviour> = [
  [/^(soul_)?(wall_)?torch$/, torch],
  [/(?<!hanging)_sign$/, sign],
  [/_banner$/, banner],
  [/^ladder$/, ladder],
  [/_door$/, door],
  [/_(trapdoor|fence_gate)$/, hinged],
  [/_bed$/, bed],
  [/_slab$/, slab],
  [/_(fence|pane)$|^iron_bars$/, railing],
  [/^(soul_)?lantern$/, lantern],
  [/candle$/, heap("candles")],
  [/^sea_pickle$/, heap("pickles")],
  [/^snow$/, heap("layers")],
  [/rail$|_pressure_plate$|^comparator$/, { support: standingOn(isSturdy) }],
  [/_carpet$/, { support: standingOn(({ isAir }) => !isAir) }],
];
