/** The sandbox alone: all of `moonrack-sandbox`, and all that the arena is built on. */

export {
  arg,
  type Callback,
  type DataBounds,
  ENGINES,
  type EngineName,
  type FunctionDocs,
  LuaError,
  luaFunction,
  luaMethod,
  type Param,
  portableMath,
  ScriptFunction,
  type ScriptTable,
  SnapshotError,
  spendFuel,
  values,
} from "../lua/index.js";
export { caller } from "./boundary.js";
export type { PendingCall } from "./call.js";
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
export type { LibraryName, SandboxLimits, SandboxOptions, Source } from "./options.js";
export type { Failed, Finished, Outcome, Paused, Waiting } from "./outcome.js";
export { type ReloadOptions, Sandbox } from "./sandbox.js";
export type { RestoreOptions, SnapshotOptions } from "./snapshot.js";
