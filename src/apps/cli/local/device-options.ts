/** The command-line options that say what kind of computer to start, and what is attached to it. */

import { resolve } from "node:path";
import { Option } from "commander";
import { DEVICES, mapPath, type PeripheralSpec } from "../../../../apis/devices/index.js";
import { parseItems, parseWhole } from "../../../../apis/devices/reading.js";
import { UsageError } from "../../../base/errors.js";
import { didYouMean } from "../../../base/suggest.js";
import { isSide, SIDES } from "../../../computer/index.js";
import { readProject } from "../../../node/project-file.js";
import type { ComputerSpec, Project } from "../../../site/index.js";
import { FACINGS, isInWorld, type Position } from "../../../world/position.js";
import { TERRAIN_KINDS } from "../../../world/terrain.js";
import { TOOLS } from "../../../world/turtle.js";
import { type AnyCommand, collect, type OptionsOf } from "../arguments.js";

export type DeviceOptions = OptionsOf<typeof addDeviceOptions>;

export const addDeviceOptions = (command: AnyCommand) =>
  command
    .option("--attach <SIDE=TYPE>", "attach a peripheral, such as back=modem or top=monitor:4x3 (repeatable)", collect)
    .addOption(new Option("--turtle", "be a mining turtle in a block world").conflicts(["pocket", "commandComputer"]))
    .addOption(new Option("--pocket", "be a pocket computer").conflicts("commandComputer"))
    .option("--command-computer", "be a command computer")
    .option("--basic", "be a basic computer, without colour")
    .option("--position <X,Y,Z>", "where it stands; the ground's surface is at y = 64")
    .addOption(new Option("--facing <DIRECTION>", "which way it faces").choices(FACINGS))
    .option("--fuel <MOVES>", 'a turtle\'s fuel: a number, or "unlimited"')
    .addOption(new Option("--tool <TOOL>", "a turtle's tool, instead of a pickaxe").choices([...TOOLS, "none"]))
    // Without a reader, the typings would take the dots for a list of words.
    .option("--items <NAME=COUNT,...>", "what a turtle carries, such as coal=64,chest", String)
    .addOption(new Option("--terrain <KIND>", "the terrain of a new block world").choices(TERRAIN_KINDS));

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

function parsePosition(text: string): Position {
  const [x, y, z] = text.split(",").map(Number);
  if (/^-?\d+(, *-?\d+){2}$/.test(text) && isInWorld([x, y, z])) return [x, y, z];
  throw new UsageError(`--position must be a place in the world, such as 0,64,0, not "${text}".`);
}

/** Reads `TYPE` or `TYPE:DETAIL`. */
function parsePeripheral(text: string): PeripheralSpec {
  const [, name, detail] = /^(?:minecraft:)?([^:]*)(?::(.+))?/s.exec(text) ?? [];
  const device = DEVICES.find(({ type }) => type === name);
  if (!device) {
    const types = DEVICES.map(({ type }) => type);
    throw new UsageError(
      `There is no peripheral of type "${name}". ${didYouMean(name, types) ?? `The types are ${types.join(", ")}.`}`,
    );
  }
  const written = detail ?? device.detail?.usual;
  return mapPath({ type: name, ...(written && device.detail?.read(written)) } as PeripheralSpec, (path) =>
    resolve(path),
  );
}

type Described = DeviceOptions & { readonly size?: unknown };

/** Whether the options say anything that a project file would. */
export const describesComputer = (options: Described): boolean =>
  options.size !== undefined || JSON.stringify(specFromOptions(options)) !== JSON.stringify(specFromOptions({}));

/** The project in a folder, if it has one. The options must then leave the computers to it. */
export async function projectIn(folder: string, options: Described): Promise<Project | undefined> {
  const project = await readProject(folder);
  if (!project || !describesComputer(options)) return project;
  throw new UsageError(
    `${folder} has a moonrack.json, so describe its computers and peripherals there, not in options.`,
  );
}
