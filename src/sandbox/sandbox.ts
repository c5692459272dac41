import { nextTurn } from "../base/platform.js";
import {
  arg,
  type Compiled,
  createMachine,
  defineFunction,
  type HostValue,
  introspectionNatives,
  isFunction,
  type LuaFunction,
  type LuaTable,
  type LuaValue,
  luaMethod,
  type Machine,
  makePrint,
  restoreInto,
  ScriptFunction,
  SnapshotError,
  snapshotMachine,
} from "../lua/index.js";
import { Boundary } from "./boundary.js";
import { Bucket } from "./bucket.js";
import { handleIn } from "./declarations.js";
import { isDialect, launcherOf, loadPart } from "./dialects.js";
import { Environment } from "./environment.js";
import { LAUNCHER, ScriptError } from "./errors.js";
import { type Configuration, configure, type SandboxOptions, type Source } from "./options.js";
import { type Failed, type Finished, failed, finished, type Outcome, type Paused, type Waiting } from "./outcome.js";
import { Output } from "./output.js";
import { Call, type Loading, type Plan, Runner, type SavedRunner, type Scratch, type Stage } from "./runner.js";
import {
  hostForRestoring,
  hostForSaving,
  type RestoreOptions,
  type SnapshotOptions,
  type Surroundings,
} from "./snapshot.js";
import { type Compilation, compile } from "./source.js";
import { functionOf, toLua } from "./to-lua.js";

export interface ReloadOptions {
  /** By default, the name that was last loaded. */
  readonly name?: string;
  /** Globals that keep their old values, whatever the new code assigns to them as it loads. */
  readonly keep?: readonly string[];
}

/** What a snapshot holds besides the globals. */
interface Saved {
  readonly mode: SandboxOptions["mode"];
  readonly name: string;
  readonly store: LuaTable;
  readonly scratch: Scratch | undefined;
  readonly runner: SavedRunner;
  readonly output: string;
  readonly functions: readonly (readonly [name: string, fn: LuaFunction])[];
}

const getFuel = defineFunction(
  "getFuel",
  luaMethod([], (runner: Runner) => runner.fuelLeft),
);
const isValid = defineFunction(
  "isValid",
  luaMethod([arg.raw], (_, value) => handleIn(value)?.isValid ?? false),
);

/**
 * One script, with its own globals, fuel and memory.
 *
 * Nothing that a script does makes `load`, `call`, `tick` or `reload` throw or block: they answer with an `Outcome`.
 * They throw only for the host's own mistakes, such as passing a value that Lua cannot hold.
 */
export class Sandbox {
  private readonly configuration: Configuration;
  private readonly machine: Machine;
  private readonly boundary: Boundary;
  private readonly runner: Runner;
  private readonly environment: Environment;
  private readonly output: Output;
  private scratch: Scratch | undefined;
  private releaseScratch: (() => void) | undefined;
  /** Reloads take effect in the order that they were asked for, however long each takes to compile. */
  private reloading: Promise<unknown> | undefined = undefined;
  private name = "script";
  private closed = false;

  constructor(options: SandboxOptions = {}) {
    const configuration = configure(options);
    const { engine, seed, libraries, limits, globals = {}, prelude } = configuration;
    const onInternalError = (error: unknown): void => {
      this.runner.fault = error;
      configuration.onHostError?.(error);
    };
    const machine = createMachine({ engine, seed, libraries, limits, onInternalError });
    this.configuration = configuration;
    this.machine = machine;
    this.boundary = new Boundary(limits, machine);
    this.runner = new Runner(machine, this.boundary, configuration, {
      stageOf: (plan) => this.stageOf(plan),
      keep: (scratch) => this.keep(scratch),
    });
    this.environment = new Environment(machine, this.boundary, configuration);
    this.output = new Output(limits.outputSize, configuration.onOutput);

    machine.within(() => {
      machine.setGlobal("print", makePrint(this.output.sink));
      machine.setGlobal("getFuel", getFuel(this.runner));
      machine.setGlobal("isValid", isValid(undefined));
    });
    this.addLibraries();
    for (const [name, value] of Object.entries(globals)) this.environment.define(name, this.importGlobal(name, value));
    if (prelude !== undefined) this.runPrelude(prelude);
    this.environment.seal();
  }

