/** CraftOS-PC's `periphemu` API, with which a program attaches peripherals to its own computer. */
import { COSTS } from "../src/computer/costs.js";
import { allowFolder } from "../src/computer/fs/index.js";
import { arg, defineApi, luaMethod, spendFuel, values } from "../src/lua/index.js";
import { numberOrString, raisingInLua } from "./checks.js";
import type { Emulation } from "./devices/define.js";
import { type Attacher, DEVICES, mapPath, type PeripheralSpec } from "./devices/index.js";

const BY_NAME = new Map(DEVICES.map((device) => [device.type, device]));
BY_NAME.set("minecraft:chest", BY_NAME.get("chest") as (typeof DEVICES)[number]);

export const periphemuApi = defineApi<Attacher>("periphemu", {
  "create(side, type, ...)":
    "Attaches a peripheral. A number for a side makes a name such as `monitor_0`. Returns true, or false and a " +
    "reason if the side is taken or the type unknown.",
  create: luaMethod([numberOrString, arg.string, arg.rest(arg.raw)], (station, side, type, args) => {
    const device = BY_NAME.get(type);
    if (!device) return values(false, `No peripheral named ${type}`);
    const name = /^\d{1,10}$/.test(String(side)) ? `${type}_${side}` : String(side);
    if (station.computer.peripherals.get(name)) return values(false, `Peripheral already attached on side ${name}`);
    const { site } = station;
    const argument: Emulation["argument"] = (index, param) =>
      arg.optional(param).check(args[index - 1], index + 2, args);
    spendFuel(COSTS.device);
    raisingInLua(() => {
      const spec = { type: device.type, ...device.emulate?.({ site, name, argument }) } as PeripheralSpec;
      station.attach(
        name,
        mapPath(spec, (path) => allowFolder(site.folders, path)),
      );
    });
    return true;
  }),

  "remove(side)": "Detaches a peripheral, and says whether there was one. A computer keeps running.",
  remove: luaMethod([arg.string], (station, side) => station.detach(side)),

  "names()": "The types that `create` knows.",
  names: luaMethod([], () => [...BY_NAME.keys()]),
});
