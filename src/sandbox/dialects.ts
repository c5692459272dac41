/**
 * Gives a sandbox the module system that computers have: imports, `.luax`, `.luan`, the built-in libraries and the
 * additions to `package`. That is Lua from the ROM, which runs in the sandbox, on its fuel, when it is first needed.
 */
import { ROM } from "../computer/fs/mounts/rom.js";
import {
  arg,
  callThen,
  decodeUtf8,
  defineApi,
  type HostResult,
  type HostValue,
  hostStep,
  LuaError,
  type LuaFunction,
  type LuaTable,
  luaMethod,
  type Machine,
  makeLoad,
  spendFuel,
} from "../lua/index.js";
import type { Configuration, Module, Source } from "./options.js";
import { rethrow, toBytes } from "./to-lua.js";

const BUILT_IN = "/rom/modules/main/";
const NEEDED_LIBRARIES = ["base", "string", "table", "math"] as const;

const LONGEST_PATH = 300;
const LOOKUP_FUEL = 100;
export const FUEL_PER_BYTE = 4;

export const hasNeededLibraries = ({ libraries }: Configuration): boolean =>
  NEEDED_LIBRARIES.every((name) => libraries.includes(name));

export const isDialect = (name: string): boolean => /\.lua[xn]$/i.test(name);

export const isSource = (module: Module): module is Source =>
  typeof module === "string" || module instanceof Uint8Array;

export const whenReady = <Value>(value: Value | Promise<Value>, next: (value: Value) => HostResult): HostResult =>
  value instanceof Promise ? (value.then(next, rethrow) as HostResult) : next(value);

export function findModule(
  { modules = {} }: Configuration,
  name: string,
): Module | undefined | Promise<Module | undefined> {
  if (typeof modules !== "function") return Object.hasOwn(modules, name) ? modules[name] : undefined;
  try {
    return modules(name);
  } catch (thrown) {
    return rethrow(thrown);
  }
}

function builtIn(path: string): string | undefined {
  const inRom = path.slice("/rom/".length);
  return ROM.stat(inRom)?.isDirectory === false ? ROM.read(inRom) : undefined;
}

/** The smaller entry of `moonrack-sandbox` leaves them out. */
const hasBuiltIns = (): boolean => builtIn(`${BUILT_IN}moonrack/modules/sandbox.lua`) !== undefined;

export function loadPart(machine: Machine, name: string, environment: LuaTable): LuaFunction {
  const path = `${BUILT_IN}${name.slice(0, LONGEST_PATH).replaceAll(".", "/")}.lua`;
  const source = builtIn(path);
  if (source === undefined) throw new LuaError(`there is no built-in file ${path}`);
  return machine.load(source, `@${path}`, environment);
}

const hostApi = defineApi<Dialects>("sandbox.modules", {
  /** The source at a path, true for a module that is an object, or nil. */
  file: luaMethod([arg.string], ({ configuration }, path) => {
    spendFuel(LOOKUP_FUEL);
    if (path.length > LONGEST_PATH || path.split(/[/\\]/).includes("..")) return null;
    if (path.startsWith("/rom/")) return (path.startsWith(BUILT_IN) && builtIn(path)) || null;
    return whenReady(findModule(configuration, decodeUtf8(path.slice(1))), (module) =>
      module === undefined ? null : !isSource(module) || toBytes(module),
    );
  }),

  /** One of the ROM's own modules, as a function. */
  part: luaMethod([arg.string, arg.view], ({ machine }, name, environment) => loadPart(machine, name, environment)),

  /** As Lua's `load`, which the host may have taken away from the script. */
  load: luaMethod([arg.string, arg.string, arg.view], (_, code, chunkName, environment) => {
    spendFuel(code.length * FUEL_PER_BYTE);
    return callThen(makeLoad(), [code, chunkName.replace(/^[@=]?/, "@"), environment]);
  }),
});

interface Request {
  readonly state: LuaTable;
  readonly entry: string;
  /** Without arguments, the function itself is wanted. */
  readonly args: readonly HostValue[] | undefined;
}

function answer({ state, entry, args }: Request): HostResult {
  const fn = (state.get("entries") as LuaTable).get(entry);
  return fn === undefined || args === undefined ? (fn ?? null) : callThen(fn, args);
}

const started = hostStep<Request>("sandbox.modules", (request, [entries]) => {
  request.state.set("entries", entries);
  return answer(request);
});

export abstract class Dialects {
  /** `state` holds `package`, `require`, `names` and the `globals` for the ROM's part, and keeps what that returns. */
  constructor(
    readonly machine: Machine,
    readonly configuration: Configuration,
    protected readonly environment: LuaTable,
    protected readonly state: LuaTable,
  ) {}

  get isAvailable(): boolean {
    return hasBuiltIns() && hasNeededLibraries(this.configuration);
  }

  /** Calls, or just returns, one of the functions of sandbox.lua. */
  enter(entry: string, args?: readonly HostValue[]): HostResult {
    const { machine, environment, state } = this;
    if (state.get("entries") !== undefined) return answer({ state, entry, args });
    if (!hasBuiltIns()) throw new LuaError("that needs the Sandbox of moonrack-sandbox/full");
    if (!this.isAvailable)
      throw new LuaError(`this sandbox needs the libraries ${NEEDED_LIBRARIES.join(", ")} for that`);
    const host = machine.adopt(hostApi.bind(this)) as LuaTable;
    for (const [key, value] of state.entries()) host.set(key, value);
    host.set("environment", environment);
    host.set("natives", machine.natives);
    const globals = state.get("globals") as LuaTable;
    return callThen(loadPart(machine, "moonrack.modules.sandbox", globals), [host], started, { state, entry, args });
  }
}
