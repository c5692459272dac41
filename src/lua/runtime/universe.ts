import type { Chunk, Prototype } from "../compile/prototype.js";
import type { HostClass, HostObject } from "../host/object.js";
import type { EngineName, MachineLimits, MachineOptions } from "../machine.js";
import { Chunks } from "./chunks.js";
import { Compilations } from "./compilations.js";
import { Memory } from "./memory.js";
import type { TypeName } from "./metatables.js";
import type { Native, NativeSpec } from "./native.js";
import { Ropes } from "./ropes.js";
import type { Sliced } from "./sliced.js";
import { Table } from "./table.js";
import type { Closure, Tracer, Userdata, Value } from "./values.js";
import type { Gate, Watcher } from "./watcher.js";

/** What differs between the engines: how a function written in Lua runs. */
export interface Engine {
  readonly name: EngineName;
  /** Makes a closure with fresh upvalues, of which the first holds `environment`. */
  instantiate(prototype: Prototype, environment: Value): Closure;
  /** Called whenever there is a sign that the process will run much Lua: a large source, or many machines. */
  warmUp?(): Promise<void>;
}

/** Everything that one machine's Lua can reach, other than through its tasks. */
export class Universe {
  globals = new Table();
  registry = new Table();
  readonly metatables: Record<TypeName, Table | undefined> = {
    nil: undefined,
    boolean: undefined,
    number: undefined,
    string: undefined,
    table: undefined,
    function: undefined,
    thread: undefined,
    userdata: undefined,
  };
  readonly random = new Uint32Array(8);
  readonly memory: Memory;
  readonly chunks = new Chunks();
  readonly compilations = new Compilations();
  readonly ropes = new Ropes();
  lastId = 0;
  gate: Gate | undefined;
  watcher: Watcher | undefined;
  /** Whether a host function is running a task, which cannot be paused. */
  isNested: () => boolean = () => false;
  /** Its machine's count, for an observer. */
  fuelUsed: () => number = () => 0;
  /** Milliseconds that the lanes have spent compiling for this machine. */
  offloadedMs = 0;
  /** Names the limit behind the latest stack overflow. */
  overflowNote: string | undefined = undefined;
  /** The fuel that paced compiles have taken, besides what `load` charges. */
  compileFuel = 0;
  /** In a repeatable machine, the seals of what `string.dump` has made. Lua cannot reach it. */
  dumped: Table | undefined = undefined;
  /** Values that the host holds, each in a list of its own, so that the same one can be held twice. */
  readonly retained: Value[][] = [];
  /** The iterators that `pairs` and `ipairs` return, made once. */
  readonly iterators = new Map<NativeSpec, Native>();
  readonly classMetatables = new Map<HostClass<never>, Table>();
  /** The userdata of each host object, or of each upvalue for `debug.upvalueid`. */
  readonly userdata = new WeakMap<HostObject | object, Userdata>();

  constructor(
    readonly engine: Engine,
    readonly limits: MachineLimits,
    readonly seed: number,
    readonly options: MachineOptions,
  ) {
    this.memory = new Memory(this);
    this.gate = options.gate;
    this.watcher = options.watcher;
  }

  /** Makes a chunk's top level a function, whose `_ENV` is `environment`. */
  instantiate(chunk: Chunk, environment: Value): Closure {
    return this.engine.instantiate(this.chunks.intern(chunk).main, environment);
  }

  /** It is nearly always the latest, that of a short call, for which a `Set` would take a fifth of the time. */
  release(held: Value[]): void {
    const { retained } = this;
    if (retained.at(-1) === held) retained.pop();
    else {
      const index = retained.lastIndexOf(held);
      if (index >= 0) retained.splice(index, 1);
    }
  }

  /** What a snapshot needs, as plain data. Retained values are the host's to save and retain again. */
  save() {
    const { globals, registry, metatables, lastId, classMetatables } = this;
    const iterators = [...this.iterators.values()];
    return {
      globals,
      registry,
      metatables,
      lastId,
      classMetatables,
      iterators,
      dumped: this.dumped,
      overflowNote: this.overflowNote,
      random: [...this.random],
      compilations: this.compilations.save(),
      ropes: this.ropes.save(),
      memory: this.memory.save(),
    };
  }

  *restore(saved: ReturnType<Universe["save"]>): Sliced {
    this.globals = saved.globals;
    this.registry = saved.registry;
    this.dumped = saved.dumped;
    this.overflowNote = saved.overflowNote;
    Object.assign(this.metatables, saved.metatables);
    for (const [kind, meta] of saved.classMetatables) this.classMetatables.set(kind, meta);
    for (const iterator of saved.iterators) this.iterators.set(iterator.spec, iterator);
    this.random.set(saved.random);
    this.compilations.restore(saved.compilations);
    this.ropes.restore(saved.ropes);
    yield* this.memory.restore(saved.memory);
  }

  trace(tracer: Tracer): void {
    tracer.visitAll([this.globals, this.registry, ...Object.values(this.metatables)]);
    tracer.visitAll([...this.iterators.values(), ...this.classMetatables.values()]);
    tracer.visit(this.dumped);
    for (const held of this.retained) tracer.visitAll(held);
  }
}
