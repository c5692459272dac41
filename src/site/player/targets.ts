/** Finds and describes what a player's command is about. */
import { Drive } from "../../../apis/devices/drive.js";
import type { Peripheral } from "../../computer/index.js";
import { toUnicode } from "../../computer/terminal/index.js";
import { Inventory } from "../../world/inventory.js";
import type { ItemStack } from "../../world/items.js";
import { isInWorld, type Position } from "../../world/position.js";
import { DRIVE } from "../blocks/drive.js";
import { Refusal } from "../messages.js";
import type { Station } from "../station.js";
import type { Inspection, PlayerCommands, StackView, Target } from "./messages.js";
import { isCreative, userOf } from "./rights.js";

/** What the player may not open has only its name and place. */
export interface Found {
  readonly name: string;
  readonly at?: Position | undefined;
  readonly isProtected?: boolean;
  readonly inventory?: Inventory | undefined;
  readonly station?: Station | undefined;
  /** A placed drive is not made until it is needed, because making it numbers a blank disk, and a look must not. */
  readonly drive?: (() => Drive | undefined) | undefined;
}

export function checkPlace(at: Position): Position {
  if (at.length === 3 && at.every(Number.isInteger) && isInWorld(at)) return at;
  throw new Refusal("invalid", `${at.join(", ")} is not a place in the world.`);
}

const driveOf = (peripheral: Peripheral | undefined): Drive | undefined =>
  peripheral?.model instanceof Drive ? peripheral.model : undefined;

function findAt(player: Station, at: Position): Found {
  const { site } = player;
  const { world } = site;
  const name = world.blockAt(checkPlace(at));
  if (!world.permits({ user: userOf(player) }, "open", at)) return { name, at, isProtected: true };
  const drive = name === DRIVE ? () => driveOf(site.blockDevices.peripheralAt(at)) : undefined;
  return { name, at, drive, inventory: world.inventoryAt(at), station: site.stationAt(at) };
}

function findComputer(player: Station, station: Station): Found {
  const { kind } = station.computer;
  if (station.body) return findAt(player, station.position);
  return { name: kind, station, at: kind === "pocket" ? station.position : undefined };
}

export function find(player: Station, { at, peripheral: wanted }: Target): Found {
  if (at) return findAt(player, at);
  if (wanted === undefined) return findComputer(player, player);
  const peripheral = player.reachable.find(({ name }) => name === wanted)?.peripheral;
  if (!peripheral) throw new Refusal("not_found", `Computer ${player.computer.id} has no peripheral named ${wanted}.`);
  const { model } = peripheral;
  const station = player.site.stations.find((each) => each === model);
  if (station) return findComputer(player, station);
  const inventory = model instanceof Inventory ? model : (model as { inventory?: Inventory } | undefined)?.inventory;
  return { name: peripheral.types[0], inventory, drive: driveOf(peripheral) && (() => driveOf(peripheral)) };
}

/** One part of a target, or else a refusal that says what the target lacks. */
export function demand<Part>({ name, at, isProtected }: Found, part: Part | undefined, lack: string): Part {
  if (part !== undefined) return part;
  const subject = `The ${name}${at ? ` at ${at.join(", ")}` : ""}`;
  throw isProtected
    ? new Refusal("forbidden", `${subject} is protected.`)
    : new Refusal("invalid", `${subject} ${lack}.`);
}

const viewOf = ({ name, count, damage, label }: ItemStack): StackView => ({ name, count, damage, label });

function diskIn(inventory: Inventory): number | string | undefined {
  const stack = inventory.get(0);
  return typeof stack?.nbt?.DiskId === "number" ? stack.nbt.DiskId : stack?.name;
}

function describeComputer({ computer: { id, label = "", isOn }, turtle }: Station): Inspection["computer"] {
  const described = { id, label: toUnicode(label), on: isOn };
  if (!turtle) return described;
  const { fuel, selected, left, right } = turtle.state;
  return { ...described, turtle: { fuel, fuelLimit: turtle.fuelLimit, selected: selected + 1, left, right } };
}

export function inspect(player: Station, command: PlayerCommands["inspect"]): Inspection {
  const { world } = player.site;
  const { name, at, inventory, station, drive } = find(player, command);
  const block = name === "pocket" ? undefined : at;
  const litter = block
    ? world.litter.all().filter(({ position }) => position.every((value, axis) => value === block[axis]))
    : [];
  return {
    name,
    at,
    state: block ? world.describe(block).state : {},
    slots: inventory?.slots.map((stack) => stack && viewOf(stack)),
    text: block && world.dataAt<{ lines?: readonly string[] }>(block)?.lines?.map(toUnicode),
    drive: drive && { disk: inventory ? diskIn(inventory) : (drive()?.disc?.id ?? drive()?.disc?.path) },
    computer: station && describeComputer(station),
    litter: litter.map(({ stack }) => viewOf(stack)),
    isCreative: isCreative(player, command),
  };
}