  /**
   * Makes a sandbox that carries on where `snapshot` left one. Give it the options that the first one had: the script's
   * host functions are found again in `globals` and `modules`. Throws `SnapshotError`. Never restore bytes that a
   * player could have written.
   */
  static restore(snapshot: Uint8Array, options: RestoreOptions = {}): Sandbox {
    const { restoreObject: _, restoreFunction, ...ordinary } = options;
    // What the prelude made is in the snapshot.
    const box = new Sandbox({ ...ordinary, prelude: undefined });
    const saved = restoreInto(box.machine, snapshot, hostForRestoring(box.surroundings, options)) as Saved;
    if (saved.runner === undefined) throw new SnapshotError("this is not a snapshot of a sandbox");
    if (saved.mode !== (options.mode ?? "normal"))
      throw new SnapshotError(`the snapshot needs the mode "${saved.mode}"`);
    box.name = saved.name;
    box.environment.restore(saved.store);
    box.runner.restore(saved.runner);
    box.output.write(saved.output);
    if (saved.scratch !== undefined) box.keep(saved.scratch);
    for (const [name, fn] of saved.functions) restoreFunction?.(name, box.boundary.hold(fn) as ScriptFunction);
    return box;
  }

  /** Whether any call is unfinished. */
  get isBusy(): boolean {
    return this.runner.isBusy;
  }

  /** What `getFuel()` tells the script. */
  get fuelLeft(): number {
    return this.runner.fuelLeft;
  }

  get fuelUsed(): number {
    return this.machine.fuelUsed;
  }

  /** In bytes. It is measured when it is read, which can take a millisecond. */
  get memoryUsed(): number {
    return this.machine.memoryUsed;
  }

  /** Compiles a script and runs its top level. Errors call it `name`. */
  load(source: Source, name = "script"): Outcome {
    this.checkOpen();
    this.name = name;
    const plan: Loading = { to: "load", source, name };
    this.startCompiling(plan);
    return this.submit("load", plan);
  }

  /** Calls a global function, one at a path such as `ai.think`, or one that the script handed over. */
  call(target: string | ScriptFunction, ...args: unknown[]): Outcome {
    this.checkOpen();
    return this.submit("call", this.planCall(target, args));
  }

  /**
   * One turn of the game loop. It adds fuel and carries on with unfinished calls. Then it calls `target`, if given,
   * unless the call that an earlier tick made was among those.
   */
  tick(target?: string | ScriptFunction, ...args: unknown[]): Outcome {
    this.checkOpen();
    if (this.runner.isRunning) throw new Error("A sandbox cannot be ticked by one of its own host functions.");
    const plan = target === undefined ? undefined : this.planCall(target, args);
    this.boundary.ticks.advance();
    this.runner.bucket.fill();
    return this.runner.tick(plan);
  }

  /** Carries on with unfinished calls, waiting for promises and the compiler as they need. It adds no fuel. */
  async settle(): Promise<Finished | Paused | Failed> {
    this.checkOpen();
    for (;;) {
      const outcome = this.runner.advance();
      if (outcome.status !== "waiting") return outcome;
      await outcome.ready;
      await nextTurn();
    }
  }

  /**
   * Replaces the script. The new code starts from the host's globals, with the tables that the old code named with
   * `persist`, and one full bucket of its own. If it fails, the old code carries on, unfinished calls and all.
   */
  async reload(source: Source, { name = this.name, keep = [] }: ReloadOptions = {}): Promise<Finished | Failed> {
    this.checkOpen();
    const { runner } = this;
    const earlier = this.reloading;
    const reloading = Promise.all([this.compile(source, name), earlier]).then(async ([compilation]) => {
      if (compilation instanceof ScriptError) return failed(compilation);
      const outcome = this.replace(compilation, name, keep);
      runner.blocked = { status: "waiting", ready: outcome.then(() => undefined) };
      return outcome.finally(() => {
        runner.blocked = undefined;
      });
    });
    this.reloading = reloading;
    return reloading;
  }

