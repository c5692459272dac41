/** Every native function, host function and operator, with arguments for each. The fuel sweep and a test share it. */
import { readFileSync } from "node:fs";
import { standardApis } from "../../apis/index.js";
import { DEFAULT_SETTINGS } from "../../src/base/settings/index.js";
import { FileSystem, MemoryMount } from "../../src/computer/fs/index.js";
import { Computer, Scheduler } from "../../src/computer/index.js";
import {
  createMachine,
  type HostValue,
  introspectionNatives,
  type LuaTable,
  type LuaValue,
  type Machine,
  type Task,
} from "../../src/lua/index.js";
import { packagePath } from "../../src/node/paths.js";
import { Random } from "../../test/fuzz/random.js";

const CATALOGUE = readFileSync(packagePath("bench/operations/catalogue.lua"), "latin1");

const MOST_ARGUMENTS = 4;

/** The size of the arguments with which an operation is explored, and the fuel that it may use on them. */
const EXPLORED_SIZE = 200;
const EXPLORED_FUEL = 50_000;

/** An error that another argument might put right. */
const WANTS_MORE = /nil|no value|value expected|number of arguments/;

/** A machine with the catalogue loaded, and the APIs of a computer that never gets a turn. */
export class Workbench {
  readonly machine: Machine;
  private readonly catalogue: LuaTable;

  constructor() {
    const scheduler = new Scheduler();
    scheduler.close();
    const disk = new MemoryMount({ capacity: DEFAULT_SETTINGS.diskSpace, now: () => 0 });
    const computer = new Computer({ id: 0, scheduler, fileSystem: new FileSystem(disk, DEFAULT_SETTINGS) });
    computer.turnOn();
    const machine = createMachine({ seed: 1, limits: { memory: 256 }, hostBytes: () => computer.heldBytes() });
    for (const [name, value] of Object.entries(standardApis.start(computer))) machine.setGlobal(name, value);
    const natives = [machine.natives, machine.within(introspectionNatives)];
    const outcome = machine.start(machine.load(CATALOGUE, "=catalogue"), natives).run({ fuel: Infinity });
    if (outcome.status !== "finished") throw new Error(`The catalogue did not load: ${JSON.stringify(outcome)}`);
    this.machine = machine;
    this.catalogue = outcome.values[0] as LuaTable;
    machine.retain(this.catalogue);
  }

  names(list: "operations" | "kinds"): string[] {
    return Array.from((this.catalogue.get(list) as LuaTable).entries(), ([name]) => name as string).sort();
  }

  /** Starts one of the catalogue's functions. */
  start(action: string, ...args: HostValue[]): Task {
    return this.machine.start(this.catalogue.get(action), args);
  }

  /** Runs one to its end. It answers nothing if that takes more than `fuel`, or has to wait. */
  call(fuel: number, action: string, ...args: HostValue[]): readonly LuaValue[] {
    const task = this.start(action, ...args);
    const outcome = task.run({ fuel });
    if (outcome.status === "finished") return outcome.values;
    task.abort("given up");
    return [];
  }
}

/** Calls that end in the same way are taken to have gone the same way. */
function describeEnding(succeeded: LuaValue, result: LuaValue, fuel: number): string {
  const shown = typeof result === "string" ? result.replace(/^.*?:\d+: |got .*|'.*|\d+/g, "").slice(0, 16) : "";
  return `${succeeded} ${typeof result === "object" ? result.type : typeof result} ${shown} ${Math.clz32(fuel)}`;
}

/**
 * Finds lists of kinds of argument that take an operation different ways. Each try adds an argument to a list that has
 * not been refused, or changes one of them.
 */
export function explore(operation: string, seed: number, tries: number): string[][] {
  const bench = new Workbench();
  const { machine } = bench;
  const random = new Random(seed);
  const kinds = bench.names("kinds");
  const promising: string[][] = [[]];
  const found = new Map<string, string[]>();
  for (let count = 0; count < tries; count++) {
    // Every kind is tried alone first.
    const list = count < kinds.length ? [kinds[count]] : [...random.pick(promising)];
    const place = random.oneIn(3) || list.length === MOST_ARGUMENTS ? random.between(0, list.length - 1) : list.length;
    if (count >= kinds.length) list[Math.max(place, 0) || 0] = random.pick(kinds);
    bench.call(Infinity, "prepare", EXPLORED_SIZE, ...list);
    const before = machine.fuelUsed;
    const [succeeded, result] = bench.call(EXPLORED_FUEL, "attempt", operation, 0);
    const ending = describeEnding(succeeded, result, machine.fuelUsed - before);
    // Which arguments can be large matters too, since a call may read or keep them without showing it.
    const key = `${ending} ${succeeded ? list.findIndex((kind) => /^[a-z]/.test(kind) && kind !== "true") : ""}`;
    const isNew = !found.has(key);
    if (isNew) found.set(key, list);
    if ((succeeded || WANTS_MORE.test(String(result))) && (isNew || list.length === 1)) promising.push(list);
  }
  return [...found.values()];
}
