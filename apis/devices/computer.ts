import { UsageError } from "../../src/base/errors.js";
import { COSTS } from "../../src/computer/costs.js";
import type { Access } from "../../src/computer/device.js";
import type { Computer } from "../../src/computer/index.js";
import { defineApi, LuaError, luaMethod, spendFuel } from "../../src/lua/index.js";
import { defineDevice } from "./define.js";
import { parseWhole } from "./reading.js";

type Neighbour = Access<{ readonly computer: Computer }>;

const power = (action: "turnOn" | "shutdown" | "reboot") =>
  luaMethod([], ({ model }: Neighbour) => {
    spendFuel(COSTS.power);
    model.computer[action]();
  });

/** Another computer or a turtle. */
export const computerApi = defineApi<Neighbour>("computer", {
  "turnOn()": "Switches it on.",
  turnOn: power("turnOn"),

  "shutdown()": "Switches it off.",
  shutdown: power("shutdown"),

  "reboot()": "Switches it off and on again.",
  reboot: power("reboot"),

  "getID(): integer": "Its id.",
  getID: luaMethod([], ({ model }) => model.computer.networkId),

  "isOn(): boolean": "Whether it is switched on.",
  isOn: luaMethod([], ({ model }) => model.computer.isOn),

  "getLabel(): string?": "Its label, or nil.",
  getLabel: luaMethod([], ({ model }) => model.computer.label ?? null),
});

export const computerDevice = defineDevice({
  type: "computer",
  doc: "Another computer, which can be switched on and off.",
  api: computerApi,
  options: ({ whole }) => ({ id: whole().describe("The other computer's id.") }),
  detail: {
    example: "1",
    usual: "1",
    read: (text) => ({ id: parseWhole(text, "The other computer's id, as in computer:1,") }),
  },
  emulate({ site, name }) {
    const digits = /^computer_(\d{1,9})$/.exec(name)?.[1];
    if (!digits) throw new LuaError('"side" parameter must be a number (the computer\'s ID)');
    spendFuel(COSTS.power);
    site.startForScript(Number(digits));
    return { id: Number(digits) };
  },
  build({ id }, { site, carrier }) {
    if (id === carrier?.computer.id) throw new UsageError(`Computer ${id} cannot be attached to itself.`);
    return site.computerPeripheral(id);
  },
});
