import { platform } from "../../base/platform.js";
import { compileNow } from "../compile/compile.js";
import type { Chunk } from "../compile/prototype.js";
import { adopt } from "../host/adopt.js";
import type { HostValue, LuaFunction, LuaTable, LuaValue } from "../host/values.js";
import { openLibraries } from "../library/index.js";
import { NATIVES_KEY } from "../library/natives.js";
import {
  type Budget,
  type Compiled,
  DEFAULT_MACHINE_LIMITS,
  type EngineName,
  LIBRARIES,
  type Machine,
  type MachineLimits,
  type MachineOptions,
  type Task,
} from "../machine.js";
import type { Table } from "./table.js";
import { LuaTask } from "./task.js";
import type { Thread } from "./thread.js";
import { type Engine, Universe } from "./universe.js";
import type { Closure, Value } from "./values.js";
import { charge, vm } from "./vm.js";
import type { Watcher } from "./watcher.js";
import { noteWork } from "./workload.js";

/** Stands for an endless budget. It is small enough that the fuel taken from it is counted exactly. */
const ENDLESS = 2 ** 52;

const AMPLE_BYTES = 2 ** 20;

const UNMETERED: Budget = { fuel: ENDLESS };

/** A computer hands over all of its settings, and copying every one took a tenth of its boot. */
function limitsFrom(given: Partial<MachineLimits> = {}): MachineLimits {
  const limits = { ...DEFAULT_MACHINE_LIMITS };
  for (const name of Object.keys(limits) as (keyof MachineLimits)[]) limits[name] = given[name] ?? limits[name];
  return limits;
}

/** The meters of whatever was running when a machine was entered: another machine's host function, or nothing. */
interface Outer {
  fuel: number;
  spare: number;
  expired: Budget["expired"];
  headroom: number;
  stack: number;
  thread: Thread;
  universe: Universe;
}

/** Each runs much the same code, so this many are like one large program. */
const MANY_MACHINES = 32;
let machinesMade = 0;

export class LuaMachine implements Machine {
  readonly universe: Universe;
  /** Why no task can run any more. */
  stopped: string | undefined = undefined;
  censusFuel = 0;
  /** How many tasks its host functions are running, one inside another. */
  nested = 0;
  private outer: Outer | undefined = undefined;
  /** The fuel used by runs that have ended. */
  spent = 0;
  private budget = 0;
  /** Bytes charged while another machine had the meters. They are taken from the headroom when this run ends. */
  private owed = 0;

  constructor(engine: Engine, options: MachineOptions) {
    const limits = limitsFrom(options.limits);
    // Its first tables must not be charged to a machine that happens to be running.
    const { headroom } = vm;
    this.universe = new Universe(engine, limits, options.seed ?? platform.randomSeed(), options);
    this.universe.fuelUsed = () => this.fuelUsed;
    this.universe.isNested = () => this.nested > 0;
    vm.headroom = headroom;
    this.within(() => openLibraries(options.libraries ?? LIBRARIES));
    if (++machinesMade >= MANY_MACHINES) void engine.warmUp?.();
  }

  get engine(): EngineName {
    return this.universe.engine.name;
  }

  get limits(): MachineLimits {
    return this.universe.limits;
  }

  get globals(): Table {
    return this.universe.globals;
  }

  get stringMetatable(): Table | undefined {
    return this.universe.metatables.string;
  }

  get natives(): LuaValue {
    return this.universe.registry.get(NATIVES_KEY);
  }

  get fuelUsed(): number {
    return this.spent + (this.isRunning() ? this.budget - vm.spare - vm.fuel : 0);
  }

  /** Whether one of its tasks is on the JavaScript stack. */
  get isEntered(): boolean {
    return this.outer !== undefined;
  }

  get isBeingSaved(): boolean {
    return this.universe.memory.savers > 0;
  }

  get compileFuel(): number {
    return this.universe.compileFuel;
  }

  get memoryCounted(): number {
    return this.universe.memory.live;
  }

  get offloadedMs(): number {
    return this.universe.offloadedMs;
  }

  get memoryUsed(): number {
    const { memory } = this.universe;
    return this.isEntered ? memory.live : memory.measure();
  }

  load(source: string, name: string, environment?: LuaTable): LuaFunction {
    return this.instantiate(compileNow(source, name, this.limits), environment);
  }

