/** The command-line options that say what kind of computer to start, and what is attached to it. */
import { resolve } from "node:path";
import { type Command, Option } from "commander";
import { UsageError } from "../base/errors.js";
import { didYouMean } from "../base/suggest.js";
import { isSide, SIDES } from "../computer/index.js";
import { type ItemStack, isValidName } from "../world/items.js";
import { FACINGS, type Facing, isInWorld, type Position } from "../world/position.js";
import { TERRAIN_KINDS, type Terrain } from "../world/terrain.js";
import { TOOLS } from "../world/turtle.js";
import {
  type ComputerSpec,
  LARGEST_NUMBER,
  MOST_ITEMS,
  type PeripheralSpec,
  type PeripheralType,
  type SpecOf,
} from "./spec.js";

export interface DeviceOptions {
  readonly attach?: readonly string[];
  readonly turtle?: boolean;
  readonly pocket?: boolean;
  readonly commandComputer?: boolean;
  readonly basic?: boolean;
  readonly position?: string;
  readonly facing?: Facing;
  readonly fuel?: string;
  readonly tool?: (typeof TOOLS)[number] | "none";
  readonly items?: string;
  readonly terrain?: Terrain["kind"];
}

export function addDeviceOptions(command: Command): Command {
  const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
  return command
    .option("--attach <SIDE=TYPE>", "attach a peripheral, such as back=modem or top=monitor:4x3 (repeatable)", collect)
    .addOption(new Option("--turtle", "be a mining turtle in a block world").conflicts(["pocket", "commandComputer"]))
    .addOption(new Option("--pocket", "be a pocket computer").conflicts("commandComputer"))
    .option("--command-computer", "be a command computer")
    .option("--basic", "be a basic computer, without colour")
    .option("--position <X,Y,Z>", "where it stands; the ground's surface is at y = 64")
    .addOption(new Option("--facing <DIRECTION>", "which way it faces").choices(FACINGS))
    .option("--fuel <MOVES>", 'a turtle\'s fuel: a number, or "unlimited"')
    .addOption(new Option("--tool <TOOL>", "a turtle's tool, instead of a pickaxe").choices([...TOOLS, "none"]))
    .option("--items <NAME=COUNT,...>", "what a turtle carries, such as coal=64,chest")
    .addOption(new Option("--terrain <KIND>", "the terrain of a new block world").choices(TERRAIN_KINDS));
}

export function specFromOptions(options: DeviceOptions): ComputerSpec {
  const { turtle, pocket, commandComputer, position, fuel, items, tool } = options;
  const turtleOption = (["fuel", "tool", "items"] as const).find((name) => options[name] !== undefined);
  if (turtleOption && !turtle) throw new UsageError(`--${turtleOption} is only for turtles. Add --turtle.`);
  const peripherals = parseAttachments(options.attach ?? []);
  return {
    kind: (turtle && "turtle") || (pocket && "pocket") || (commandComputer && "command") || undefined,
    colour: options.basic ? false : undefined,
    position: position === undefined ? undefined : parsePosition(position),
    facing: options.facing,
    fuel: fuel === undefined || fuel === "unlimited" ? fuel : parseWhole(fuel, "--fuel"),
    items: items === undefined ? undefined : parseItems(items),
    [peripherals.left ? "right" : "left"]: tool,
    peripherals,
  };
}

function parseAttachments(texts: readonly string[]): Record<string, PeripheralSpec> {
  const peripherals = new Map<string, PeripheralSpec>();
  for (const text of texts) {
    const [, side, description] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    if (!side) throw new UsageError(`--attach takes SIDE=TYPE, such as back=modem, not "${text}".`);
    if (!isSide(side) && !/_\d+$/.test(side)) {
      const hint = didYouMean(side, SIDES) ?? `The sides are ${SIDES.join(", ")}.`;
      throw new UsageError(`--attach: "${side}" is neither a side nor a name such as monitor_0. ${hint}`);
    }
    if (peripherals.has(side)) throw new UsageError(`--attach names ${side} twice. Use another side for one of them.`);
    peripherals.set(side, parsePeripheral(description));
  }
  return Object.fromEntries(peripherals);
}

function parseWhole(text: string, what: string, highest = LARGEST_NUMBER): number {
  if (/^\d+$/.test(text) && Number(text) <= highest) return Number(text);
  throw new UsageError(`${what} must be a whole number from 0 to ${highest}, not "${text}".`);
}

function parsePosition(text: string): Position {
  const [x, y, z] = text.split(",").map(Number);
  if (/^-?\d+(, *-?\d+){2}$/.test(text) && isInWorld([x, y, z])) return [x, y, z];
  throw new UsageError(`--position must be a place in the world, such as 0,64,0, not "${text}".`);
}

function parseItems(text: string, highest = MOST_ITEMS): ItemStack[] {
  return text.split(",").map((entry) => {
    const [name, count = "1"] = entry.trim().split("=");
    if (!isValidName(name)) throw new UsageError(`"${name}" is not a name such as coal or minecraft:oak_log.`);
    return { name, count: parseWhole(count, `The amount of ${name}`, highest) };
  });
}

function parseBlocks(text: string): SpecOf<"monitor">["blocks"] {
  const [, width, height] = /^([1-9]\d*)x([1-9]\d*)$/.exec(text) ?? [];
  if (!width) throw new UsageError(`A monitor's size is in blocks, such as monitor:4x3, not "${text}".`);
  return { width: Number(width), height: Number(height) };
}

/** What the text after the colon means for each type. */
const DETAILS: { [Type in PeripheralType]: (text: string) => Omit<SpecOf<Type>, "type"> } = {
  modem: (text) => ({ network: parseWhole(text, "A modem's network") }),
  ender_modem: (text) => DETAILS.modem(text),
  wired_modem: (cable) => ({ cable }),
  monitor: (text) => ({ blocks: parseBlocks(text) }),
  drive: (text) => ({ disk: /^\d+$/.test(text) ? Number(text) : resolve(text) }),
  printer: (text) => ({ output: resolve(text) }),
  speaker: (text) => ({ output: resolve(text) }),
  chest: (text) => ({ items: parseItems(text) }),
  tank: (text) => ({ fluids: parseItems(text, LARGEST_NUMBER).map(({ name, count }) => ({ name, amount: count })) }),
  energy: (text) => ({ energy: parseWhole(text, "The energy") }),
  computer: (text) => ({ id: parseWhole(text, "The other computer's id, as in computer:1,") }),
  command: (command) => ({ command }),
  workbench: () => ({}),
};

const PERIPHERAL_TYPES = Object.keys(DETAILS) as PeripheralType[];

/** Reads `TYPE` or `TYPE:DETAIL`. */
function parsePeripheral(text: string): PeripheralSpec {
  const [, name, detail] = /^(?:minecraft:)?([^:]*)(?::(.+))?/s.exec(text) ?? [];
  const type = PERIPHERAL_TYPES.find((known) => known === name);
  if (!type) {
    const hint = didYouMean(name, PERIPHERAL_TYPES) ?? `The types are ${PERIPHERAL_TYPES.join(", ")}.`;
    throw new UsageError(`There is no peripheral of type "${name}". ${hint}`);
  }
  const written = detail ?? (type === "computer" ? "1" : undefined);
  return { type, ...(written && DETAILS[type](written)) } as PeripheralSpec;
}
