import { defineApi, luaMethod } from "../../src/lua/index.js";
import type { Access } from "../../src/peripherals/device.js";
import { runTask } from "../../src/peripherals/tasks.js";

export interface EnergyStore {
  readonly energy: number;
  readonly capacity: number;
}

/** Each function takes a tick. */
export const energyStorageApi = defineApi<Access<EnergyStore>>("energy_storage", {
  "getEnergy(): integer": "The energy that the block holds, in FE.",
  getEnergy: luaMethod([], ({ model, attachment }) => runTask(attachment.computer, () => [model.energy])),

  "getEnergyCapacity(): integer": "The most energy that it could hold.",
  getEnergyCapacity: luaMethod([], ({ model, attachment }) => runTask(attachment.computer, () => [model.capacity])),
});
