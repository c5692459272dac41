import { nextTurn } from "../base/platform.js";
import {
  encodeUtf8,
  type HostValue,
  isFunction,
  type LuaFunction,
  type LuaValue,
  ScriptFunction,
} from "../lua/index.js";
import { running } from "./boundary.js";
import { ENDLESS } from "./bucket.js";
import { Call, type PendingCall, type Plan } from "./call.js";
import type { Handle } from "./declarations.js";
import { isDialect } from "./dialects.js";
import { isPlain } from "./from-lua.js";
import { checkSource, configure, type SandboxOptions, type Source } from "./options.js";
import type { Failed, Finished, Outcome, Paused } from "./outcome.js";
import { Parts } from "./parts.js";
import { restoreParts, saveParts } from "./saving.js";
import type { RestoreOptions, SnapshotOptions } from "./snapshot.js";
import { importAt, TooDeep, toLua } from "./to-lua.js";

/** How `reload` and `reloadNow` replace a script. */
export interface ReloadOptions {
  /** By default, the name that was last loaded. */
  readonly name?: string;
  /** Globals that keep their old values, whatever the new code assigns to them as it loads. */
  readonly keep?: readonly string[];
}

/** A function to call: the name of a global, a path such as `ai.think`, or one that the script has handed over. */
export type Target = string | ScriptFunction;

/** `reload` needs no ticks, so something else has to end a top level that never does. */
const RELOAD_BUCKETS = 100;

/**
 * One script, with its own globals, fuel and memory.
 *
 * Nothing that a script does makes `load`, `call`, `tick` or `reload` throw or block: they answer with an `Outcome`.
 * They throw only for the host's own mistakes, such as passing a value that Lua cannot hold.
 */
export class Sandbox<Context = unknown> {
  /** The option `context`, by which a host function knows its `caller()`. */
  readonly context: Context;
  /** @internal */
  readonly parts: Parts;
  private closed = false;

  /** Throws for a mistaken option, and if the prelude fails. */
  constructor(options?: SandboxOptions<Context>);
  /** @internal */
  constructor(options: SandboxOptions<Context>, isRestoring: true);
  constructor(options: SandboxOptions<Context> = {}, isRestoring = false) {
    this.context = options.context as Context;
    this.parts = new Parts(this, configure(options));
    if (isRestoring) return;
    this.parts.runPrelude(this.parts.machine.globals);
    this.parts.environment.seal();
  }

  /**
   * Makes a sandbox that carries on where `snapshot` left one. Give it the options that the first one had, as they are
   * in this version of the game: the script gains the functions that were added, and one that is gone fails when it is
   * called. Throws `SnapshotError`. Without a `key`, never restore bytes that a player could have written.
   */
  static restore<Context = unknown>(snapshot: Uint8Array, options: RestoreOptions<Context> = {}): Sandbox<Context> {
    const { restoreObject: _object, restoreFunction: _function, restoreCall: _call, ...ordinary } = options;
    const box = new Sandbox(ordinary, true);
    restoreParts(box.parts, snapshot, options);
    return box;
  }

  /** Whether any call is unfinished. */
  get isBusy(): boolean {
    return this.parts.runner.isBusy;
  }

  /** What `getFuel()` tells the script. */
  get fuelLeft(): number {
    return this.parts.runner.fuelLeft;
  }

  /** All the fuel that the script has used. */
  get fuelUsed(): number {
    return this.parts.machine.fuelUsed;
  }

  /** In bytes. It is measured when it is read, which can take a millisecond. */
  get memoryUsed(): number {
    return this.parts.machine.memoryUsed;
  }

  /** Compiles a script and runs its top level. Errors call it `name`. */
  load(source: Source, name = "script"): Outcome {
    const call = new Call(this.planLoad(source, name), "load");
    this.parts.script.name = name;
    this.addFuel();
    return this.parts.runner.submit(call);
  }

  /** Calls a function, after any calls that are unfinished. If one of those fails on the way, that is the answer. */
  call(target: Target, ...args: unknown[]): Outcome {
    const call = this.makeCall("call", target, args);
    this.addFuel();
    return this.parts.runner.submit(call);
  }

