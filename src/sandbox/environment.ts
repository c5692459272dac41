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
import { valueAt } from "./additions.js";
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

export function clear(table: LuaTable): void {
  for (const [key] of table.entries()) table.set(key, undefined);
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

  /** Ends the host's preparations. What the globals hold now is what a reload or a scratch call starts from. */
  seal(): void {
    const { globals } = this.machine;
    this.machine.within(() => {
      this.lock();
      if (!this.isScratch) this.store.set("whitelist", this.copyOf(globals));
      if (this.configuration.mode === "strict") makeStrict(globals);
    });
  }

  /** What a reload or a scratch call starts from. */
  get initial(): LuaTable {
    return this.isScratch ? this.machine.globals : this.stored("whitelist");
  }

  /** The script's copy of a module that is an object, if it has required it. */
  moduleCopy(name: string): LuaValue {
    return valueAt(this.store, ["modules", `module ${encodeUtf8(name)}`]);
  }

  /** Lets `add` put more in the globals, and in what a reload starts from. It must be called within the machine. */
  extend(add: (globals: LuaTable) => void): void {
    add(this.initial);
    add(this.machine.globals);
    this.lock();
  }

  /** A module that was loading when a call failed or was abandoned can be required again. */
  forgetUnfinishedModules(): void {
    const started = valueAt(this.store, ["modules", "started"]);
    if (isTable(started)) this.machine.within(() => clear(started));
  }

  /** The value of a global, or at a path such as `a.b`. No metamethod runs. */
  get(path: string, globals = this.machine.globals): LuaValue {
    const bytes = encodeUtf8(path);
    return bytes.includes(".") ? valueAt(globals, bytes.split(".")) : globals.get(bytes);
  }

  /** Sets a global or a field, and makes any table that is missing on the way. What the host sets outlasts a reload. */
  set(keys: readonly string[], value: HostValue): void {
    const { machine } = this;
    const { globals } = machine;
    machine.within(() => {
      const adopted = machine.adopt(value);
      for (const root of [globals, this.initial]) {
        keys
          .slice(0, -1)
          .reduce((table, key) => this.tableIn(table, key), root)
          .set(keys.at(-1), adopted);
      }
      if (this.isScratch && isTable(adopted)) freezeAll(adopted);
      declareGlobal(globals, keys[0]);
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
   * The answer holds what they were, for `commit` or `undo`.
   */
  reset(): LuaTable {
    const { machine, store } = this;
    const { globals } = machine;
    return machine.within(() => {
      const replaced = machine.adopt({
        globals: this.copyOf(globals),
        isReadOnly: globals.isReadOnly,
        persisted: this.copyOf(this.stored("persisted")),
        modules: store.get("modules"),
      }) as LuaTable;
      store.set(replaced, true);
      this.replaceGlobals(this.stored("whitelist"));
      this.addRequire(globals);
      if (this.configuration.mode === "strict") makeStrict(globals);
      return replaced;
    });
  }

  /** Keeps the new globals, with the old values of the names in `keep`. */
  commit(replaced: LuaTable, keep: readonly string[]): void {
    const { globals } = this.machine;
    this.machine.within(() => {
      this.store.set(replaced, undefined);
      for (const key of keep.map(encodeUtf8)) {
        const old = valueAt(replaced, ["globals", key]);
        if (old !== undefined) globals.set(key, old);
        declareGlobal(globals, key);
      }
    });
  }

  undo(replaced: LuaTable): void {
    const { machine, store } = this;
    machine.within(() => {
      store.set(replaced, undefined);
      this.replaceGlobals(replaced.get("globals") as LuaTable);
      if (replaced.get("isReadOnly")) machine.globals.setReadOnly(true);
      for (const name of ["persisted", "modules"]) store.set(name, replaced.get(name));
    });
  }

  private lock(): void {
    const { globals, stringMetatable } = this.machine;
    const { readOnlyLibraries: more, libraries } = this.configuration;
    if (!more && !this.isScratch) return;
    stringMetatable?.setReadOnly(true);
    const names = [...libraries, ...(Array.isArray(more) ? more : [])];
    for (const library of [stringMetatable?.get("__index"), ...names.map((name) => this.get(name))]) {
      if (isTable(library)) library.setReadOnly(true);
    }
    if (!this.isScratch) return;
    // A script could leave a table behind as the environment of one of the prelude's functions.
    globals.set("setfenv", undefined);
    freezeAll(globals);
  }

  private replaceGlobals(source: LuaTable): void {
    const { globals } = this.machine;
    // With `dev`, a script may have locked them.
    if (globals.isReadOnly) globals.setReadOnly(false);
    clear(globals);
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

  /** The table at a key. One is put there in place of anything else. */
  private tableIn(owner: LuaTable, key: string): LuaTable {
    const present = owner.get(key);
    if (isTable(present)) return present;
    const made = this.newTable();
    if (this.isScratch) made.setReadOnly(true);
    owner.set(key, made);
    return made;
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
