import type { MachineLimits } from "../base/settings/machine.js";
import type { HostValue, LuaFunction, LuaTable, LuaValue } from "./host/values.js";
import type { Observer } from "./observers/observer.js";
import type { Gate, Watcher } from "./runtime/watcher.js";

/** `jit`, the default, and `fengari`. */
export const ENGINES = ["jit", "fengari"] as const;
export type EngineName = (typeof ENGINES)[number];

export const LIBRARIES = ["base", "coroutine", "table", "string", "math", "bit32", "utf8", "debug"] as const;
export type LibraryName = (typeof LIBRARIES)[number];

export { DEFAULT_MACHINE_LIMITS, type MachineLimits } from "../base/settings/machine.js";

/** Memory that several machines draw on, each within its own limit too. */
export interface MemoryPool {
  /** Bytes. It may change. */
  readonly limit: number;
  /** The error for a script that finds it full. */
  readonly message: string;
  /** What the machines held when each was last counted. They keep it up to date. */
  used: number;
  /** What a machine may hold however full the pool is. By default, enough for a shell. */
  readonly floor?: number;
  /** Asked by a host before it makes or restores a machine of this size. After a promise it asks again. */
  readonly waitForRoom?: (bytes: number) => Promise<void> | undefined;
  /** Told how much a machine has let go of since it was last counted. A promise holds it back until it resolves. */
  readonly pace?: (bytes: number) => Promise<void> | undefined;
}

export interface MachineOptions {
  /** By default `jit`. Where code generation is forbidden, it only interprets. */
  readonly engine?: EngineName;
  readonly limits?: Partial<MachineLimits>;
  /** The standard libraries to open; all of them by default. None can reach the host. */
  readonly libraries?: readonly LibraryName[];
  /** Fixes `math.random`, which makes a run repeatable. */
  readonly seed?: number;
  /** Keeps from the script all else that its process could tell it: the compiler's cache, and the key of `string.dump`. */
  readonly isRepeatable?: boolean;
  /** The secret with which it seals what `string.dump` makes. By default it is the process's. */
  readonly dumpKey?: Uint8Array;
  /**
   * What becomes of a source that may be slow to compile. By default it compiles in a lane while the task is `waiting`.
   * `inline` compiles it at once. With `paced` it costs fuel, and is ready when that has been paid.
   */
  readonly compile?: "background" | "inline" | "paced";
  /** Bytes that the host holds on the script's behalf (queued events, timers, open files). They count as memory. */
  readonly hostBytes?: () => number;
  readonly memoryPool?: MemoryPool;
  /** Told of anything but a `LuaError` that a host function throws. Lua gets only "internal error in 'name'". */
  readonly onInternalError?: (error: unknown) => void;
  /** Sees each message of the host's that is on its way to Lua, and answers the part that Lua is to get. */
  readonly advise?: (message: string) => string;
  /** Takes away what Cobalt lacks: `__gc`, and setting a coroutine's environment. */
  readonly isVanilla?: boolean;
  /** Why `load` should refuse a source that has compiled, as the line and the reason. */
  readonly vet?: (source: string, compiled: Compiled) => readonly [line: number, reason: string] | undefined;
  /** A `Coverage` or a `Profiler`. */
  readonly observer?: Observer;
  readonly gate?: Gate;
  readonly watcher?: Watcher;
}

export interface Budget {
  /** Fuel for this run; `Infinity` for no bound. One unit is about one instruction. */
  readonly fuel: number;
  /** Asked every few thousand units of fuel. Answering true pauses the run. */
  readonly expired?: () => boolean;
}

/** An error that nothing in Lua caught. Its strings are bytes, like every Lua string. */
export interface Failure {
  readonly kind: "runtime" | "memory";
  readonly message: string;
  /** The value that was raised. */
  readonly value: LuaValue;
  readonly traceback: string;
  /** The innermost Lua function's chunk and line. */
  readonly source?: string;
  readonly line?: number;
}