  /** As `call`, with an outcome of its own that can be read after any later tick, or awaited. */
  enqueue(target: Target, ...args: unknown[]): PendingCall {
    const call = this.makeCall("call", target, args);
    this.addFuel();
    return this.parts.runner.start(call);
  }

  /**
   * As `enqueue`, for an event handler: it goes ahead of every unfinished call but earlier interrupts, so a script
   * that is in an endless loop still hears events. The call that it interrupts carries on afterwards.
   */
  interrupt(target: Target, ...args: unknown[]): PendingCall {
    const call = this.makeCall("interrupt", target, args);
    this.addFuel();
    return this.parts.runner.start(call);
  }

  /**
   * Calls a function at once, from inside one of this sandbox's host functions. It cannot pause, yield or wait. It may
   * overdraw the fuel by one `fuelBucket`, which later ticks repay, and fails beyond that.
   */
  invoke(target: Target, ...args: unknown[]): Finished | Failed {
    const fn = typeof target === "string" ? this.parts.script.get(target) : this.functionOf(target);
    return isFunction(fn) ? this.invokeFunction(fn, args) : this.parts.script.noFunction(target as string);
  }

  /** @internal */
  invokeFunction(fn: LuaValue, args: readonly unknown[]): Finished | Failed {
    const { boundary, runner } = this.parts;
    if (running.boundary !== boundary) throw new Error("Only a sandbox's own host functions can invoke. Use call.");
    return runner.invoke(
      fn,
      args.map((value) => toLua(value, "argument", boundary)),
    );
  }

  /**
   * One turn of the game loop. It adds fuel and carries on with unfinished calls. Then it calls `target`, if given,
   * unless the call that an earlier tick made was among those.
   */
  tick(target?: Target, ...args: unknown[]): Outcome {
    const { boundary, runner } = this.parts;
    this.checkOpen();
    if (runner.isRunning) throw new Error("A sandbox cannot be ticked by one of its own host functions.");
    if (runner.supervisor?.isHalted) return { status: "paused" };
    const call = target === undefined ? undefined : this.makeCall("tick", target, args);
    boundary.ticks.advance();
    runner.bucket.fill();
    return runner.tick(call);
  }

  /** Carries on with unfinished calls, waiting for promises and the compiler as they need. It adds no fuel. */
  async settle(): Promise<Finished | Paused | Failed> {
    this.checkOpen();
    for (;;) {
      const outcome = this.parts.runner.advance();
      if (outcome.status !== "waiting") return outcome;
      await outcome.ready;
      await nextTurn();
    }
  }

  /**
   * Replaces the script, and answers as `load` does. The new code starts from the host's globals, with the tables that
   * the old code named with `persist`. It has one full bucket of its own, and then carries on at later ticks. If it
   * fails or is cancelled before it ends or yields, the old code carries on, unfinished calls and all.
   */
  reloadNow(source: Source, options: ReloadOptions = {}): Outcome {
    return this.parts.runner.submit(this.makeReload(source, options));
  }

  /**
   * As `reloadNow`, and it sees the reload through by itself, with no need for ticks. It gives the new code a full
   * bucket at each turn of the event loop, and fails it for lack of fuel after 100.
   */
  async reload(source: Source, options: ReloadOptions = {}): Promise<Finished | Failed> {
    const { runner } = this.parts;
    const call = this.makeReload(source, options);
    const { reserve } = call;
    const pending = runner.start(call);
    const isUnfinished = (): boolean => pending.outcome.status === "paused" || pending.outcome.status === "waiting";
    for (let buckets = 1; isUnfinished(); runner.resume(call)) {
      await Promise.race([runner.waiting, pending.result]);
      await nextTurn();
      if (call.reserve > 0 || !isUnfinished()) continue;
      if (buckets++ < RELOAD_BUCKETS) call.reserve = reserve;
      else runner.exhaust(call);
    }
    return pending.result;
  }

  /** Whether the script has a function of that name, or at that path. */
  has(name: string): boolean {
    return isFunction(this.parts.script.get(name));
  }

