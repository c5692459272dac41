/** Gives computers their places in the block world. */

import type { PeripheralSpec } from "../../apis/devices/index.js";
import { UsageError } from "../base/errors.js";
import { overLimit } from "../base/settings/index.js";
import { isSide } from "../computer/index.js";
import { AIR, CHEST } from "../world/block.js";
import type { BlockWorld } from "../world/block-world.js";
import { toSlots } from "../world/inventory.js";
import type { Occupant } from "../world/occupant.js";
import { ORIGIN, offset, type Position, step } from "../world/position.js";
import {
  HANDS,
  type Hand,
  TURTLE_SLOTS,
  Turtle,
  type TurtleState,
  toolItem,
  UPGRADE_ITEMS,
  UPGRADE_TYPES,
  upgradeTypeOf,
} from "../world/turtle.js";
import type { Site } from "./site.js";
import { type ComputerSpec, isSame } from "./spec.js";
import { directionOf } from "./station.js";

/** A basic turtle's full tank, so that a first quarry needs no coal. */
const STARTING_FUEL = 20_000;

function blockOf({ kind, colour = true }: ComputerSpec): string {
  if (kind === "command") return "computercraft:computer_command";
  return `computercraft:${kind ?? "computer"}_${colour ? "advanced" : "normal"}`;
}

function requireVacant(world: BlockWorld, position: Position): Position {
  if (world.occupantAt(position)) throw new UsageError(`Another computer already stands at ${position.join(", ")}.`);
  return position;
}

/** The first place from `start` eastward that is free and none of `homes`, with a gap between neighbours. */
function vacancyFrom(world: BlockWorld, start: Position, homes: ReadonlySet<string>): Position {
  let position = start;
  while (world.occupantAt(position) || homes.has(String(position))) position = offset(position, 2, 0, 0);
  return position;
}

/** A computer has a block only if it is given a position. A pocket computer never has one. */
export function makeHousing({ world, blockComputers }: Site, id: number, spec: ComputerSpec): Occupant | undefined {
  const { position, facing = "north" } = spec;
  if (!position || spec.kind === "pocket") return undefined;
  return {
    block: blockOf(spec),
    facing,
    position: blockComputers.isCarried(id) ? position : requireVacant(world, position),
  };
}

const fuelSettingOf = ({ colour }: ComputerSpec) => (colour === false ? "turtleFuel" : "advancedTurtleFuel");

export const fuelLimitOf = ({ settings }: Site, spec: ComputerSpec): number => settings[fuelSettingOf(spec)];

/** Whether a peripheral on a turtle is an item in its hand, which it can unequip. */
const isUpgrade = (name: string, spec: PeripheralSpec): boolean =>
  HANDS.some((hand) => hand === name) &&
  UPGRADE_TYPES.some((type) => type === spec.type) &&
  Object.keys(spec).length === 1;

/** Whether a peripheral on a turtle is a block beside it, which it can drop things into and leave behind. */
const isChestBeside = (name: string, spec: PeripheralSpec): boolean =>
  isSide(name) && spec.type === "chest" && !spec.at;

/** The peripherals of a turtle that `makeTurtle` does not take care of. */
export const attachmentsOfTurtle = ({ peripherals = {} }: ComputerSpec): [string, PeripheralSpec][] =>
  Object.entries(peripherals).filter(([name, spec]) => !isUpgrade(name, spec) && !isChestBeside(name, spec));

/** The item that the description puts in a hand, if it says. */
function itemFor(spec: ComputerSpec, hand: Hand): string | null | undefined {
  const peripheral = spec.peripherals?.[hand];
  const name = peripheral && isUpgrade(hand, peripheral) ? peripheral.type : spec[hand];
  if (name === undefined) return undefined;
  if (name === "none") return null;
  return (UPGRADE_ITEMS as Record<string, string>)[name] ?? toolItem(name);
}

