/** The machine of a peripheral that is written in Lua. Each call into it runs to its end, on a fixed amount of fuel. */
import { UsageError } from "../../../src/base/errors.js";
import { overLimit, type Settings } from "../../../src/base/settings/index.js";
import {
  arg,
  createMachine,
  defineApi,
  type HostValue,
  isTable,
  LIBRARIES,
  LuaError,
  type LuaTable,
  type LuaValue,
  luaMethod,
  type Machine,
  type MachineOptions,
  restoreMachine,
  type SnapshotHost,
  snapshotMachine,
  values,
} from "../../../src/lua/index.js";
import type { LuaPeripheral } from "./index.js";
import LOADER from "./loader.lua";

/** A file's top level has this many times the fuel of a call, since it pays for being compiled. */
const LOADING_FUEL = 50;

const MOST_NAMES = 256;
const LONGEST_NAME = 64;

/** What a file says of its peripheral. */
export interface Outline {
  readonly types: readonly string[];
  readonly methods: readonly string[];
  readonly slowMethods: readonly string[];
  readonly hasTick: boolean;
}

/** Strings are bytes. */
export interface ScriptFile {
  readonly name: string;
  readonly source: string;
  readonly options: HostValue;
}

function namesIn(list: LuaValue): string[] {
  const count = isTable(list) ? list.length() : 0;
  if (count > MOST_NAMES) throw new LuaError(`A peripheral may have at most ${MOST_NAMES} types or methods`, 0);
  const names = Array.from({ length: count }, (_, index) => String((list as LuaTable).get(index + 1)));
  if (names.every((name) => name.length <= LONGEST_NAME)) return names;
  throw new LuaError(`A type or a method may have a name of at most ${LONGEST_NAME} bytes`, 0);
}

const event = [arg.string, arg.rest(arg.copy)] as const;

const scriptApi = defineApi<Script>("lua peripheral's host", {
  describe: luaMethod([arg.raw, arg.raw, arg.raw, arg.boolean], (script, types, methods, slowMethods, hasTick) => {
    script.outline = { types: namesIn(types), methods: namesIn(methods), slowMethods: namesIn(slowMethods), hasTick };
  }),
  answer: luaMethod([arg.rest(arg.copy)], (script, results) => {
    script.results = results;
  }),
  epoch: luaMethod([], ({ host }) => host.epoch()),
  getCaller: luaMethod([], ({ host }) => values(...(host.caller ?? []))),
  print: luaMethod([arg.string], ({ host }, text) => host.print(text)),
  queueEvent: luaMethod(event, ({ host }, name, args) => host.queueEvent(name, args, false)),
  queueNamedEvent: luaMethod(event, ({ host }, name, args) => host.queueEvent(name, args, true)),
});

export class Script {
  /** These two are set by the script's own calls. */
  declare outline: Outline;
  results: readonly HostValue[] = [];
  declare private machine: Machine;
  declare private entry: LuaValue;

  private constructor(
    readonly host: LuaPeripheral,
    private readonly settings: Settings,
  ) {}

  /** Runs a file's top level. Throws `UsageError`, whose message is bytes. */
  static load(host: LuaPeripheral, settings: Settings, { name, source, options }: ScriptFile, seed?: number): Script {
    const script = new Script(host, settings);
    const libraries = LIBRARIES.filter((library) => library !== "debug");
    const machine = createMachine({ ...script.machineOptions, libraries, seed });
    script.machine = machine;
    try {
      const args = [scriptApi.bind(script), source, name, options];
      const [entry] = script.run(machine.load(LOADER, "=peripheral"), args, LOADING_FUEL);
      return script.keep(entry);
    } catch (error) {
      machine.close();
      throw error instanceof LuaError ? new UsageError(error.message) : error;
    }
  }

  /** Throws `SnapshotError`. */
  static restore(host: LuaPeripheral, settings: Settings, snapshot: Uint8Array): Script {
    const script = new Script(host, settings);
    const { machine, root } = restoreMachine(snapshot, script.machineOptions, script.bindings);
    const [entry, outline] = root as [LuaValue, Outline];
    script.machine = machine;
    script.outline = outline;
    return script.keep(entry);
  }

  get fuelUsed(): number {
    return this.machine.fuelUsed;
  }

  /** Calls a method, or without a name `tick`, and gives copies of its results. Throws `LuaError`. */
  call(method: string | undefined, args: readonly HostValue[]): readonly HostValue[] {
    this.run(this.entry, [method, ...args], 1);
    const { results } = this;
    this.results = [];
    return results;
  }

  /** Throws `SnapshotError`. */
  snapshot(): Uint8Array {
    return snapshotMachine(this.machine, [this.entry, this.outline], this.bindings);
  }

  close(): void {
    this.machine.close();
  }

  private get machineOptions(): MachineOptions {
    return { limits: this.settings, compile: "paced", isRepeatable: true };
  }

  private get bindings(): SnapshotHost {
    return { save: (object) => (object === this ? ["script", undefined] : undefined), restore: () => this };
  }

  private keep(entry: LuaValue): this {
    this.entry = entry;
    this.machine.retain(entry);
    return this;
  }

  private run(fn: LuaValue, args: readonly HostValue[], fuelFactor: number): readonly LuaValue[] {
    const task = this.machine.start(fn, args);
    const outcome = task.run({ fuel: fuelFactor * this.settings.peripheralFuel });
    if (outcome.status === "finished") return outcome.values;
    if (outcome.status === "failed") throw new LuaError(outcome.failure.message);
    const isOutOfFuel = outcome.status === "paused";
    const { source, line, message } = task.abort(
      isOutOfFuel ? overLimit("The peripheral ran for too long", "peripheralFuel") : "A peripheral cannot yield",
    );
    throw new LuaError(source === undefined || message.startsWith(source) ? message : `${source}:${line}: ${message}`);
  }
}
