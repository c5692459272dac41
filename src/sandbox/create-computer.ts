import type { Computer, ComputerOptions } from "./computer.js";

/** Makes a ComputerCraft computer, switched off. CraftOS is loaded only now, so a host of bare sandboxes never pays for it. */
export async function createComputer(options: ComputerOptions = {}): Promise<Computer> {
  const { Computer } = await import("./computer.js");
  const settings = options.settings && (await import("../base/settings/check.js")).checkSettings(options.settings);
  return new Computer({ ...options, settings });
}