export type Outcome =
  | { readonly status: "finished"; readonly values: readonly LuaValue[] }
  /** The task called `coroutine.yield`. Answer with `send`, then run it again. */
  | { readonly status: "yielded"; readonly values: readonly LuaValue[] }
  /** The task needs the host or the compiler. Run it again once `ready` resolves; it never rejects. */
  | { readonly status: "waiting"; readonly ready: Promise<void> }
  /** The budget ran out. Lua cannot tell that it was paused. */
  | { readonly status: "paused" }
  | { readonly status: "failed"; readonly failure: Failure };

/** One call into a machine, on a coroutine of its own. */
export interface Task {
  /** Runs until something in `Outcome` happens. A host function must not run a task of the machine that called it. */
  run(budget: Budget): Outcome;
  /**
   * Runs a new task from inside a host function of its own machine, whose fuel it may overdraw by `overdraft`. The
   * host function cannot be suspended, so unless the task ends it has to be aborted.
   */
  runNested(overdraft: number): Outcome;
  /** Sets what the yield that the task stopped at returns. */
  send(values: readonly HostValue[]): void;
  /** Makes the next run of a paused or waiting task raise `message` where it stands, as an error that Lua may catch. */
  interrupt(message: string): void;
  /** Abandons the task, and describes where it stood as a failure with this message. */
  abort(message: string): Failure;
}

/** Source that has been compiled. It belongs to no machine. */
export interface Compiled {
  /** The memory that a machine is charged for holding it, in bytes. */
  readonly weight: number;
}

/** One isolated Lua universe. */
export interface Machine {
  readonly engine: EngineName;
  readonly limits: MachineLimits;
  readonly globals: LuaTable;
  /** The functions that the ROM's module system needs, which no global holds. */
  readonly natives: LuaValue;
  /** All the fuel that its tasks have used. */
  readonly fuelUsed: number;
  /** The part of `fuelUsed` that went on counting its memory. */
  readonly censusFuel: number;
  /** Whether a sliced snapshot of it has begun and not ended. None of its tasks may run meanwhile. */
  readonly isBeingSaved: boolean;
  /** The part that went on paced compiles. */
  readonly compileFuel: number;
  /** Milliseconds that other threads have spent compiling for it. */
  readonly offloadedMs: number;
  /** Bytes that the last census found. */
  readonly memoryCounted: number;
  /** Bytes in use, with the host's share. A small heap is measured on the spot, and a large one is estimated. */
  readonly memoryUsed: number;
  /**
   * Compiles on the calling thread, so it is for source that the host trusts. Throws `LuaSyntaxError`.
   * `source` is bytes, and `name` is a chunk name such as `@rom/bios.lua`.
   */
  load(source: string, name: string, environment?: LuaTable): LuaFunction;
  /** The chunk that a function written in Lua is a part of. */
  compiledOf(fn: LuaFunction): Compiled;
  instantiate(compiled: Compiled, environment?: LuaTable): LuaFunction;
  /** The metatable that all strings share, if the string library is open. */
  readonly stringMetatable: LuaTable | undefined;
  /** Does the host's own work on this machine's values. It is charged for memory, but not for fuel. */
  within<Type>(work: () => Type): Type;
  setGlobal(name: string, value: HostValue): void;
  /** Turns a host value into one of this machine's. */
  adopt(value: HostValue): LuaValue;
  /** Keeps a value that only the host refers to counted and alive, until the returned function is called. */
  retain(value: LuaValue): () => void;
  /** Tells the machine that `hostBytes` has grown, so that a census runs if the limit may have been passed. */
  charge(bytes: number): void;
  /** Makes a census due before its Lua next runs, as when its pool has shrunk. */
  recount(): void;
  /** Replaces the option `watcher`. */
  watch(watcher: Watcher | undefined): void;
  start(fn: LuaValue, args?: readonly HostValue[]): Task;
  close(): void;
}
