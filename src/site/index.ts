export { MemoryStore } from "./memory-store.js";
export type { SiteEvents } from "./messages.js";
export { addonPlugin, craftosPcPlugin, type Equipment, type SitePlugin } from "./plugins.js";
export { loadProject, PROJECT_RECORD, storedProject } from "./project.js";
export { runOnce } from "./run-once.js";
export { type Quotas, Site, type SiteOptions } from "./site.js";
export type { BootSpec, ComputerSpec, MountSpec, Project } from "./spec.js";
export type { Station } from "./station.js";
export type { SiteStore } from "./store.js";
