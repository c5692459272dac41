/**
 * What a turtle can do, with the game's failure messages. How long each takes is the business of its queue.
 * Every function that is exported is an action, and a snapshot names a waiting order by that function's name.
 */
import type { HostValue } from "../lua/index.js";
import * as actions from "./actions.js";
import { type Click, NOT_HERE, PROTECTED_AREA, PROTECTED_GROUND, type Refusal } from "./actor.js";
import { AIR, WATER } from "./block.js";
import { WORLD_FULL } from "./block-world.js";
import { resultOf } from "./crafting.js";
import { workedSoil } from "./item-uses.js";
import { type ItemStack, stackOf } from "./items.js";
import { isSameItem } from "./nbt.js";
import { HIGHEST_Y, isInWorld, isLevel, LOWEST_Y, opposite, step, turn } from "./position.js";
import { HANDS, type Hand, isTool, isUpgrade, type Reach, type Turtle, toolItem } from "./turtle.js";

export interface Outcome {
  /** What the Lua function returns. */
  readonly results: readonly HostValue[];
  /** Whether the turtle is busy for a while afterwards. */
  readonly animated?: boolean;
}

const DONE: Outcome = { results: [true], animated: true };
const answer = (...results: HostValue[]): Outcome => ({ results });
const failure = (message: string): Outcome => answer(false, message);

const GRID_WIDTH = 4;
/** An item gives one move for each so many ticks that it burns in a furnace. */
const TICKS_PER_MOVE = 20;
const DAMAGE = { [toolItem("sword")]: 9, [toolItem("axe")]: 6 };
const USUAL_DAMAGE = 3;

export function move(turtle: Turtle, reach: Reach): Outcome {
  const { world } = turtle;
  const { fuel } = turtle.state;
  const position = turtle.neighbour(reach);
  if (position[1] < LOWEST_Y) return failure("Too low to move");
  if (position[1] > HIGHEST_Y) return failure("Too high to move");
  if (!isInWorld(position)) return failure("Cannot pass the world border");
  if (!world.permits(turtle, "enter", position)) return failure(PROTECTED_GROUND);
  const block = world.get(position);
  if (!block.isReplaceable || world.mobs.at(position)) return failure("Movement obstructed");
  if (fuel === 0) return failure("Out of fuel");
  return world.updates.together(() => {
    // A source of water stays, around the turtle.
    if (!block.isAir && block.text !== WATER && !world.setBlock(position, AIR)) return failure(WORLD_FULL);
    if (fuel !== "unlimited") turtle.totals.fuelUsed++;
    turtle.update({ position, fuel: fuel === "unlimited" ? fuel : fuel - 1 });
    return DONE;
  });
}

export function rotate(turtle: Turtle, quarters: number): Outcome {
  turtle.update({ facing: turn(turtle.facing, quarters) });
  return DONE;
}

/** Tries the tool in one hand, or each in turn. */
function withTools(turtle: Turtle, hand: Hand | undefined, verb: string, attempt: (tool: string) => Refusal): Outcome {
  let firstRefusal: Refusal;
  for (const tool of (hand ? [hand] : HANDS).map((side) => turtle.state[side]).filter(isTool)) {
    const refusal = attempt(tool);
    if (refusal === undefined) return DONE;
    firstRefusal ??= refusal;
  }
  return failure(firstRefusal ?? `No tool to ${verb} with`);
}

export const dig = (turtle: Turtle, reach: Reach, hand: Hand | undefined): Outcome =>
  withTools(turtle, hand, "dig", (tool) => {
    if (till(turtle, reach, tool)) return undefined;
    const refusal = actions.dig(turtle.world, turtle, turtle.neighbour(reach), tool);
    if (refusal === undefined) turtle.totals.dug++;
    return refusal;
  });

function till(turtle: Turtle, reach: Reach, tool: string): boolean {
  const { world } = turtle;
  const target = turtle.neighbour(reach);
  // A turtle works a field from a block above it, since soil with anything on top cannot be tilled.
  const position = reach === "down" && world.get(target).isAir ? step(target, "down") : target;
  const worked = workedSoil(world, tool, { position, face: opposite(turtle.directionOf(reach)) });
  return (
    worked !== undefined && world.permits(turtle, "place", position) && world.replace(position, worked, turtle.user)
  );
}

export const attack = (turtle: Turtle, reach: Reach, hand: Hand | undefined): Outcome =>
  withTools(turtle, hand, "attack", (tool) =>
    actions.attack(turtle.world, turtle, turtle.neighbour(reach), DAMAGE[tool] ?? USUAL_DAMAGE),
  );

/** A turtle tries its item on the next block, the one beyond that, the one under the next, and at last on itself. */
function clicksOf(turtle: Turtle, reach: Reach, isBlock: boolean): Omit<Click, "facing">[] {
  const { world } = turtle;
  const direction = turtle.directionOf(reach);
  const next = turtle.neighbour(reach);
  const { isAir, isLiquid } = world.get(next);
  const face = opposite(direction);
  const further: Omit<Click, "facing">[] = [{ position: step(next, direction), face }];
  if (isLevel(direction)) further.push({ position: step(next, "down"), face: "up" });
  return [
    ...(isAir || (isBlock && isLiquid) ? [] : [{ position: next, face }]),
    ...further.filter(({ position }) => !world.get(position).isReplaceable),
    { position: turtle.position, face: direction },
  ];
}