/** Unless its description names a tool, a new turtle has a pickaxe in its first free hand. */
function startingHands(spec: ComputerSpec): Pick<TurtleState, Hand> {
  const namesTool = HANDS.some((hand) => spec[hand] && !Object.hasOwn(UPGRADE_ITEMS, spec[hand]));
  const free = namesTool ? undefined : HANDS.find((hand) => itemFor(spec, hand) === undefined);
  return { left: null, right: null, ...(free && { [free]: toolItem("pickaxe") }) };
}

/** Keeps a tool or upgrade that an option has pushed out of a stored turtle's hand. */
function stow(turtle: Turtle, item: string): void {
  const free = HANDS.find((hand) => turtle.state[hand] === null);
  const hasUpgrade = HANDS.some((hand) => upgradeTypeOf(turtle.state[hand]));
  if (free && hasUpgrade) turtle.update({ [free]: item });
  else turtle.collect({ name: item, count: 1 });
}

/** The fields of a description that are not as they were. Items are left to `restock`, which discards none. */
function editsOf({ items: _, peripherals = {}, ...fields }: ComputerSpec, earlier: ComputerSpec): ComputerSpec {
  const edited = Object.entries(fields).filter(([name, value]) => !isSame(value, earlier[name as keyof ComputerSpec]));
  const added = Object.entries(peripherals).filter(([name, { type }]) => earlier.peripherals?.[name]?.type !== type);
  return { ...Object.fromEntries(edited), peripherals: Object.fromEntries(added) };
}

/** Makes a turtle from what is stored about it and from its description: see `AddOptions.earlier`. */
export function makeTurtle(site: Site, id: number, spec: ComputerSpec, earlier: ComputerSpec | undefined): Turtle {
  const { world, turtles } = site;
  const fuelLimit = fuelLimitOf(site, spec);
  if (typeof spec.fuel === "number" && spec.fuel > fuelLimit) {
    throw new UsageError(overLimit(`This turtle holds at most ${fuelLimit} fuel`, fuelSettingOf(spec)));
  }
  const stored = turtles.get(String(id));
  const before = stored && earlier;
  const base: TurtleState = stored ?? {
    position: ORIGIN,
    facing: "north",
    fuel: Math.min(STARTING_FUEL, fuelLimit),
    selected: 0,
    slots: [],
    ...startingHands(spec),
  };
  const given = before ? editsOf(spec, before) : spec;
  const [left = base.left, right = base.right] = HANDS.map((hand) => itemFor(given, hand));
  const isCarried = site.blockComputers.isCarried(id);
  const homes = new Set(stored ? [] : [...turtles.contents.values()].map(({ home }) => String(home)));
  const free = given.position ? requireVacant(world, given.position) : vacancyFrom(world, base.position, homes);
  const position = isCarried ? base.position : free;
  const state: TurtleState = {
    position,
    home: stored ? stored.home : position,
    equipped: base.equipped,
    facing: given.facing ?? base.facing,
    fuel: given.fuel ?? base.fuel,
    selected: base.selected,
    slots: given.items ? toSlots(world.catalog, given.items, TURTLE_SLOTS) : base.slots,
    left,
    right,
  };
  if (!isCarried && !world.get(position).isReplaceable) world.setBlock(position, AIR);
  for (const [name, chest] of Object.entries(spec.peripherals ?? {})) {
    if (!isSide(name) || chest.type !== "chest" || chest.at) continue;
    const beside = step(position, directionOf(name, state.facing, true));
    const [standing, was] = [world.inventoryAt(beside), before?.peripherals?.[name]];
    if (was?.type === "chest") standing?.restock(was.items, chest.items);
    else if (!standing) world.placeChest(beside, CHEST, chest.items);
  }
  const turtle = new Turtle(world, state, blockOf(spec), fuelLimit);
  turtle.watch(() => turtles.put(String(id), state));
  if (before) turtle.inventory.restock(before.items, spec.items);
  // An edit is applied only once, so it is stored even if the turtle then does nothing.
  if (before && !isSame(before, spec)) turtles.put(String(id), state);
  for (const item of [base.left, base.right]) if (item && item !== left && item !== right) stow(turtle, item);
  return turtle;
}
