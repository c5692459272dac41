import type { Computer } from "../../src/computer/index.js";
import { defineApi, luaMethod, spendFuel } from "../../src/lua/index.js";
import { COSTS } from "../../src/peripherals/costs.js";
import type { Access } from "../../src/peripherals/device.js";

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
