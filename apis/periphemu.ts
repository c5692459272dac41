/** CraftOS-PC's `periphemu` API, with which a program attaches peripherals to its own computer. */

import { overLimit } from "../src/base/settings/index.js";
import { arg, defineApi, LuaError, type LuaValue, luaMethod, type Param, spendFuel, values } from "../src/lua/index.js";
import { COSTS } from "../src/peripherals/costs.js";
import { LARGEST_NUMBER, MOST_TANKS, PERIPHERAL_NAME, type PeripheralSpec } from "../src/site/spec.js";
import type { Station } from "../src/site/station.js";
import { between, numberOrString, raisingInLua } from "./peripherals/checks.js";

/** CraftOS-PC's monitors start at the size of its computers. */
const USUAL_CELLS = { width: 51, height: 19 };
const MOST_TYPES = 16;

const amount = between(0, LARGEST_NUMBER);
const positive = between(1, LARGEST_NUMBER);

const typeNames: Param<string[]> = {
  type: "string[]",
  check(value, position, all) {
    const list = arg.view.check(value, position, all);
    const names = Array.from({ length: Math.min(list.length(), MOST_TYPES) }, (_, index) => list.get(index + 1));
    if (names.every((name): name is string => typeof name === "string" && PERIPHERAL_NAME.test(name))) return names;
    throw new LuaError(`bad argument #${position} (list of type names expected)`);
  },
};

/** The arguments of one call of `create`. */
class Request {
  constructor(
    readonly station: Station,
    readonly name: string,
    private readonly args: readonly LuaValue[],
  ) {}

  /** One of the arguments after the type, counted from 1. */
  optional<Type>(index: number, param: Param<Type>): Type | undefined {
    return arg.optional(param).check(this.args[index - 1], index + 2, this.args);
  }
}

function otherComputer({ station: { site }, name }: Request): PeripheralSpec {
  const digits = /^computer_(\d{1,9})$/.exec(name)?.[1];
  if (!digits) throw new LuaError('"side" parameter must be a number (the computer\'s ID)');
  const id = Number(digits);
  if (!site.find(id)) {
    if (site.emulated >= site.settings.emulatedComputers) {
      throw new LuaError(overLimit("Too many computers", "emulatedComputers"));
    }
    site.emulated++;
  }
  return { type: "computer", id };
}

const chest = (request: Request): PeripheralSpec => ({ type: "chest", double: request.optional(1, arg.boolean) });

const TYPES = new Map<string, (request: Request) => PeripheralSpec>(
  Object.entries({
    monitor: (request) => {
      const width = request.optional(1, positive) ?? USUAL_CELLS.width;
      return { type: "monitor", cells: { width, height: request.optional(2, positive) ?? USUAL_CELLS.height } };
    },
    modem: (request) => ({ type: "modem", network: request.optional(1, amount) }),
    ender_modem: (request) => ({ type: "ender_modem", network: request.optional(1, amount) }),
    wired_modem: (request) => ({ type: "wired_modem", cable: request.optional(1, numberOrString)?.toString() }),
    drive: (request) => {
      const disk = request.optional(1, numberOrString);
      return { type: "drive", disk: typeof disk === "string" ? request.station.site.allowPath(disk) : disk };
    },
    printer: (request) => {
      const folder = request.optional(1, arg.string);
      return { type: "printer", output: folder && request.station.site.allowPath(folder) };
    },
    speaker: () => ({ type: "speaker" }),
    chest,
    "minecraft:chest": chest,
    energy: (request) => ({
      type: "energy",
      capacity: request.optional(1, amount),
      types: request.optional(2, typeNames),
    }),
    tank: (request) => ({
      type: "tank",
      tanks: request.optional(1, between(1, MOST_TANKS)),
      capacity: request.optional(2, positive),
      types: request.optional(3, typeNames),
    }),
    computer: otherComputer,
    command: () => ({ type: "command" }),
    workbench: () => ({ type: "workbench" }),
  } satisfies Record<string, (request: Request) => PeripheralSpec>),
);

export const periphemuApi = defineApi<Station>("periphemu", {
  "create(side, type, ...)":
    "Attaches a peripheral. A number for a side makes a name such as `monitor_0`. Returns true, or false and a " +
    "reason if the side is taken or the type unknown.",
  create: luaMethod([numberOrString, arg.string, arg.rest(arg.raw)], (station, side, type, args) => {
    const describe = TYPES.get(type);
    if (!describe) return values(false, `No peripheral named ${type}`);
    const name = /^\d{1,10}$/.test(String(side)) ? `${type}_${side}` : String(side);
    if (station.computer.peripherals.get(name)) return values(false, `Peripheral already attached on side ${name}`);
    spendFuel(type === "computer" ? COSTS.power : COSTS.device);
    raisingInLua(() => {
      const spec = describe(new Request(station, name, args));
      station.attach(name, spec);
      if (spec.type === "computer") station.site.find(spec.id)?.computer.turnOn();
    });
    return true;
  }),

  "remove(side)": "Detaches a peripheral, and says whether there was one. A computer keeps running.",
  remove: luaMethod([arg.string], (station, side) => station.detach(side)),

  "names()": "The types that `create` knows.",
  names: luaMethod([], () => [...TYPES.keys()]),
});
