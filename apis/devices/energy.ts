import { type Access, peripheralOf } from "../../src/computer/device.js";
import { slowMethod } from "../../src/computer/tasks.js";
import { defineApi } from "../../src/lua/index.js";
import { defineDevice } from "./define.js";
import { amount, parseWhole, typeNames } from "./reading.js";

export interface EnergyStore {
  readonly energy: number;
  readonly capacity: number;
}

const energyStorageApi = defineApi<Access<EnergyStore>>("energy_storage", {
  "getEnergy(): integer": "The energy that the block holds, in FE.",
  getEnergy: slowMethod([], ({ model }) => [model.energy]),

  "getEnergyCapacity(): integer": "The most energy that it could hold.",
  getEnergyCapacity: slowMethod([], ({ model }) => [model.capacity]),
});

const USUAL_CAPACITY = 1_000_000;

export const energyDevice = defineDevice({
  type: "energy",
  doc: "A battery, as many mods have.",
  api: energyStorageApi,
  options: ({ whole, otherTypes }) => ({
    capacity: whole().optional().describe("The most that it could hold, in FE."),
    energy: whole().optional().describe("What it holds."),
    types: otherTypes,
  }),
  detail: { example: "5000", read: (text) => ({ energy: parseWhole(text, "The energy") }) },
  emulate: ({ argument }) => ({ capacity: argument(1, amount), types: argument(2, typeNames) }),
  build({ energy = 0, capacity = Math.max(energy, USUAL_CAPACITY), types = [] }) {
    const store = { energy: Math.min(energy, capacity), capacity };
    return peripheralOf(["energy", "energy_storage", ...types], store, energyStorageApi);
  },
});
