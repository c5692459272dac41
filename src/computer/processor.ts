import { stopwatch } from "../base/clock.js";
import { overLimit } from "../base/settings/index.js";
import {
  createMachine,
  type HostValue,
  type Machine,
  type MachineOptions,
  type Outcome,
  restoreMachineSliced,
  type Sliced,
  type SnapshotHost,
  snapshotMachineSliced,
  type Task,
} from "../lua/index.js";
import type { Computer, Stop } from "./computer.js";
import { EventQueue, type QueuedEvent } from "./event-queue.js";
import { ROM } from "./fs/index.js";
import type { StoredMachine } from "./hibernation.js";
import { FUEL_PER_MS, Job, type Owner, type Slice } from "./scheduler.js";

/** Fuel for taking an event off the queue, so that virtual time passes even if Lua does next to nothing with it. */
const EVENT_FUEL = 50;

/** Some microseconds' worth. A host call that may take longer looks at the clock itself. */
const UNTIMED_FUEL = 2000;

/** The yield limit lets this much of a boot pass. It is a few times what the ROM takes, which is slow in a new process. */
const BOOT_FUEL = 4_000_000;

/** About what a computer holds once it has booted. */
const BOOT_BYTES = 2 ** 18;

/** How long a program may go without yielding before a person's Terminate interrupts it. */
const TERMINATE_MS = 250;

const TOO_LONG = overLimit("Too long without yielding", "yieldLimit");

/** The part of a computer that the scheduler runs: it boots the bios, hands it events, and watches that it yields. */
export class Processor extends Job {
  events = new EventQueue();
  machine: Machine | undefined;
  /** Where the machine is while it is out of memory. */
  stored: StoredMachine | undefined;
  /** What that machine held. */
  storedBytes = 0;
  /** It does not run while there are any. */
  pauses = 0;
  cpuMs = 0;
  fuel = 0;
  /** Grows whenever its machine may have changed. */
  changes = 0;
  /** Under a witness it waits for `enforceYieldLimit`. */
  isOverdue = false;
  /** Whether a person has sent `terminate`, and the program has yet to take that event. */
  hasTerminate = false;
  /** Whether that `terminate` was meant for a program only. A second press must not switch the computer off. */
  sparesShell = false;
  task: Task | undefined;
  private earlierFuel = 0;
  private lastRunFuel = 0;
  /** The loading of the stored machine, once that has begun. */
  private restoring: Sliced | undefined;
  /** Present from `start` until the machine is made, which happens in a slice so that the computer pays for it. */
  private globals: Record<string, HostValue> | undefined;
  private awaitsEvent = false;
  private filter: string | undefined;
  private msSinceYield = 0;
  private offloadedMs = 0;
  private warned = false;
  private inSlice = false;
  private pendingStop: Stop | undefined;
  private unblock: (() => void) | undefined;

  constructor(
    owner: Owner,
    readonly computer: Computer,
    private readonly options: MachineOptions,
    private readonly onStop: (stop: Stop) => void,
  ) {
    super(owner);
  }

  get hasWork(): boolean {
    return this.isBusy && !this.isHeld;
  }

  /** Whether it is between events, or has no program. */
  get isWaiting(): boolean {
    return this.awaitsEvent || (this.task ?? this.stored) === undefined;
  }

  /** Whether it is waiting for a promise. */
  get isBlocked(): boolean {
    return this.unblock !== undefined;
  }

  get isHalted(): boolean {
    return this.options.watcher?.isHalted === true;
  }

  /** Its fuel without what went on counting its memory, even in the middle of a run. Only differences mean anything. */
  get ownFuel(): number {
    return this.earlierFuel + (this.machine ? this.machine.fuelUsed - this.machine.censusFuel : 0);
  }

  private get isHeld(): boolean {
    return this.pauses > 0 || this.machine?.isBeingSaved === true;
  }

  /** Whether it has work, even if that must wait for a pause or a snapshot to end. */
  get isBusy(): boolean {
    const hasProgram = (this.task ?? this.stored) !== undefined;
    return this.globals !== undefined || (hasProgram && (!this.awaitsEvent || this.events.length > 0));
  }

  start(globals: Record<string, HostValue>): void {
    this.globals = globals;
    this.computer.scheduler.wake(this);
  }

  /**
   * Saves the machine with the events that it has now. `later` gives those that have come since, or nothing once the
   * machine is no longer as it was saved. Throws `SnapshotError`.
   */
  *save(host: SnapshotHost): Sliced<{ machine: Uint8Array; later(): QueuedEvent[] | undefined }> {
    if (this.globals) this.boot(this.globals);
    const { task, awaitsEvent, filter, msSinceYield, warned } = this;
    const events = this.events.list();
    const root = { task, awaitsEvent, filter, msSinceYield, warned, events };
    const { fuel } = this;
    const later = (): QueuedEvent[] | undefined =>
      this.task === task && this.fuel === fuel ? this.events.list().slice(events.length) : undefined;
    try {
      return { machine: yield* snapshotMachineSliced(this.machine as Machine, root, host), later };
    } finally {
      if (this.hasWork) this.computer.scheduler.wake(this);
    }
  }

