/** Moonrack as a library. `docs/embedding.md` is its manual. */

export type { Computer, ComputerOptions, MountOptions, Screen } from "./sandbox/computer.js";
export { createComputer } from "./sandbox/create-computer.js";
export type { PeripheralOptions } from "./sandbox/custom.js";
export * from "./sandbox/index.js";
