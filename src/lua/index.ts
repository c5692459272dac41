/** Everything that the rest of Moonrack may know about Lua. */
import { createFengariEngine } from "./fengari/engine.js";
import { adopt } from "./host/adopt.js";
import type { HostValue, LuaValue } from "./host/values.js";
import { jitEngine } from "./jit/engine.js";
import type { Machine, MachineOptions } from "./machine.js";
import { LuaMachine } from "./runtime/lua-machine.js";
import { typeNameOf as typeNameOfValue } from "./runtime/metatables.js";

export { trustSource } from "./compile/cache.js";
export { refusalByCobalt } from "./compile/cobalt.js";
export { compileAtOnce } from "./compile/compile.js";
export * from "./debugging/index.js";
export * from "./errors.js";
export * from "./host/api.js";
export * from "./host/args.js";
export { type DataBounds, problemWithData } from "./host/data.js";
export * from "./host/function.js";
export * from "./host/object.js";
export * from "./host/parcel.js";
export * from "./host/script-function.js";
export { refreshClass, refreshObject } from "./host/userdata.js";
export * from "./host/values.js";
export { primeNow } from "./jit/primer.js";
export { makeNative } from "./library/index.js";
export { introspectionNatives } from "./library/introspection/index.js";
export { makeLoad, setDumpKey } from "./library/load.js";
export { makePrint } from "./library/print.js";
export { declareGlobal, makeStrict } from "./library/strict.js";
export * from "./machine.js";
export { portableMath } from "./math/index.js";
export { Coverage } from "./observers/coverage.js";
export * from "./observers/profiler.js";
export { advise } from "./runtime/frames.js";
export { runToEnd, type Sliced } from "./runtime/sliced.js";
export { TABLE_BYTES } from "./runtime/table.js";
export {
  detach as detachString,
  LONGEST_PREPAID,
  payToRead,
  reserve as reserveMemory,
  spend as spendFuel,
} from "./runtime/vm.js";
export type { Gate, Watcher } from "./runtime/watcher.js";
export { whenBusy } from "./runtime/workload.js";
export * from "./snapshot/index.js";

/** A value's type as error messages name it. */
export const typeNameOf = typeNameOfValue as (value: LuaValue) => string;

/** Makes a value for the machine that is calling a host function, so that a large result can be built in steps. */
export const toLua = adopt as (value: HostValue) => LuaValue;

export const createMachine = (options: MachineOptions = {}): Machine =>
  new LuaMachine(options.engine === "fengari" ? createFengariEngine() : jitEngine, options);
