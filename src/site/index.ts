export { addDeviceOptions, type DeviceOptions, specFromOptions } from "./options.js";
export { type ComputerRequest, Rack, type RackHost, type SavedRack } from "./rack.js";
export { readProject } from "./read.js";
export type { ComputerSpec, PeripheralSpec, Project } from "./spec.js";
export type { Station } from "./station.js";
