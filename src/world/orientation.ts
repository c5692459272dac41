/** Which way a block faces when it is placed. */
import type { Block } from "./block.js";
import type { Placing } from "./blocks/behaviour.js";
import { lookUp, type Rules } from "./items.js";
import { type Direction, isLevel, opposite, turn } from "./position.js";

const AXES = { north: "z", south: "z", east: "x", west: "x", up: "y", down: "y" } as const;
const ROTATIONS = { north: 0, east: 4, south: 8, west: 12 } as const;

/** Any other block faces whoever placed it. */
const FACINGS: Rules<(placing: Placing) => Direction> = [
  [/_(stairs|door|fence_gate|bed)$|campfire$|^(bell|decorated_pot|turtle_(normal|advanced))$/, ({ facing }) => facing],
  [/anvil$/, ({ facing }) => turn(facing, 1)],
  [/shulker_box$|_rod$|amethyst/, ({ face }) => face],
  [/^observer$|^wireless_modem/, ({ face }) => opposite(face)],
  [/^hopper$/, ({ face }) => (isLevel(face) ? opposite(face) : "down")],
];

export function orient(block: Block, placing: Placing): Block {
  const { face, facing } = placing;
  const { states = {} } = block.type;
  const usual = states.facing?.includes(face) ? face : opposite(facing);
  const level = face === "down" ? "top" : "bottom";
  return block.with({
    ...(states.facing && { facing: lookUp(FACINGS, block.name)?.(placing) ?? usual }),
    ...(states.axis?.includes("y") && { axis: AXES[face] }),
    ...(states.rotation && { rotation: ROTATIONS[facing] }),
    ...(states.half?.includes(level) && { half: level }),
    ...(states.type?.includes(level) && { type: level }),
    ...(states.orientation?.includes(face) && !isLevel(face) && { orientation: face }),
  });
}