  compiledOf(fn: LuaFunction): Compiled {
    return (fn as Closure).prototype.chunk;
  }

  instantiate(compiled: Compiled, environment?: LuaTable): LuaFunction {
    const chunk = compiled as Chunk;
    return this.within(() => {
      charge(chunk.weight);
      return this.universe.instantiate(chunk, (environment as Table | undefined) ?? this.globals);
    });
  }

  setGlobal(name: string, value: HostValue): void {
    this.within(() => this.globals.setConstant(name, adopt(value)));
  }

  adopt(value: HostValue): LuaValue {
    return this.within(() => adopt(value));
  }

  retain(value: LuaValue): () => void {
    const held = [value as Value];
    this.universe.retained.push(held);
    return () => this.universe.release(held);
  }

  charge(bytes: number): void {
    if (this.isRunning()) charge(bytes);
    else if (this.isEntered) this.owed += bytes;
    else this.universe.memory.headroom = Math.max(this.universe.memory.headroom - bytes, -1) | 0;
  }

  recount(): void {
    this.charge(Math.max(this.isRunning() ? vm.headroom : this.universe.memory.headroom, 0) + 1);
  }

  watch(watcher: Watcher | undefined): void {
    this.universe.watcher = watcher;
  }

  start(fn: LuaValue, args: readonly HostValue[] = []): Task {
    if (this.isEntered) return this.within(() => LuaTask.start(this, fn as Value, args));
    // All that it takes is a little memory, so a call from the host is spared loading the other meters twice.
    const { headroom, universe } = vm;
    const { memory } = this.universe;
    vm.universe = this.universe;
    vm.headroom = AMPLE_BYTES;
    const task = LuaTask.start(this, fn as Value, args);
    memory.headroom = (memory.headroom - (AMPLE_BYTES - vm.headroom)) | 0;
    vm.headroom = headroom;
    vm.universe = universe;
    return task;
  }

  close(): void {
    this.stopped ??= "the machine is closed";
    this.universe.retained.length = 0;
    this.universe.memory.draw(0);
  }

  /** Loads this machine's meters. */
  enter({ fuel: budget, expired }: Budget): void {
    if (this.isEntered) throw new Error("A machine cannot be entered while one of its tasks is running");
    const { fuel, spare, headroom, stack, thread, universe } = vm;
    this.outer = { fuel, spare, expired: vm.expired, headroom, stack, thread, universe };
    this.budget = Math.min(Math.floor(budget), ENDLESS);
    vm.fuel = 0;
    vm.spare = this.budget;
    vm.expired = expired;
    vm.headroom = this.universe.memory.headroom;
    vm.universe = this.universe;
    vm.spareFrames = undefined;
  }

  leave(): void {
    const outer = this.outer as Outer;
    const { fuelUsed } = this;
    noteWork(fuelUsed - this.spent);
    this.spent = fuelUsed;
    this.universe.memory.headroom = Math.max(vm.headroom - this.owed, Math.min(vm.headroom, -1)) | 0;
    this.owed = 0;
    this.outer = undefined;
    vm.fuel = outer.fuel;
    vm.spare = outer.spare;
    vm.expired = outer.expired;
    vm.headroom = outer.headroom;
    vm.stack = outer.stack;
    vm.thread = outer.thread;
    vm.universe = outer.universe;
    vm.spareFrames = undefined;
  }

  within<Type>(work: () => Type): Type {
    if (this.isRunning()) return work();
    if (this.isEntered) return this.borrowMeters(work);
    const { spent } = this;
    this.enter(UNMETERED);
    try {
      return work();
    } finally {
      this.leave();
      this.spent = spent;
    }
  }

  /** For a machine that is waiting further down the stack, because its host function ran the one that is running. */
  private borrowMeters<Type>(work: () => Type): Type {
    const { fuel, spare, headroom, universe } = vm;
    const { granted } = this.universe.memory;
    vm.universe = this.universe;
    vm.headroom = granted;
    try {
      return work();
    } finally {
      this.owed += granted - vm.headroom;
      Object.assign(vm, { fuel, spare, headroom, universe });
    }
  }

  private isRunning(): boolean {
    return vm.universe === this.universe;
  }
}