  /** A copy of a global, or of what is at a path such as `state.score`. Throws `ScriptError` if that is past a limit. */
  get(name: string): unknown {
    const outcome = this.parts.runner.deliver([this.parts.script.get(name)]);
    if (outcome.status === "failed") throw outcome.error;
    return outcome.value;
  }

  /** Sets a global, or what is at a path such as `Game.time`. It outlasts a reload. */
  set(name: string, value: unknown): void {
    const { boundary, environment } = this.parts;
    this.checkOpen();
    const [global, ...fields] = name.split(".");
    const keys = fields.map(encodeUtf8);
    environment.set([encodeUtf8(global), ...keys], importAt(["global", global, ...keys], value, name, boundary));
  }

  /**
   * Revokes a handle for this sandbox alone, as for a unit that has gone into the fog. Until `grant`, the script can
   * neither use it nor hand it to the host, however it came by it.
   */
  revoke(handle: Handle, reason = "hidden"): void {
    this.parts.boundary.hide(handle, reason);
  }

  /** Lets the script use a handle again after `revoke`. */
  grant(handle: Handle): void {
    this.parts.boundary.hidden.delete(handle);
  }

  /** What the script has printed since this was last asked. */
  takeOutput(): string {
    return this.parts.output.take();
  }

  /**
   * The script as bytes, with its unfinished calls and its fuel. It is unchanged, and may run on. This blocks for as
   * long as the script's memory is large. Throws `SnapshotError` if the script holds something that cannot be saved.
   */
  snapshot(options: SnapshotOptions = {}): Uint8Array {
    this.checkOpen();
    return saveParts(this.parts, options);
  }

  /** Abandons every unfinished call. The script keeps its state, and can be called again. */
  cancel(): void {
    this.parts.runner.cancel(() => true);
  }

  /** Ends the script for good. A sandbox that is simply dropped is collected too. */
  close(): void {
    this.closed = true;
    this.cancel();
    this.parts.machine.close();
  }

  private checkOpen(): void {
    if (this.closed) throw new Error("This sandbox has been closed.");
  }

  private addFuel(): void {
    const { configuration, runner } = this.parts;
    // A script that could earn fuel by making its host call it back would never run out.
    if (configuration.fuelPer !== "tick" && !runner.isRunning) runner.bucket.fill();
  }

  private functionOf(target: ScriptFunction): LuaFunction {
    if (target instanceof ScriptFunction) return this.parts.held.ownFunction(target);
    throw new TypeError(`Expected a name or a ScriptFunction to call, not ${target}.`);
  }

  private makeCall(kind: Call["kind"], target: Target, given: unknown[]): Call {
    const { boundary } = this.parts;
    this.checkOpen();
    const fn = typeof target === "string" ? target : this.functionOf(target);
    const args = given as HostValue[];
    try {
      for (let index = 0; index < args.length; index++) {
        const value = given[index];
        if (isPlain(value)) continue;
        args[index] =
          kind === "tick"
            ? importAt(["argument", `${index + 1}`], value, "argument", boundary)
            : toLua(value, "argument", boundary);
      }
    } catch (thrown) {
      if (!(thrown instanceof TooDeep)) throw thrown;
      return new Call({ to: "fail", message: thrown.message }, kind);
    }
    return new Call({ to: "call", target: fn, args }, kind);
  }

  private planLoad(source: Source, name: string): Plan {
    this.checkOpen();
    checkSource(source, name);
    if (isDialect(name) && this.parts.configuration.modules === undefined) {
      throw new TypeError(`${name} is in a dialect, which needs the modules option; {} will do.`);
    }
    return { to: "load", source: typeof source === "string" ? source : new Uint8Array(source), name };
  }

  private makeReload(source: Source, { name = this.parts.script.name, keep = [] }: ReloadOptions): Call {
    const call = new Call(this.planLoad(source, name), "load");
    call.reload = { name, keep: [...keep] };
    call.reserve = Math.min(this.parts.configuration.fuelBucket, ENDLESS);
    return call;
  }
}
