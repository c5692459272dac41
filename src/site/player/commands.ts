/** What each of the player's commands does. Every deed asks the world's permission, as a turtle's does. */

import { UsageError } from "../../base/errors.js";
import { dig, offerItem, use, useItem } from "../../world/actions.js";
import { type Actor, NOT_HERE, PROTECTED_AREA, PROTECTED_GROUND } from "../../world/actor.js";
import { AIR, BLOCK_PATTERN } from "../../world/block.js";
import { WORLD_FULL } from "../../world/block-world.js";
import { Inventory } from "../../world/inventory.js";
import { isValidName, qualify } from "../../world/items.js";
import type { Direction, Position } from "../../world/position.js";
import { FLOPPY } from "../blocks/drive.js";
import { Refusal, type ResultOf, refusing } from "../messages.js";
import type { Station } from "../station.js";
import { type PlayerCommands, TOP_SPEED } from "./messages.js";
import { isCreative, isLocal, mayPace, userOf } from "./rights.js";
import { checkPlace, demand, find, inspect } from "./targets.js";
import { viewChanges, viewChunk } from "./view.js";

/** The player carries nothing, so whatever they dig is gone. */
const actorOf = (station: Station): Actor => ({ user: userOf(station), collect() {} });

function requireCreative(station: Station, command: { readonly isAdmin?: boolean }): void {
  if (!isCreative(station, command)) throw new Refusal("forbidden", "In this world only an admin may do that.");
}

function refuseIf(reason: string | undefined): void {
  if (reason !== undefined) throw new Refusal(/protected/.test(reason) ? "forbidden" : "invalid", `${reason}.`);
}

function checkItem(name: string): string {
  if (isValidName(name) && qualify(name) !== AIR) return qualify(name);
  throw new UsageError(`"${name}" is not an item's name, such as coal or minecraft:oak_log.`);
}

function checkWhole(noun: string, value: number, lowest: number, highest = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= lowest && value <= highest) return value;
  const range = highest === Number.MAX_SAFE_INTEGER ? `at least ${lowest}` : `from ${lowest} to ${highest}`;
  throw new UsageError(`The ${noun} must be a whole number ${range}, not ${value}.`);
}

function slotsOf(station: Station, command: PlayerCommands["take"]): [Inventory, slots: number[]] {
  const found = find(station, command);
  const inventory = demand(found, found.inventory, "holds no items");
  const { slot } = command;
  return [inventory, slot === undefined ? inventory.slotsFrom(0) : [checkWhole("slot", slot, 1, inventory.size) - 1]];
}

function useOne(station: Station, item: string, at: Position, face: Direction = "up"): string | undefined {
  const grip = {
    inventory: new Inventory(station.site.world.catalog, 1, [{ name: checkItem(item), count: 1 }]),
    slot: 0,
  };
  if (offerItem(station.site.world, actorOf(station), grip, at)) return undefined;
  return useItem(station.site.world, actorOf(station), grip, { position: at, face, facing: "north" });
}

/** An item is placed as in the game, so a door has two halves and a computer works. Any other block is set as given. */
function place(station: Station, { at, block, face }: PlayerCommands["placeBlock"]): string | undefined {
  const { world } = station.site;
  if (!BLOCK_PATTERN.test(block)) throw new UsageError(`"${block}" is not a block, such as furnace[facing=east].`);
  if (!world.permits(actorOf(station), "place", checkPlace(at))) return PROTECTED_AREA;
  if (!world.get(at).isReplaceable) return `${NOT_HERE.block}: there is ${world.blockAt(at)} already`;
  if (isValidName(block) && (world.catalog.item(block).places ?? AIR) !== AIR) return useOne(station, block, at, face);
  const exact = world.catalog.checkedBlock(block);
  if (exact.behaviour.isComputer) return "Place a computer by its name alone";
  return world.replace(at, exact, userOf(station)) ? undefined : WORLD_FULL;
}

type Type = keyof PlayerCommands;
type Handlers = { readonly [Each in Type]: (station: Station, command: PlayerCommands[Each]) => ResultOf<Each> };

const HANDLERS: Handlers = {
  inspect,
  viewChunk,
  viewChanges,

  give(station, command) {
    requireCreative(station, command);
    const [inventory, slots] = slotsOf(station, command);
    return {
      count: inventory.insert({ name: checkItem(command.name), count: checkWhole("count", command.count, 1) }, slots),
    };
  },

  take(station, command) {
    // It destroys items at any distance, which would spoil a game.
    if (command.at !== undefined || command.peripheral !== undefined) requireCreative(station, command);
    const [inventory, slots] = slotsOf(station, command);
    const name = command.name === undefined ? undefined : checkItem(command.name);
    const most = command.count === undefined ? Infinity : checkWhole("count", command.count, 1);
    let count = 0;
    for (const slot of slots) {
      const stack = inventory.get(slot);
      const taken = stack && (name ?? stack.name) === stack.name ? Math.min(stack.count, most - count) : 0;
      if (taken > 0) inventory.remove(slot, taken);
      count += taken;
    }
    return { count };
  },

  setFuel(station, command) {
    requireCreative(station, command);
    const found = find(station, command);
    const turtle = demand(found, found.station?.turtle, "is not a turtle");
    turtle.update({ fuel: checkWhole("fuel", command.fuel, 0, turtle.fuelLimit) });
  },

  setDisk(station, command) {
    const found = find(station, command);
    const drive = demand(found, found.drive?.(), "is not a drive");
    if (command.disk === undefined) return drive.eject();
    // The id could be that of another user's disk.
    if (!isLocal(station)) throw new Refusal("forbidden", "On a server a disk cannot be named by its id.");
    const disc = station.site.floppies.get(command.disk);
    if (found.inventory) found.inventory.set(0, { name: FLOPPY, count: 1, nbt: { DiskId: command.disk } });
    else drive.change(disc);
  },

  placeBlock(station, command) {
    requireCreative(station, command);
    refuseIf(place(station, command));
  },

  breakBlock(station, command) {
    requireCreative(station, command);
    refuseIf(dig(station.site.world, actorOf(station), checkPlace(command.at)));
  },

  useBlock(station, command) {
    const at = checkPlace(command.at);
    if (command.item === undefined) return refuseIf(use(station.site.world, actorOf(station), at));
    requireCreative(station, command);
    refuseIf(useOne(station, command.item, at));
  },

  carry(station, command) {
    const { computer, site } = station;
    requireCreative(station, command);
    if (computer.kind !== "pocket") throw new UsageError(`Computer ${computer.id} is not a pocket computer.`);
    if (!site.world.permits(actorOf(station), "enter", checkPlace(command.to))) refuseIf(PROTECTED_GROUND);
    station.carriedTo = command.to;
  },

  setSpeed(station, { speed }) {
    const { pace } = station.site;
    if (!mayPace(station)) throw new Refusal("forbidden", "Others play in this world, so it keeps real time.");
    if (!pace) throw new Refusal("unavailable", "A virtual clock has no speed to set.");
    if (!(speed >= 0 && speed <= TOP_SPEED)) throw new UsageError(`The speed must be from 0 to ${TOP_SPEED}.`);
    pace.speed = speed;
  },
};

export const PLAYER_HANDLERS = Object.fromEntries(
  Object.entries(HANDLERS).map(([type, handler]) => [
    type,
    (station: Station, command: never) => refusing("invalid", () => handler(station, command)),
  ]),
) as Handlers;
