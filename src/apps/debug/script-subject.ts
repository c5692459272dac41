/** A sandbox, as a debugger sees it. */
import { decodeUtf8 } from "../../base/bytes.js";
import { innermostOf, type Machine, type Outcome, type Table, type Task, type Thread } from "../../lua/index.js";
import { running } from "../../sandbox/boundary.js";
import type { Sandbox } from "../../sandbox/index.js";
import type { Supervisor } from "../../sandbox/runner.js";
import type { Driver, Origin, Subject } from "./course.js";

export interface ScriptOptions extends Pick<Subject, "id" | "name" | "isConfined" | "onlyReads"> {
  originOf(file: string): Origin;
  /** Called as each call starts or goes on. */
  onRun(): void;
  /** Called when the script has come to stay at a halt. */
  onStop(): void;
}

/** The prelude and the built-in modules are the game's. */
export const isScriptsChunk = (name: string): boolean => !/^(@prelude$|@\/?rom\/|=)/.test(name);

export class ScriptSubject implements Subject, Supervisor {
  readonly id: number;
  readonly name: string;
  readonly isConfined: boolean;
  readonly onlyReads: Subject["onlyReads"];
  readonly machine: Machine;
  isHalted = false;
  isMidway = false;

  constructor(
    readonly box: Sandbox,
    private readonly driver: Driver,
    private readonly options: ScriptOptions,
  ) {
    ({ id: this.id, name: this.name, isConfined: this.isConfined, onlyReads: this.onlyReads } = options);
    this.machine = box.parts.machine;
    this.machine.watch(driver.trap);
    box.parts.runner.supervisor = this;
  }

  /** Without what it cannot foresee. */
  get fuel(): number {
    return this.machine.fuelUsed - this.machine.censusFuel - this.machine.compileFuel;
  }

  get thread(): Thread | undefined {
    const task = this.box.parts.runner.calls[0]?.task;
    return task && innermostOf(task);
  }

  get globals(): Table {
    return this.machine.globals as Table;
  }

  originOf(chunkName: string): Origin {
    if (!chunkName.startsWith("@")) return { key: chunkName, name: "(a string)", read: () => chunkName };
    return this.options.originOf(decodeUtf8(chunkName.slice(1)));
  }

  readonly run = (task: Task, fuel: number): Outcome => {
    const outer = running.boundary;
    running.boundary = this.box.parts.boundary;
    try {
      return task.run({ fuel });
    } finally {
      running.boundary = outer;
    }
  };

  supervise(task: Task, fuel: number): Outcome {
    const { driver, machine, options } = this;
    const end = machine.fuelUsed + fuel;
    this.isMidway = false;
    options.onRun();
    driver.turnBegins(this.id);
    for (;;) {
      const outcome = task.run({ fuel: end - machine.fuelUsed });
      if (!driver.trap.isHalted) return outcome;
      if (!driver.halted()) continue;
      this.isHalted = this.isMidway = true;
      options.onStop();
      return outcome;
    }
  }

  detach(): void {
    this.isHalted = false;
    this.machine.watch(undefined);
    this.box.parts.runner.supervisor = undefined;
  }
}
