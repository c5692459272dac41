export { addDeviceOptions, type DeviceOptions, specFromOptions } from "./options.js";
export { readProject } from "./read.js";
export { type ComputerRequest, type SavedSite, Site, type SiteHost } from "./site.js";
export type { ComputerSpec, PeripheralSpec, Project } from "./spec.js";
export type { Station } from "./station.js";