export function place(turtle: Turtle, reach: Reach, text: string | undefined): Outcome {
  const { world, held, grip, facing } = turtle;
  if (!held) return failure("No items to place");
  if (actions.offerItem(world, turtle, grip, turtle.neighbour(reach))) return DONE;
  const isBlock = world.catalog.item(held.name).places !== AIR;
  const usual = isBlock ? NOT_HERE.block : NOT_HERE.item;
  let reason: string = usual;
  for (const click of clicksOf(turtle, reach, isBlock)) {
    const refusal = actions.useItem(world, turtle, grip, { ...click, facing, text });
    if (refusal === undefined) return DONE;
    if (reason === usual) reason = refusal;
  }
  return failure(reason);
}

export function drop(turtle: Turtle, reach: Reach, count: number): Outcome {
  const { world, held, inventory, state } = turtle;
  if (count === 0) return DONE;
  if (!held) return failure("No items to drop");
  const position = turtle.neighbour(reach);
  if (!world.permits(turtle, "open", position)) return failure(PROTECTED_AREA);
  const target = world.inventoryAt(position);
  if (target) {
    const face = opposite(turtle.directionOf(reach));
    const moved = inventory.moveTo(target, state.selected, count, target.entrances(face));
    return moved ? DONE : failure("No space for items");
  }
  inventory.remove(state.selected, count);
  world.litter.drop(position, { ...held, count: Math.min(count, held.count) }, turtle.user);
  return DONE;
}

export function suck(turtle: Turtle, reach: Reach, count: number): Outcome {
  const { world, inventory, intake } = turtle;
  if (count === 0) return DONE;
  const position = turtle.neighbour(reach);
  if (!world.permits(turtle, "open", position)) return failure(PROTECTED_GROUND);
  const source = world.inventoryAt(position);
  const exits = source?.exits(opposite(turtle.directionOf(reach))) ?? [];
  const hasItems = source ? exits.length > 0 : world.litter.has(position);
  if (!hasItems) return failure("No items to take");
  const moved =
    source?.moveAnyTo(inventory, exits, count, intake) ??
    world.litter.pickUp(position, inventory, count, { slots: intake });
  return moved > 0 ? DONE : failure("No space for items");
}

export function refuel(turtle: Turtle, limit: number): Outcome {
  const { world, held, fuelLimit } = turtle;
  const { fuel, selected } = turtle.state;
  if (!held) return failure("No items to combust");
  const { burnTicks = 0, remainder } = world.catalog.item(held.name);
  const value = Math.floor(burnTicks / TICKS_PER_MOVE);
  if (value === 0) return failure("Items not combustible");
  if (fuel === "unlimited") return answer(true);
  const burnt = Math.min(limit, held.count, Math.ceil((fuelLimit - fuel) / value));
  if (burnt <= 0) return answer(true);
  turtle.inventory.remove(selected, burnt);
  if (remainder) turtle.collect(stackOf(remainder, burnt));
  turtle.update({ fuel: Math.min(fuelLimit, fuel + burnt * value) });
  return DONE;
}

export function transferTo({ held, inventory, state }: Turtle, slot: number, count: number): Outcome {
  if (!held || count === 0) return DONE;
  return inventory.moveTo(inventory, state.selected, count, [slot]) > 0 ? DONE : failure("No space for items");
}

export function equip(turtle: Turtle, hand: Hand): Outcome {
  const { held, state } = turtle;
  const previous = turtle.equippedOn(hand);
  if (held && !isUpgrade(held)) return failure("Not a valid upgrade");
  turtle.inventory.remove(state.selected, 1);
  if (previous) turtle.collect(previous);
  const whole = held && (held.label !== undefined || held.nbt) ? { ...held, count: 1 } : undefined;
  turtle.update({ [hand]: held?.name ?? null, equipped: { ...state.equipped, [hand]: whole } });
  return held || previous ? DONE : answer(true);
}

export function craft(turtle: Turtle, limit: number): Outcome {
  const { inventory, world } = turtle;
  const slots = [...inventory.slots];
  const grid = Array.from({ length: GRID_WIDTH }, (_, row) => slots.slice(row * GRID_WIDTH, (row + 1) * GRID_WIDTH));
  const result = resultOf(world.catalog, grid);
  if (!result) return failure("No matching recipes");
  const batches = Math.min(limit, ...inventory.stacks.map((stack) => stack.count));
  if (batches === 0) return answer(true);
  const made: ItemStack[] = [{ ...result, count: result.count * batches }];
  for (const [slot, stack] of slots.entries()) {
    inventory.remove(slot, batches);
    const remainder = stack && world.catalog.item(stack.name).remainder;
    if (remainder) made.push(stackOf(remainder, batches - inventory.insert(stackOf(remainder, batches), [slot])));
  }
  for (const stack of made) turtle.collect(stack);
  return DONE;
}

export function select(turtle: Turtle, selected: number): Outcome {
  turtle.update({ selected });
  return answer(true);
}

export function detect(turtle: Turtle, reach: Reach): Outcome {
  const { isAir, isLiquid } = turtle.world.get(turtle.neighbour(reach));
  return answer(!isAir && !isLiquid);
}

export function compare(turtle: Turtle, reach: Reach): Outcome {
  const { world, held } = turtle;
  return answer((held?.name ?? AIR) === world.catalog.itemFor(world.get(turtle.neighbour(reach))));
}

export function compareTo({ held, inventory }: Turtle, slot: number): Outcome {
  const other = inventory.get(slot);
  return answer(held && other ? isSameItem(held, other) : held === other);
}

export function inspect(turtle: Turtle, reach: Reach): Outcome {
  const position = turtle.neighbour(reach);
  return turtle.world.get(position).isAir
    ? failure("No block to inspect")
    : answer(true, turtle.world.describe(position));
}
