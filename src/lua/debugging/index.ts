/** What a debugger may know about Lua. Only the `jit` engine can be debugged. */
export type { Prototype } from "../compile/prototype.js";
export { Table } from "../runtime/table.js";
export { Thread } from "../runtime/thread.js";
export { Closure, type Value } from "../runtime/values.js";
export * from "./calls.js";
export * from "./evaluate.js";
export { pinFunctions } from "./pins.js";
export * from "./reach.js";
export * from "./show.js";
export { lineOf, linesWithStops, Stop } from "./stops.js";
export * from "./trap.js";
export { hasComputedKeys, type Write } from "./writes.js";
