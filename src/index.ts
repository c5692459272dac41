/** Moonrack as a library. `docs/guides/embedding.md` is its manual. */

export type { Computer, MountOptions, Screen } from "./sandbox/computer.js";
export { type ComputerOptions, createComputer, Site } from "./sandbox/create-computer.js";
export type { PeripheralOptions, Plugin, PluginComputer, PluginParts } from "./sandbox/custom.js";
export * from "./sandbox/index.js";
export type { Command, Events, SiteOptions } from "./sandbox/site.js";
export type { ComputerSpec, Project } from "./site/spec.js";
