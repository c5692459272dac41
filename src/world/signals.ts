/** How redstone signals reach a place. */
import type { Block } from "./block.js";
import type { BlockWorld } from "./block-world.js";
import { DIRECTIONS, type Direction, offset, opposite, type Position, positionsIn, step } from "./position.js";

export const FULL_SIGNAL = 15;
export const DUST = "minecraft:redstone_wire";

const INSULATORS =
  /glass$|_leaves$|piston$|:(redstone_block|observer|glowstone|sea_lantern|tnt|ice|beacon|computer_\w+)$/;

/** Whether a block passes a strong signal on to its neighbours. */
export const conducts = (block: Block): boolean => block.isFull && !INSULATORS.test(block.name);

function emitted(world: BlockWorld, position: Position, toward: Direction, isStrong: boolean, noDust: boolean): number {
  const occupant = world.occupantAt(position);
  if (occupant) return world.computers.signalOf(occupant, toward);
  const block = world.changedAt(position);
  if (!block || (noDust && block.name === DUST)) return 0;
  return block.behaviour.signal?.(world, position, block, toward, isStrong) ?? 0;
}

/** A signal's level, or none if its source may not affect what it has reached. */
const heeded = (world: BlockWorld, source: Position, position: Position, level: number): number =>
  level > 0 && world.mayAffect(source, position) ? level : 0;

/** The signal that a position gets from one side. Dust does not hear other dust through a block, hence `noDust`. */
export function signalFrom(world: BlockWorld, position: Position, side: Direction, noDust = false): number {
  if (!world.hasSignals) return 0;
  const neighbour = step(position, side);
  let through = 0;
  for (const onward of DIRECTIONS) {
    if (onward === opposite(side)) continue;
    const source = step(neighbour, onward);
    through = Math.max(
      through,
      heeded(world, source, position, emitted(world, source, opposite(onward), true, noDust)),
    );
  }
  const direct = heeded(world, neighbour, position, emitted(world, neighbour, opposite(side), false, noDust));
  return through > direct && conducts(world.get(neighbour)) ? through : direct;
}

/** The same for a computer or a repeater, which reads dust whichever way that runs. */
export function inputFrom(world: BlockWorld, position: Position, side: Direction): number {
  if (!world.hasSignals) return 0;
  const source = step(position, side);
  const neighbour = world.changedAt(source);
  const power = neighbour?.name === DUST ? (neighbour.state.power as number) : 0;
  return Math.max(signalFrom(world, position, side), heeded(world, source, position, power));
}

export const isPowered = (world: BlockWorld, position: Position): boolean =>
  DIRECTIONS.some((side) => signalFrom(world, position, side) > 0);

const NEAR = [...positionsIn([-2, -2, -2], [2, 2, 2])].filter(([x, y, z]) =>
  [1, 2].includes(Math.abs(x) + Math.abs(y) + Math.abs(z)),
);

/** The places that a signal from a position can reach, directly or through a block. */
export const placesNear = (position: Position): Position[] => NEAR.map(([x, y, z]) => offset(position, x, y, z));

/** Whether redstone or a hopper is within that reach. */
export const isNearMachine = (world: BlockWorld, position: Position): boolean =>
  placesNear(position).some((place) => world.changedAt(place)?.behaviour.isMachine);
