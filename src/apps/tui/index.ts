export { App } from "./app.js";
export { hasTerminal } from "./raw/index.js";
