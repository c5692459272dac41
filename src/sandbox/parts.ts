/** What one sandbox is made of, and the globals that it starts with. */
import {
  arg,
  createMachine,
  defineFunction,
  encodeUtf8,
  introspectionNatives,
  type LibraryName,
  LuaSyntaxError,
  type LuaTable,
  luaFunction,
  luaMethod,
  type Machine,
  makeNative,
  makePrint,
} from "../lua/index.js";
import { Boundary, running } from "./boundary.js";
import { handleIn } from "./declarations.js";
import { hasNeededLibraries, loadPart } from "./dialects.js";
import { Environment } from "./environment.js";
import { compileError } from "./errors.js";
import { HeldFunctions } from "./held.js";
import STAND_INS from "./lua/stand-ins.lua";
import type { Configuration } from "./options.js";
import { GameClock, osApi } from "./os.js";
import { Output } from "./output.js";
import { Runner } from "./runner.js";
import type { Sandbox } from "./sandbox.js";
import { Script } from "./script.js";
import { importAt, toBytes } from "./to-lua.js";

const TICKS_PER_SECOND = 60;

const getFuel = defineFunction(
  "getFuel",
  luaMethod([], (runner: Runner) => runner.fuelLeft),
);

const isValid = defineFunction(
  "isValid",
  luaFunction([arg.raw], (value) => {
    const handle = handleIn(value);
    return handle !== undefined && running.boundary.canUse(handle);
  }),
);

export class Parts {
  readonly machine: Machine;
  readonly held: HeldFunctions;
  readonly boundary: Boundary;
  readonly environment: Environment;
  readonly script: Script;
  readonly runner: Runner;
  readonly output: Output;
  /** What its own functions are bound to, by names that are stored. */
  readonly own: Readonly<Record<string, object>>;

  constructor(
    sandbox: Sandbox,
    readonly configuration: Configuration,
  ) {
    const { engine, seed, libraries, limits, mode, globals = {}, namedValues = {} } = configuration;
    const machine = createMachine({
      engine,
      seed,
      isRepeatable: seed !== undefined,
      limits,
      libraries: libraries.filter((name): name is LibraryName => name !== "os"),
      compile: configuration.compile === "inline" ? "inline" : seed === undefined ? "background" : "paced",
      onInternalError: (error) => {
        this.runner.fault = error;
        configuration.onHostError?.(error);
      },
    });
    this.machine = machine;
    this.held = new HeldFunctions(machine, seed !== undefined);
    const boundary = new Boundary(limits, this.held, sandbox);
    this.boundary = boundary;
    const environment = new Environment(machine, boundary, configuration);
    this.environment = environment;
    this.script = new Script(machine, environment, mode === "scratch");
    this.runner = new Runner(machine, boundary, configuration, this.script);
    this.output = new Output(limits.outputSize, configuration.onOutput);
    const clock = new GameClock(configuration.clock ?? (() => boundary.ticks.count / TICKS_PER_SECOND));
    this.own = { runner: this.runner, environment, output: this.output, clock };

    machine.within(() => {
      machine.setGlobal("print", makePrint(this.output.sink));
      machine.setGlobal("getFuel", getFuel(this.runner));
      machine.setGlobal("isValid", isValid(undefined));
      if (libraries.includes("os")) machine.setGlobal("os", osApi.bind(clock));
    });
    this.addLibraries();
    for (const [name, value] of Object.entries(namedValues)) importAt(["named", name], value, name, boundary);
    for (const [name, value] of Object.entries(globals)) {
      machine.setGlobal(encodeUtf8(name), importAt(["global", name], value, name, boundary));
    }
  }

  /** Throws its error. */
  runPrelude(globals: LuaTable): void {
    const { prelude } = this.configuration;
    if (prelude === undefined) return;
    try {
      this.runner.runUnmetered(this.machine.load(toBytes(prelude), "@prelude", globals), []);
    } catch (error) {
      throw error instanceof LuaSyntaxError ? compileError(error.message, "prelude") : error;
    }
  }

  /** Defines the globals of the libraries written in Lua that the options ask for. */
  private addLibraries(): void {
    const { machine, configuration, runner } = this;
    const { globals } = machine;
    const { modules, libraries, mode, dev } = configuration;
    if (modules !== undefined && libraries.includes("base")) {
      runner.runUnmetered(loadPart(machine, "moonrack.libraries.predefined", globals), [globals.get("require")]);
    }
    // In a scratch sandbox, an unfinished line would outlast its call.
    if (modules !== undefined && libraries.includes("os") && hasNeededLibraries(configuration) && mode !== "scratch") {
      const traceback = machine.within(() => makeNative("debug.traceback"));
      runner.runUnmetered(machine.load(STAND_INS, "@/rom/stand-ins.lua"), [traceback]);
    }
    if (dev) {
      runner.runUnmetered(loadPart(machine, "moonrack.introspection.common", globals), [
        machine.within(introspectionNatives),
      ]);
    }
  }
}
