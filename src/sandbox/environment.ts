/** A sandbox's globals: what they start as, what may change them, and how they are put back. */
import {
  arg,
  declareGlobal,
  defineFunction,
  encodeUtf8,
  type HostValue,
  isTable,
  type LuaTable,
  type LuaValue,
  luaMethod,
  type Machine,
  makeStrict,
} from "../lua/index.js";
import type { Boundary } from "./boundary.js";
import { Modules } from "./modules.js";
import type { Configuration } from "./options.js";

const persist = defineFunction(
  "persist",
  luaMethod([arg.string, arg.optional(arg.view)], (environment: Environment, name, initial) =>
    environment.persist(name, initial),
  ),
);

function copyEntries(from: LuaTable, to: LuaTable): void {
  for (const [key, value] of from.entries()) to.set(key, value);
}

function freezeAll(root: LuaTable): void {
  const tables = new Set([root]);
  for (const table of tables) {
    table.setReadOnly(true);
    for (const value of [table.getMetatable(), ...[...table.entries()].flat()]) if (isTable(value)) tables.add(value);
  }
}

export class Environment {
  /** What the host keeps in the machine, out of the script's reach: `whitelist`, `persisted` and `modules`. */
  store: LuaTable;
  private releaseStore: () => void;
  private readonly isScratch: boolean;

  constructor(
    private readonly machine: Machine,
    private readonly boundary: Boundary,
    private readonly configuration: Configuration,
  ) {
    this.isScratch = configuration.mode === "scratch";
    this.store = machine.adopt({ whitelist: {}, persisted: {} }) as LuaTable;
    this.releaseStore = machine.retain(this.store);
    if (!this.isScratch) machine.setGlobal("persist", persist(this));
    this.addRequire(machine.globals);
  }

  /** Takes the store of a restored machine. */
  restore(store: LuaTable): void {
    this.releaseStore();
    this.store = store;
    this.releaseStore = this.machine.retain(store);
  }

  define(name: string, value: HostValue): void {
    this.machine.setGlobal(encodeUtf8(name), value);
  }

  /** Ends the host's preparations. What the globals hold now is what a reload or a scratch call starts from. */
  seal(): void {
    const { globals, stringMetatable } = this.machine;
    const { readOnlyLibraries: more, libraries, mode } = this.configuration;
    this.machine.within(() => {
      if (more || this.isScratch) {
        stringMetatable?.setReadOnly(true);
        const names = [...libraries, ...(Array.isArray(more) ? more : [])];
        for (const library of [stringMetatable?.get("__index"), ...names.map((name) => this.get(name))]) {
          if (isTable(library)) library.setReadOnly(true);
        }
      }
      if (this.isScratch) {
        // A script could leave a table behind as the environment of one of the prelude's functions.
        globals.set("setfenv", undefined);
        freezeAll(globals);
      } else this.store.set("whitelist", this.copyOf(globals));
      if (mode === "strict") makeStrict(globals);
    });
  }

  /** The value of a global, or at a path such as `a.b`. No metamethod runs. */
  get(path: string, globals = this.machine.globals): LuaValue {
    const bytes = encodeUtf8(path);
    if (!bytes.includes(".")) return globals.get(bytes);
    return bytes.split(".").reduce<LuaValue>((value, key) => (isTable(value) ? value.get(key) : undefined), globals);
  }

  /** What the host sets outlasts a reload. */
  set(name: string, value: HostValue): void {
    const { machine } = this;
    machine.within(() => {
      const [key, adopted] = [encodeUtf8(name), machine.adopt(value)];
      machine.globals.set(key, adopted);
      this.stored("whitelist").set(key, adopted);
      declareGlobal(machine.globals, key);
      if (this.isScratch && isTable(adopted)) freezeAll(adopted);
    });
  }

  persist(name: string, initial: LuaTable | undefined): LuaValue {
    const persisted = this.stored("persisted");
    if (persisted.get(name) === undefined) persisted.set(name, initial ?? this.newTable());
    return persisted.get(name);
  }

  /** Globals for one scratch call. */
  fresh(): LuaTable {
    return this.machine.within(() => {
      const globals = this.copyOf(this.machine.globals);
      if (globals.get("_G") !== undefined) globals.set("_G", globals);
      this.addRequire(globals);
      return globals;
    });
  }

  /**
   * Takes the globals back to the whitelist. They stay the same table, because the prelude's functions refer to it.
   * Call `end` to keep them so, with the old values of the names in `keep`, or with nothing to undo it.
   */
  reset(): { end(keep: readonly string[] | undefined): void } {
    const { machine, store } = this;
    const { globals } = machine;
    const [old, persisted] = machine.within(() => [this.copyOf(globals), this.copyOf(this.stored("persisted"))]);
    const modules = store.get("modules");
    const release = machine.retain(machine.adopt([old, persisted, modules]));
    const { isReadOnly } = globals;
    machine.within(() => {
      // With `dev`, the old code may have locked them.
      if (isReadOnly) globals.setReadOnly(false);
      this.replaceGlobals(this.stored("whitelist"));
      this.addRequire(globals);
      if (this.configuration.mode === "strict") makeStrict(globals);
    });
    const end = (keep: readonly string[] | undefined): void => {
      release();
      if (keep === undefined) {
        this.replaceGlobals(old);
        if (globals.isReadOnly !== isReadOnly) globals.setReadOnly(isReadOnly);
        store.set("persisted", persisted);
        store.set("modules", modules);
      }
      for (const key of (keep ?? []).map(encodeUtf8)) {
        if (old.get(key) !== undefined) globals.set(key, old.get(key));
        declareGlobal(globals, key);
      }
    };
    return { end: (keep) => machine.within(() => end(keep)) };
  }

  private replaceGlobals(source: LuaTable): void {
    const { globals } = this.machine;
    for (const [key] of globals.entries()) globals.set(key, undefined);
    copyEntries(source, globals);
    globals.setMetatable(source.getMetatable());
  }

  private addRequire(globals: LuaTable): void {
    const { machine, boundary, configuration } = this;
    if (configuration.modules === undefined) return;
    const state = this.newTable();
    machine.within(() => {
      this.store.set("modules", state);
      new Modules(machine, boundary, configuration, globals, state).install();
    });
  }

  private stored(name: "whitelist" | "persisted"): LuaTable {
    return this.store.get(name) as LuaTable;
  }

  private newTable(): LuaTable {
    return this.machine.adopt([]) as LuaTable;
  }

  private copyOf(table: LuaTable): LuaTable {
    const copy = this.newTable();
    copyEntries(table, copy);
    copy.setMetatable(table.getMetatable());
    return copy;
  }
}
