/** The sandbox alone: all of `moonrack-sandbox`, and all that the arena is built on. */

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
} from "../lua/index.js";
export { defineClass } from "./classes.js";
export {
  type ClassDefinition,
  type DeclaredFunction,
  type DeclaredMethod,
  Handle,
  type LuaClass,
} from "./declarations.js";
export { type Definitions, luaDefinitions } from "./definitions.js";
export { ScriptError, type ScriptErrorKind } from "./errors.js";
export type { SandboxLimits, SandboxOptions, Source } from "./options.js";
export type { Failed, Finished, Outcome, Paused, Waiting } from "./outcome.js";
export { type ReloadOptions, Sandbox } from "./sandbox.js";
export type { RestoreOptions, SnapshotOptions } from "./snapshot.js";
