/** `require` and `package`, over the modules that the host supplies. */
import {
  arg,
  callThen,
  decodeUtf8,
  defineFunction,
  type HostResult,
  type HostValue,
  hostStep,
  isFunction,
  LIBRARIES,
  LuaError,
  type LuaTable,
  type LuaValue,
  luaMethod,
  type Machine,
  makeLoad,
  spendFuel,
} from "../lua/index.js";
import type { Boundary } from "./boundary.js";
import { Dialects, FUEL_PER_BYTE, findModule, isDialect, isSource, whenReady } from "./dialects.js";
import type { Configuration, Module } from "./options.js";
import { importAt, toBytes } from "./to-lua.js";

const LONGEST_NAME = 255;
const PACKAGE_FUNCTIONS = ["lazy", "isMain", "reload", "seeall", "__main"];

const keepModule = hostStep<{ modules: Modules; name: string }>("require", ({ modules, name }, [value]) =>
  modules.keep(name, value),
);

const runModule = hostStep<{ modules: Modules; name: string }>("require.run", (state, [main, problem]) => {
  if (isFunction(main)) return callThen(main, [state.name], keepModule, state);
  state.modules.markStarted(state.name, undefined);
  throw new LuaError(`module '${state.name}' does not compile:\n  ${problem}`);
});

const requireModule = defineFunction(
  "require",
  luaMethod([arg.string], (modules: Modules, name) => modules.require(name)),
);

/** The `__index` of `package`, through which its functions arrive when they are first wanted. */
const packageField = defineFunction(
  "package",
  luaMethod([arg.raw, arg.raw], (modules: Modules, _, key) =>
    typeof key === "string" && PACKAGE_FUNCTIONS.includes(key) ? modules.enter(key) : null,
  ),
);

export type SavedModules = readonly [environment: LuaTable, state: LuaTable, unused: unknown, finished?: Set<string>];

const STANDARD: readonly string[] = [...LIBRARIES, "os", "io", "package", "_G"];

const PATH = "?;?.lua;?/init.lua;/rom/modules/main/?.lua;/rom/modules/main/?/init.lua";

/** The folder separator, that of `package.path`, and its marks, as in any Lua on Unix. */
const CONFIG = "/\n;\n?\n!\n-\n";

/** A module that is an object, as a value whose functions a snapshot can name. */
export const importModule = (module: Module, name: string, boundary: Boundary): HostValue =>
  importAt(["module", name], module, name, boundary);

/** The modules of one environment. Those that are plain Lua or objects need nothing of the ROM. */
export class Modules extends Dialects {
  /** `state` holds all that is kept in the machine. The caller sees to it that it counts as the script's memory. */
  constructor(
    machine: Machine,
    private readonly boundary: Boundary,
    configuration: Configuration,
    environment: LuaTable,
    state: LuaTable,
    _unused?: unknown,
    /** A script may take one of these out of `package.loaded`, and require it again. */
    private readonly finished = new Set<string>(),
  ) {
    super(machine, configuration, environment, state);
  }

  /** Puts `require` and `package` in the environment. It must be called within the machine. */
  install(): void {
    const { machine, environment, state } = this;
    const [loaded, preload] = [{}, {}];
    // The ROM's part runs on the globals as they are now, whatever the script makes of them.
    const globals = new Map([...machine.globals.entries()]);
    const library = { loaded, preload, config: CONFIG, path: PATH, searchers: [] };
    const fields = { require: requireModule(this), globals, loaded, preload, names: {}, started: {}, package: library };
    for (const [key, value] of (machine.adopt(fields) as LuaTable).entries()) state.set(key, value);
    this.table("package").setMetatable(machine.adopt({ __index: packageField(this) }) as LuaTable);
    for (const name of ["require", "package"]) environment.set(name, state.get(name));
  }

  save(): SavedModules {
    return [this.environment, this.state, undefined, this.finished];
  }

  require(name: string): HostResult {
    const known = this.table("loaded").get(name);
    if (known !== undefined) return known;
    if (name.length > LONGEST_NAME) throw new LuaError("module name is too long");
    if (this.table("started")?.get(name)) throw new LuaError(`loop or previous error loading module '${name}'`);
    const preloader = this.table("preload").get(name);
    if (preloader !== undefined) return callThen(preloader, [name], keepModule, { modules: this, name });
    return whenReady(findModule(this.configuration, decodeUtf8(name)), (module) => this.open(name, module));
  }

  /** A module that returns nothing may have stored itself, as `module` does. */
  keep(name: string, result: LuaValue): LuaValue {
    const value = result ?? this.table("loaded").get(name) ?? true;
    this.machine.within(() => this.table("loaded").set(name, value));
    if (this.table("started")?.get(name)) this.finished.add(name);
    this.markStarted(name, undefined);
    return value;
  }

  /** `started` has the modules that are loading, for the ROM's part too. An old snapshot may lack it. */
  markStarted(name: string, isStarted: true | undefined): void {
    this.machine.within(() => {
      if (this.table("started") === undefined) this.state.set("started", this.machine.adopt([]));
      this.table("started").set(name, isStarted);
    });
  }

  private table(name: "loaded" | "preload" | "package" | "names" | "started"): LuaTable {
    return this.state.get(name) as LuaTable;
  }

  /** An object is copied only once, since copying costs the script no fuel. */
  private copyOf(name: string, module: Module): LuaValue {
    const { machine, state } = this;
    const key = `module ${name}`;
    const copy = state.get(key) ?? machine.adopt(importModule(module, decodeUtf8(name), this.boundary));
    machine.within(() => state.set(key, copy));
    return copy;
  }

  private open(name: string, module: Module | undefined): HostResult {
    const { machine } = this;
    const isLibrary = module === undefined && STANDARD.includes(name);
    if (isLibrary && this.environment.get(name) !== undefined) return this.keep(name, this.environment.get(name));
    if (module === undefined && !this.isAvailable) throw new LuaError(`module '${name}' not found`);
    if (module === undefined || (isSource(module) && isDialect(name))) {
      return machine.within(() => this.enter("require", [name]));
    }
    this.markStarted(name, true);
    if (!isSource(module)) return this.keep(name, this.copyOf(name, module));
    if (this.finished.has(name)) spendFuel(module.length * FUEL_PER_BYTE);
    machine.within(() => this.table("names").set(`/${name}`, name));
    const args = [toBytes(module), `@${name}`, this.environment];
    return machine.within(() => callThen(makeLoad(), args, runModule, { modules: this, name }));
  }
}