  /** Whether the script has a function of that name. */
  has(name: string): boolean {
    return isFunction(this.environment.get(name, this.scratch?.globals));
  }

  /** A copy of a global, or of what is at a path such as `state.score`. Throws `ScriptError` if that is past a limit. */
  get(name: string): unknown {
    const outcome = this.runner.deliver([this.environment.get(name, this.scratch?.globals)]);
    if (outcome.status === "failed") throw outcome.error;
    return outcome.value;
  }

  set(name: string, value: unknown): void {
    this.checkOpen();
    this.environment.set(name, this.importGlobal(name, value));
  }

  /** What the script has printed since this was last asked. */
  takeOutput(): string {
    return this.output.take();
  }

  /**
   * The script as bytes, with its unfinished calls and its fuel. It is unchanged, and may run on. This blocks for as
   * long as the script's memory is large. Throws `SnapshotError` if the script holds something that cannot be saved.
   */
  snapshot(options: SnapshotOptions = {}): Uint8Array {
    this.checkOpen();
    if (this.runner.blocked !== undefined) throw new SnapshotError("a sandbox cannot be saved while it reloads");
    const saved: Saved = {
      mode: this.configuration.mode ?? "normal",
      name: this.name,
      store: this.environment.store,
      scratch: this.scratch,
      runner: this.runner.save(),
      output: this.output.peek(),
      functions: Object.entries(options.functions ?? {}).map(([name, fn]) => [name, functionOf(fn, this.boundary)]),
    };
    return snapshotMachine(this.machine, saved, hostForSaving(this.surroundings, options));
  }

  /** Abandons every unfinished call. The script keeps its state, and can be called again. */
  cancel(): void {
    this.runner.cancel(() => true);
  }

  /** Ends the script for good. A sandbox that is simply dropped is collected too. */
  close(): void {
    this.closed = true;
    this.cancel();
    this.machine.close();
  }

  private checkOpen(): void {
    if (this.closed) throw new Error("This sandbox has been closed.");
  }

  private compile(source: Source, name: string): Compilation | Promise<Compilation> {
    const inline = this.configuration.compile === "inline";
    if (!isDialect(name)) return compile(this.machine, source, name, inline);
    if (this.configuration.modules === undefined) {
      throw new TypeError(`${name} is in a dialect, which needs the modules option; {} will do.`);
    }
    return compile(this.machine, launcherOf(source, name), LAUNCHER, inline);
  }

  private submit(kind: Call["kind"], plan: Plan): Outcome {
    // A script that could earn fuel by making its host call it back would never run out.
    if (this.configuration.fuelPer !== "tick" && !this.runner.isRunning) this.runner.bucket.fill();
    return this.runner.submit(new Call(plan, kind));
  }

  private runPrelude(source: Source): void {
    const compilation = compile(this.machine, source, "prelude", true) as Compilation;
    if (compilation instanceof ScriptError) throw compilation;
    this.runUnmetered(this.machine.instantiate(compilation), []);
  }

  /** Defines the globals of the built-in libraries that the options ask for. */
  private addLibraries(): void {
    const { machine, configuration } = this;
    const run = (name: string, argument: LuaValue): void =>
      this.runUnmetered(loadPart(machine, `moonrack.${name}`, machine.globals), [argument]);
    if (configuration.modules !== undefined && configuration.libraries.includes("base")) {
      run("libraries.predefined", machine.globals.get("require"));
    }
    if (configuration.dev) run("introspection.common", machine.within(introspectionNatives));
  }

