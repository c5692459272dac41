/** Moonrack as a library. `docs/embedding.md` is its manual. */

export {
  arg,
  ENGINES,
  type EngineName,
  type FunctionDocs,
  type LibraryName,
  LuaError,
  luaFunction,
  luaMethod,
  type Param,
  ScriptFunction,
  SnapshotError,
  spendFuel,
  values,
} from "./lua/index.js";
export { defineClass } from "./sandbox/classes.js";
export type { Computer, ComputerOptions, MountOptions, Screen } from "./sandbox/computer.js";
export { createComputer } from "./sandbox/create-computer.js";
export type { PeripheralOptions } from "./sandbox/custom.js";
export {
  type ClassDefinition,
  type DeclaredFunction,
  type DeclaredMethod,
  Handle,
  type LuaClass,
} from "./sandbox/declarations.js";
export { type Definitions, luaDefinitions } from "./sandbox/definitions.js";
export { ScriptError, type ScriptErrorKind } from "./sandbox/errors.js";
export type { SandboxLimits, SandboxOptions, Source } from "./sandbox/options.js";
export type { Failed, Finished, Outcome, Paused, Waiting } from "./sandbox/outcome.js";
export { type ReloadOptions, Sandbox } from "./sandbox/sandbox.js";
export type { RestoreOptions, SnapshotOptions } from "./sandbox/snapshot.js";