  /** Whether a program that will not take its `terminate` is to be stopped for it. The game never does that. */
  get isTerminating(): boolean {
    return this.hasTerminate && !this.computer.isVanilla;
  }

  replaceEvents(events: readonly QueuedEvent[]): void {
    this.events = new EventQueue();
    for (const event of events) this.events.push(event);
    this.hasTerminate = false;
  }

  /** Has the machine be the stored one, in place of any that it has. */
  sleep(stored: StoredMachine, isIdle: boolean, bytes: number): void {
    this.dropMachine();
    this.stored = stored;
    this.storedBytes = bytes;
    this.awaitsEvent = isIdle;
    if (this.hasWork) this.computer.scheduler.wake(this);
  }

  /** Gives a promise while its pool has no room for the machine that it is about to make or load. */
  waitForRoom(): Promise<void> | undefined {
    if (this.machine || this.restoring) return undefined;
    return this.options.memoryPool?.waitForRoom?.(this.stored ? this.storedBytes : BOOT_BYTES);
  }

  /** Does a little more of loading the stored machine. Throws `SnapshotError`. */
  continueRestoring(): void {
    if (this.stored) this.restoring ??= this.restore(this.stored);
    this.restoring?.next();
  }

  /** The stored machine's events go before those queued since. */
  private *restore(stored: StoredMachine): Sliced {
    const host = this.computer.hibernator.bindings(stored.code);
    const { machine, root } = yield* this.load(stored, host);
    host.refresh(machine);
    const { events, ...fields } = root as { events: QueuedEvent[] };
    Object.assign(this, fields, { machine, offloadedMs: 0, stored: undefined, restoring: undefined });
    this.replaceEvents([...events, ...this.events.list()]);
    stored.discard?.();
  }

  /** A machine draws on its pool only once it is whole, so its place there is kept until then. */
  private *load(stored: StoredMachine, host: SnapshotHost): Sliced<{ machine: Machine; root: unknown }> {
    const { storedBytes, options } = this;
    const pool = options.memoryPool ?? { used: 0 };
    pool.used += storedBytes;
    try {
      const read = stored.read();
      return yield* restoreMachineSliced(read instanceof Uint8Array ? read : yield* read, options, host);
    } finally {
      pool.used -= storedBytes;
    }
  }

  private dropMachine(): void {
    this.earlierFuel = this.ownFuel;
    this.changes++;
    this.machine?.close();
    this.restoring?.return();
    this.machine = this.task = this.restoring = undefined;
  }

  /** A machine cannot be closed under its own feet, so a stop that its Lua asked for waits until Lua pauses. */
  stop(stop: Stop): void {
    if (this.inSlice) {
      this.pendingStop ??= stop;
      return;
    }
    this.dropMachine();
    this.unblock?.();
    if (stop.reason !== "hibernate") this.discardStored();
    this.stored = this.globals = this.pendingStop = this.unblock = undefined;
    this.replaceEvents([]);
    this.onStop(stop);
  }

  runSlice(slice: Slice): Promise<void> | undefined {
    const { witness } = this.computer.scheduler;
    return witness ? witness.turn(this, slice) : this.run(slice);
  }

  run(slice: Slice): Promise<void> | undefined {
    let ready: Promise<void> | undefined;
    this.changes++;
    this.inSlice = true;
    try {
      ready = this.work(slice);
    } catch (error) {
      this.computer.emit("fault", error);
      this.pendingStop = INTERNAL_ERROR;
    }
    this.inSlice = false;
    if (this.pendingStop) this.stop(this.pendingStop);
    else if (ready) return this.blockOn(ready);
    return undefined;
  }

  private discardStored(): void {
    try {
      this.stored?.discard?.();
    } catch (error) {
      this.computer.emit("fault", error);
    }
  }

  /** A computer that is stopped meanwhile must be able to boot again, even if `ready` never resolves. */
  private blockOn(ready: Promise<void>): Promise<void> {
    return new Promise<void>((resolve) => {
      const unblock = (): void => {
        if (this.unblock === unblock) this.unblock = undefined;
        resolve();
      };
      this.unblock = unblock;
      ready.then(unblock);
    });
  }