  private runUnmetered(target: LuaFunction, args: readonly LuaValue[]): void {
    const call = new Call({ to: "call", target, args }, "load");
    const outcome = this.runner.run(call, new Bucket(0, Number.POSITIVE_INFINITY), false);
    if (outcome.status === "failed") throw outcome.error;
    if (outcome.status !== "finished") throw new Error("A prelude must not yield, or wait for a promise.");
  }

  private stageOf(plan: Plan): Stage | Waiting | Failed {
    if (plan.to === "run") return this.begin(plan.script);
    if (plan.to === "load") {
      const compilation = plan.compilation ?? this.startCompiling(plan);
      return "ready" in compilation ? compilation : this.begin(compilation);
    }
    const { target, args } = plan;
    if (typeof target !== "string") return { fn: target, args };
    if (this.scratch !== undefined && plan.globals === undefined) {
      const globals = this.environment.fresh();
      return { fn: this.machine.instantiate(this.scratch.script, globals), args: [], next: { ...plan, globals } };
    }
    const fn = this.environment.get(target, plan.globals);
    if (isFunction(fn)) return { fn, args };
    return failed(new ScriptError("runtime", `${this.name} has no function '${target}'`, { file: this.name }));
  }

  private startCompiling(plan: Loading): Compilation | Waiting {
    const compilation = this.compile(plan.source, plan.name);
    const keep = (compiled: Compilation): void => {
      plan.compilation = compiled;
    };
    plan.compilation =
      compilation instanceof Promise ? { status: "waiting", ready: compilation.then(keep) } : compilation;
    return plan.compilation;
  }

  /** The stage that runs a script's top level. */
  private begin(script: Compilation): Stage | Failed {
    const { machine } = this;
    if (script instanceof ScriptError) return failed(script);
    if (this.configuration.mode !== "scratch") return { fn: machine.instantiate(script), args: [] };
    const globals = this.environment.fresh();
    return { fn: machine.instantiate(script, globals), args: [], scratch: { script, globals } };
  }

  private keep(scratch: Scratch): void {
    this.releaseScratch?.();
    this.scratch = scratch;
    this.releaseScratch = this.machine.retain(scratch.globals);
  }

  private planCall(target: string | ScriptFunction, given: unknown[]): Plan {
    const { boundary } = this;
    const args = given as HostValue[];
    for (let index = 0; index < args.length; index++) args[index] = toLua(args[index], "argument", boundary);
    if (target instanceof ScriptFunction) return { to: "call", target: functionOf(target, boundary), args };
    if (typeof target !== "string") throw new TypeError(`Expected a name or a ScriptFunction to call, not ${target}.`);
    return { to: "call", target, args };
  }

  /** As a value for Lua, whose functions and objects a snapshot can name. */
  private importGlobal(name: string, value: unknown): HostValue {
    return this.boundary.names.note(["global", name], toLua(value, name, this.boundary));
  }

  private get surroundings(): Surroundings {
    const { machine, boundary, configuration, runner, environment, output } = this;
    return { machine, boundary, configuration, own: { runner, environment, output } };
  }

  private async replace(script: Compiled, name: string, keep: readonly string[]): Promise<Finished | Failed> {
    const { runner, configuration } = this;
    const change = configuration.mode === "scratch" ? undefined : this.environment.reset();
    const bucket = new Bucket(configuration.fuel, configuration.fuelBucket);
    const call = new Call({ to: "run", script }, "load");
    let outcome = runner.run(call, bucket, true);
    while (outcome.status === "waiting" || (outcome.status === "paused" && !call.yielded)) {
      if (outcome.status === "waiting") await outcome.ready;
      else bucket.fill();
      await nextTurn();
      outcome = runner.run(call, bucket, true);
    }
    change?.end(outcome.status === "failed" ? undefined : keep);
    if (outcome.status === "failed") return outcome;
    this.name = name;
    runner.cancel(({ task, kind }) => task !== undefined || kind === "load");
    if (outcome.status === "finished") return outcome;
    runner.adopt(call);
    return finished([]);
  }
}
