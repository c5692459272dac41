/** Moonrack as a library. `docs/embedding.md` is its manual. */

export { ENGINES, type EngineName, type LibraryName, SnapshotError, spendFuel } from "./lua/index.js";
export { arg } from "./sandbox/arg.js";
export { ScriptFunction } from "./sandbox/boundary.js";
export { defineClass } from "./sandbox/classes.js";
export type { Computer, ComputerOptions, MountOptions, Screen } from "./sandbox/computer.js";
export { createComputer } from "./sandbox/create-computer.js";
export type { PeripheralOptions } from "./sandbox/custom.js";
export {
  type ClassDefinition,
  type DeclaredFunction,
  type DeclaredMethod,
  type FunctionDocs,
  Handle,
  type LuaClass,
  luaFunction,
  luaMethod,
  type Param,
  values,
} from "./sandbox/declarations.js";
export { type Definitions, luaDefinitions } from "./sandbox/definitions.js";
export { LuaError, ScriptError, type ScriptErrorKind } from "./sandbox/errors.js";
export type { SandboxLimits, SandboxOptions, Source } from "./sandbox/options.js";
export type { Failed, Finished, Outcome, Paused, Waiting } from "./sandbox/outcome.js";
export { type ReloadOptions, Sandbox } from "./sandbox/sandbox.js";
export type { RestoreOptions, SnapshotOptions } from "./sandbox/snapshot.js";