  private work(slice: Slice): Promise<void> | undefined {
    if (!this.hasWork) return undefined;
    const room = this.waitForRoom();
    if (room) return room;
    const { cpu, isRepeatable } = this.computer.scheduler;
    let now = stopwatch();
    let before = cpu.read(now);
    while (this.stored && this.hasWork && !this.pendingStop && !slice.expired())
      this.computer.hibernator.continueWaking();
    if (this.globals) this.boot(this.globals);
    const { machine, task } = this;
    if (machine === undefined || task === undefined || this.pendingStop) return undefined;

    do {
      if (this.awaitsEvent && !this.deliverEvent(task, slice)) break;
      const outcome = this.runUntimed(machine, task, slice);
      now = stopwatch();
      const after = cpu.read(now);
      const elapsed = after - before + machine.offloadedMs - this.offloadedMs;
      before = after;
      this.offloadedMs = machine.offloadedMs;
      this.cpuMs += elapsed;

      if (outcome.status === "finished") this.stop({ reason: "shutdown" });
      else if (outcome.status === "failed") this.stop({ reason: "crash", message: outcome.failure.message });
      else if (outcome.status !== "yielded") {
        const pastBoot = Math.min(this.lastRunFuel, machine.fuelUsed - BOOT_FUEL);
        if (pastBoot >= 0) this.msSinceYield += isRepeatable ? pastBoot / FUEL_PER_MS : elapsed;
        // Only the end of a turn is at the same place in every run. A slice ends where real time says.
        if (!isRepeatable || slice.fuel <= 0) this.watch();
        return outcome.status === "waiting" ? outcome.ready : undefined;
      }
    } while (this.pendingStop === undefined && slice.fuel > 0 && now < slice.deadline);
    return undefined;
  }

  /** Runs the machine, and goes on to further events while they take too little fuel to be worth a look at the clock. */
  private runUntimed(machine: Machine, task: Task, slice: Slice): Outcome {
    for (let untimed = 0; ; ) {
      const fuelBefore = machine.fuelUsed;
      const outcome = task.run(slice);
      const fuel = machine.fuelUsed - fuelBefore;
      this.lastRunFuel = fuel;
      this.fuel += fuel;
      slice.fuel -= fuel;
      if (outcome.status !== "yielded") return outcome;
      this.awaitEvent(outcome.values[0]);
      untimed += fuel + EVENT_FUEL;
      const goesOn = untimed < UNTIMED_FUEL && this.pendingStop === undefined && slice.fuel > 0;
      if (!goesOn || !this.deliverEvent(task, slice)) return outcome;
    }
  }

  private boot(globals: Record<string, HostValue>): void {
    this.globals = undefined;
    const machine = createMachine(this.options);
    this.machine = machine;
    for (const [name, value] of Object.entries(globals)) machine.setGlobal(name, value);
    machine.setGlobal("rs", machine.globals.get("redstone"));
    this.task = machine.start(machine.load(ROM.read("bios.lua"), "@bios.lua"));
    this.awaitsEvent = this.warned = false;
    this.msSinceYield = this.offloadedMs = 0;
  }

  private awaitEvent(filter: unknown): void {
    this.awaitsEvent = true;
    this.filter = typeof filter === "string" ? filter : undefined;
    this.msSinceYield = 0;
    this.warned = this.isOverdue = false;
  }

  /** Sends the next event that passes the filter, and discards those before it. Answers whether there was one. */
  private deliverEvent(task: Task, slice: Slice): boolean {
    const { gate } = this.options;
    while (this.events.length > 0 && (gate === undefined || gate.calls < gate.limit)) {
      const event = this.events.take();
      if (gate) gate.calls++;
      this.computer.emit("event", event.values);
      slice.fuel -= EVENT_FUEL;
      const name = event.values[0];
      if (name === "terminate") this.hasTerminate = false;
      if (this.filter !== undefined && name !== this.filter && name !== "terminate") continue;
      task.send(event.values);
      this.awaitsEvent = false;
      return true;
    }
    return false;
  }

  private watch(): void {
    const { yieldLimit, yieldGrace } = this.computer.settings;
    this.isOverdue = yieldLimit > 0 && this.msSinceYield >= (yieldLimit + (this.warned ? yieldGrace : 0)) * 1000;
    this.isOverdue ||= this.isTerminating && this.msSinceYield >= TERMINATE_MS;
    if (this.isOverdue && !this.options.gate) this.enforceYieldLimit();
  }

  /** Lua that has not yielded in time first gets an error, and if it carries on it is switched off. */
  enforceYieldLimit(): void {
    const { settings, adviser } = this.computer;
    this.isOverdue = false;
    if (this.isTerminating) this.terminate();
    else if (this.warned) this.stop({ reason: "crash", message: TOO_LONG });
    else {
      this.warned = true;
      this.msSinceYield = settings.yieldLimit * 1000;
      this.task?.interrupt(adviser.filter(TOO_LONG));
    }
  }

  /** The error takes the place of the event, which would otherwise go on to end the shell. */
  private terminate(): void {
    this.replaceEvents(this.events.list().filter(({ values }) => values[0] !== "terminate"));
    this.task?.interrupt("Terminated");
  }
}

/** A fault in the host. Its details are for the operator, and stay off the screen, which a stranger may be watching. */
export const INTERNAL_ERROR: Stop = { reason: "crash", message: "Internal error" };
