export { App } from "./app.js";
export type { Backend, ComputerHandle, MapHandle, MonitorHandle, NewKind, Usage } from "./backend.js";
export { LocalBackend } from "./local.js";
export { hasTerminal } from "./raw/index.js";
