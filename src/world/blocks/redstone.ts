/** Dust, torches, levers, buttons, repeaters and lamps. */
import type { Block } from "../block.js";
import type { BlockWorld } from "../block-world.js";
import type { Rules } from "../items.js";
import {
  DIRECTIONS,
  type Direction,
  FACINGS,
  type Facing,
  isLevel,
  opposite,
  type Position,
  step,
  turn,
} from "../position.js";
import { conducts, DUST, FULL_SIGNAL, inputFrom, isPowered, signalFrom } from "../signals.js";
import { type Behaviour, behind, facingOf, type Hook, heldBy, isSturdy, standingOn } from "./behaviour.js";
import { sidesToTry, torch } from "./building.js";

const REPEATER = "minecraft:repeater";
const TORCH_DELAY = 2;
const LAMP_DELAY = 4;

/** The dust that is joined to a position on one side: level with it, up a step, or down one. */
function dustBeside(world: BlockWorld, position: Position, side: Facing): { block: Block; isAbove: boolean }[] {
  const beside = step(position, side);
  const isCovered = conducts(world.get(step(position, "up")));
  const places = conducts(world.get(beside)) ? (isCovered ? [] : [step(beside, "up")]) : [beside, step(beside, "down")];
  return places.flatMap((place) => {
    const block = world.changedAt(place);
    return block?.name === DUST && world.mayAffect(place, position) ? { block, isAbove: place[1] > position[1] } : [];
  });
}

function attractsDust(world: BlockWorld, position: Position, side: Facing): boolean {
  const block = world.changedAt(position);
  if (block?.name === REPEATER) return side === facingOf(block) || side === behind(block);
  return block !== undefined && (block.behaviour.signal !== undefined || block.behaviour.isComputer === true);
}

const dust: Behaviour = {
  isMachine: true,
  support: standingOn(isSturdy),
  update(world, position, block) {
    let power = Math.max(...DIRECTIONS.map((side) => signalFrom(world, position, side, true)));
    const arms: Record<string, string> = {};
    for (const side of FACINGS) {
      const joined = dustBeside(world, position, side);
      for (const other of joined) power = Math.max(power, (other.block.state.power as number) - 1);
      if (joined[0]?.isAbove) arms[side] = "up";
      else if (joined.length > 0 || attractsDust(world, step(position, side), side)) arms[side] = "side";
    }
    // Dust that is joined on one axis runs straight through, and lone dust is a cross.
    const isFree = (side: Facing): boolean => !arms[turn(side, 1)] && !arms[turn(side, -1)];
    const shape = Object.fromEntries(FACINGS.map((side) => [side, arms[side] ?? (isFree(side) ? "side" : "none")]));
    world.set(position, block.with({ ...shape, power }));
  },
  signal: (_world, _position, { state }, toward) =>
    toward === "down" || (toward !== "up" && state[toward] !== "none") ? (state.power as number) : 0,
};

const baseOf = (block: Block): Direction => (block.state.facing ? behind(block) : "down");
const shouldBeLit: Hook<boolean> = (world, position, block) => signalFrom(world, position, baseOf(block)) === 0;

const redstoneTorch: Behaviour = {
  ...torch,
  isMachine: true,
  update(world, position, block) {
    if (shouldBeLit(world, position, block) !== block.state.lit) world.ticks.schedule(position, TORCH_DELAY);
  },
  tick: (world, position, block) => void world.set(position, block.with({ lit: shouldBeLit(world, position, block) })),
  signal: (_world, _position, block, toward, isStrong) =>
    block.state.lit && (isStrong ? toward === "up" : toward !== baseOf(block)) ? FULL_SIGNAL : 0,
};

const mountOf = (block: Block): Direction =>
  block.state.face === "wall" ? behind(block) : block.state.face === "floor" ? "down" : "up";

const control: Behaviour = {
  isMachine: true,
  support: heldBy(mountOf, isSturdy),
  choices: (block, placing) =>
    sidesToTry(placing).map((side) =>
      block.with(
        isLevel(side)
          ? { face: "wall", facing: opposite(side) }
          : { face: side === "down" ? "floor" : "ceiling", facing: placing.facing },
      ),
    ),
  signal: (_world, _position, block, toward, isStrong) =>
    block.state.powered && (!isStrong || toward === mountOf(block)) ? FULL_SIGNAL : 0,
};

const lever: Behaviour = {
  ...control,
  use: (world, position, block) => void world.set(position, block.with({ powered: !block.state.powered })),
};

const button: Behaviour = {
  ...control,
  use(world, position, block) {
    world.set(position, block.with({ powered: true }));
    world.ticks.schedule(position, block.is("minecraft:wooden_buttons") ? 30 : 20);
  },
  tick: (world, position, block) => void world.set(position, block.with({ powered: false })),
};

/** A repeater faces its input. */
const hasInput: Hook<boolean> = (world, position, block) => inputFrom(world, position, facingOf(block)) > 0;
const delayOf = (block: Block): number => 2 * (block.state.delay as number);

const isLocked: Hook<boolean> = (world, position, block) =>
  [1, -1].some((quarters) => {
    const side = turn(facingOf<Facing>(block), quarters);
    const place = step(position, side);
    const other = world.changedAt(place);
    const isLocking = other?.name === REPEATER && other.state.powered === true && facingOf(other) === side;
    return isLocking && world.mayAffect(place, position);
  });

const repeater: Behaviour = {
  isMachine: true,
  support: standingOn(isSturdy),
  update(world, position, block) {
    const locked = isLocked(world, position, block);
    world.set(position, block.with({ locked }));
    if (!locked && hasInput(world, position, block) !== block.state.powered)
      world.ticks.schedule(position, delayOf(block));
  },
  // A short pulse comes out as long as the delay.
  tick(world, position, block) {
    const powered = !block.state.powered || hasInput(world, position, block);
    if (!block.state.locked) world.set(position, block.with({ powered }));
  },
  use: (world, position, block) =>
    void world.set(position, block.with({ delay: ((block.state.delay as number) % 4) + 1 })),
  signal: (_world, _position, block, toward) => (block.state.powered && toward === behind(block) ? FULL_SIGNAL : 0),
};

const lamp: Behaviour = {
  isMachine: true,
  update(world, position, block) {
    if (isPowered(world, position)) world.set(position, block.with({ lit: true }));
    else if (block.state.lit) world.ticks.schedule(position, LAMP_DELAY);
  },
  tick: (world, position, block) => void world.set(position, block.with({ lit: isPowered(world, position) })),
};

export const REDSTONE: Rules<Behaviour> = [
  [/^redstone_wire$/, dust],
  [/^redstone_(wall_)?torch$/, redstoneTorch],
  [/^redstone_block$/, { signal: (_world, _position, _block, _toward, isStrong) => (isStrong ? 0 : FULL_SIGNAL) }],
  [/^lever$/, lever],
  [/_button$/, button],
  [/^repeater$/, repeater],
  [/^redstone_lamp$/, lamp],
];
