import { EventEmitter } from "eventemitter3";
import type { Clock } from "../base/clock.js";
import { DEFAULT_SETTINGS, overLimit, type Settings } from "../base/settings/index.js";
import {
  detachString,
  encodeUtf8,
  type HostValue,
  INTERRUPTED,
  type MachineOptions,
  refusalByCobalt,
  reserveMemory,
} from "../lua/index.js";
import { Adviser } from "./advice.js";
import type { AddonObjects } from "./bindings.js";
import { showCrash } from "./crash-screen.js";
import { makeEvent, type QueuedEvent } from "./event-queue.js";
import { type FileSystem, ROM } from "./fs/index.js";
import { type AddonState, Hibernator } from "./hibernation.js";
import { Peripherals } from "./peripherals.js";
import { INTERNAL_ERROR, Processor } from "./processor.js";
import { Redstone } from "./redstone.js";
import type { Owner, Scheduler } from "./scheduler.js";
import type { Side } from "./sides.js";
import { type Size, Terminal, toLabel } from "./terminal/index.js";
import { TIMER_BYTES, Timers } from "./timers.js";

export const COMPUTER_KINDS = ["computer", "turtle", "pocket", "command"] as const;
export type ComputerKind = (typeof COMPUTER_KINDS)[number];

/** Something that gives a computer globals. */
export interface Addon {
  /** Called at each boot. Returns the globals to add. */
  start(computer: Computer): Record<string, HostValue>;
  /** Called at each shutdown, to let go of whatever the computer's programs had open. */
  stop?(computer: Computer): void;
  /** Bytes that the addon holds for the computer's programs. They count as the computer's memory. */
  heldBytes?(): number;
  readonly state?: AddonState;
  /** Saves and restores the objects that it has given to programs, under names that no other addon uses. */
  readonly objects?: AddonObjects;
}

/** Work outside a computer that will end in an event. */
export interface Expectation {
  /** See `Scheduler.expectEvent`. */
  readonly stopsClock: boolean;
  /** The event that the computer gets when it resumes, if it hibernated before the work was over. */
  readonly instead?: readonly HostValue[];
}

export interface ComputerOptions
  extends Pick<MachineOptions, "engine" | "seed" | "observer" | "memoryPool" | "dumpKey"> {
  readonly id: number;
  readonly scheduler: Scheduler;
  /** By default, the scheduler's. */
  readonly clock?: Clock;
  /** The ROM is mounted in it. */
  readonly fileSystem: FileSystem;
  readonly kind?: ComputerKind;
  /** False for a basic computer, which is grey and has no mouse. */
  readonly colour?: boolean;
  /** Bytes of ComputerCraft's character set. */
  readonly label?: string;
  readonly settings?: Settings;
  /** By default, what the settings say for its kind. */
  readonly size?: Size;
  readonly owner?: Owner;
  readonly addons?: readonly Addon[];
  /** Defaults for the ROM's `settings` API, such as `"motd.enable=false,bios.use_multishell=false"`. */
  readonly romSettings?: string;
  /** Leaves it only what the game has. The game's limits are `VANILLA_SETTINGS`. */
  readonly vanilla?: boolean;
}

/** Why a computer stopped. */
export interface Stop {
  readonly reason: "shutdown" | "reboot" | "crash" | "hibernate";
  /** What `os.shutdown` was given. */
  readonly status?: number;
  /** What the crash screen says, as bytes. */
  readonly message?: string;
  /** Text for the next boot to show. */
  readonly notice?: string;
}

interface ComputerEvents {
  start: [];
  stop: [stop: Stop];
  /** The host's own code threw while it worked for this computer. Lua learns no more than that it happened. */
  fault: [error: unknown];
  /** For the person, as bytes: what a program has run into, and which setting would allow it. */
  advice: [message: string];
  label: [];
  /** It has taken one off its queue, whether or not a program wants it. */
  event: [values: readonly HostValue[]];
  /** An output changed. */
  redstone: [side: Side];
  /** A peripheral was attached or detached. */
  peripheral: [name: string];
}

/** The share of its memory that one kind of event from outside may take, so that a sender cannot push a computer over its limit. */
const INCOMING_SHARE = 0.25;

/** A ComputerCraft computer. It is off until `turnOn`, and keeps its disk, label and peripherals between boots. */
export class Computer extends EventEmitter<ComputerEvents> {
  readonly id: number;
  /** The id that programs see. It differs from `id`, which names its disk, once it has joined a server's network. */
  networkId: number;
  readonly kind: ComputerKind;
  readonly colour: boolean;
  settings: Settings;
  readonly romSettings: string;
  readonly isVanilla: boolean;
  readonly scheduler: Scheduler;
  readonly clock: Clock;
  readonly adviser: Adviser;
  readonly fileSystem: FileSystem;
  readonly terminal: Terminal;
  /** One that is added while the computer is on takes effect at the next boot. */
  readonly addons: Addon[];
  /** The cell of the last mouse event. */
  pointer = { x: 1, y: 1 };
  readonly redstone: Redstone = new Redstone(
    () => this.queueEvent("redstone"),
    (side) => this.emit("redstone", side),
  );
  readonly peripherals: Peripherals = new Peripherals(this);
  label: string | undefined;
  /** These two belong to the present boot, or else the last. */
  timers: Timers;
  bootTime = 0;
  /** The time of the clock at which the game's calendar starts. It moves so that hibernating turns back no days. */
  gameStart = 0;
  lastTaskId = 0;
  readonly startedAddons: Addon[] = [];
  readonly hibernator: Hibernator;
  /** For a witness and a debugger. */
  readonly processor: Processor;
  readonly expectations = new Set<Expectation>();
  /** What the present boot was given. */
  globals: Record<string, HostValue> = {};
  private powered = false;
  private droppedEvents = 0;

  constructor(options: ComputerOptions) {
    super();
    const {
      scheduler,
      engine,
      seed,
      memoryPool,
      observer,
      dumpKey,
      kind = "computer",
      settings = DEFAULT_SETTINGS,
    } = options;
    const shape = kind === "command" ? "computer" : kind;
    const { width, height } = options.size ?? { width: settings[`${shape}Width`], height: settings[`${shape}Height`] };
    this.id = this.networkId = options.id;
    this.kind = kind;
    this.hibernator = new Hibernator(this, engine);
    this.colour = options.colour ?? true;
    this.settings = settings;
    this.romSettings = options.romSettings ?? "";
    this.scheduler = scheduler;
    this.clock = options.clock ?? scheduler.clock;
    this.isVanilla = options.vanilla ?? false;
    this.adviser = new Adviser(this.clock, (message) => this.emit("advice", message));
    this.fileSystem = options.fileSystem;
    this.fileSystem.mount("rom", ROM, "rom");
    this.terminal = new Terminal(width, height, this.colour);
    this.addons = [...(options.addons ?? [])];
    this.timers = this.makeTimers();
    this.processor = new Processor(
      options.owner ?? scheduler.defaultOwner,
      this,
      {
        engine,
        seed,
        limits: settings,
        memoryPool,
        observer,
        dumpKey,
        ...scheduler.witness?.machineOptions,
        advise: (message) => this.adviser.filter(message),
        isVanilla: this.isVanilla,
        vet: this.isVanilla ? refusalByCobalt : undefined,
        hostBytes: () => this.heldBytes(),
        onInternalError: (error) => this.emit("fault", error),
      },
      (stop) => this.powerDown(stop),
    );
    this.setLabel(options.label);
  }

  get isOn(): boolean {
    return this.powered;
  }

  /** Whether it is on, and only input, a message or one of its timers can give it anything to do. */
  get isIdle(): boolean {
    return this.powered && !this.processor.isBusy && this.expectations.size === 0;
  }

  /** Whether hibernating now might make something fail, such as a request, a socket or a call to a plugin. */
  get wouldBeInterrupted(): boolean {
    return this.processor.isBlocked || [...this.expectations].some(({ instead }) => instead?.includes(INTERRUPTED));
  }

  /** Whether it is on, with its machine out of memory. */
  get isAsleep(): boolean {
    return this.processor.stored !== undefined;
  }

  /** What its machine held when it was last counted. Unlike `stats.memoryBytes`, it costs nothing to read. */
  get countedBytes(): number {
    return this.processor.machine?.memoryCounted ?? 0;
  }

  /** What its machine will hold again when it wakes, if it is asleep. */
  get sleepingBytes(): number {
    return this.isAsleep ? this.processor.storedBytes : 0;
  }

  /** Milliseconds on the game's calendar. */
  get gameTime(): number {
    return this.clock.now() - this.gameStart;
  }

  get queuedEvents(): number {
    return this.processor.events.length;
  }

  /** The totals are over every boot. */
  get stats() {
    const { cpuMs, fuel, machine, events } = this.processor;
    return {
      cpuMs,
      fuel,
      droppedEvents: this.droppedEvents,
      queuedEvents: events.length,
      /** Measured when it is read, which can take a millisecond. */
      get memoryBytes() {
        return machine?.memoryUsed ?? 0;
      },
    };
  }

  /**
   * Does nothing if the computer is on. Events may be queued at once; the bios starts at the computer's next turn.
   * `notice` is text for it to show as it boots.
   */
  turnOn(notice?: string): void {
    if (this.powered) return;
    try {
      const globals = this.powerUp();
      if (notice) globals._MOONRACK = { ...(globals._MOONRACK as object), notice: encodeUtf8(notice) };
      this.peripherals.setLive(true);
      this.processor.start(globals);
    } catch (error) {
      this.emit("fault", error);
      this.processor.stop(INTERNAL_ERROR);
      return;
    }
    this.emit("start");
  }

  shutdown(status?: number): void {
    if (this.powered) this.processor.stop({ reason: "shutdown", status });
  }

  /** Keeps its programs from running until the returned function is called. Its events wait, and its timers go on. */
  pause(): () => void {
    const { processor } = this;
    processor.pauses++;
    return () => {
      processor.pauses--;
      if (processor.hasWork) this.scheduler.wake(processor);
    };
  }

  /** Switches off a computer that has been saved. Its screen stays as it is. */
  hibernate(): void {
    if (this.powered) this.processor.stop({ reason: "hibernate" });
  }

  /** Also starts a computer that is off. `notice` is as for `turnOn`. */
  reboot(notice?: string): void {
    if (this.powered) this.processor.stop({ reason: "reboot", ...(notice && { notice }) });
    else this.turnOn(notice);
  }

  setLabel(label: string | undefined): void {
    const cleaned = label && toLabel(detachString(label.slice(0, this.settings.labelLength)));
    if (cleaned === this.label) return;
    this.label = cleaned;
    this.emit("label");
  }

  resize(width: number, height: number): void {
    if (width === this.terminal.width && height === this.terminal.height) return;
    this.terminal.resize(width, height);
    this.queueEvent("term_resize");
  }

  /** Queues an event from outside. Answers false if the computer is off, or it was dropped because too many of its name wait. */
  queueEvent(name: string, ...args: HostValue[]): boolean {
    if (!this.powered) return false;
    const { witness } = this.scheduler;
    if (witness?.isInside === false) return witness.event(this, [name, ...args], false);
    const event = makeEvent([name, ...args]);
    if (this.drops(event, this.settings.memory * 2 ** 20 * INCOMING_SHARE)) return false;
    this.charge(event.bytes);
    this.enqueue(event);
    return true;
  }

  /** Queues an event that a program is waiting for, and never drops it. The caller must bound how many there are. */
  queueAnswer(name: string, ...args: HostValue[]): void {
    if (!this.powered) return;
    const { witness } = this.scheduler;
    if (witness?.isInside === false) return void witness.event(this, [name, ...args], true);
    const event = makeEvent([name, ...args]);
    this.charge(event.bytes);
    this.enqueue(event);
  }

  /** For this computer's own host functions: queues an event, or raises the memory error if it has no room. */
  queueOwnEvent(name: string, args: readonly HostValue[]): void {
    const event = makeEvent([name, ...args]);
    if (this.drops(event, Infinity)) return;
    reserveMemory(event.bytes);
    this.enqueue(event);
  }

  /** For a host function that reaches the network. A recording keeps its plain result, and a replay does not call it. */
  outside<Result>(name: string, work: () => Result): Result {
    const { witness } = this.scheduler;
    return witness ? witness.outside(this, name, work) : work();
  }

  /** Call the answer when the work is over. */
  expectEvent(expectation: Expectation): () => void {
    const noted = { ...expectation };
    const over = this.scheduler.expectEvent(noted);
    const witnessed = this.scheduler.witness?.expect(this, noted);
    this.expectations.add(noted);
    return () => {
      this.expectations.delete(noted);
      witnessed?.();
      over();
    };
  }

  /** Says that what an addon holds has grown, so that the memory limit is checked in time. */
  charge(bytes: number): void {
    this.processor.machine?.charge(bytes);
  }

  /** An id for something slow that will answer with an event: see `awaitTask`. */
  nextTaskId(): number {
    return ++this.lastTaskId;
  }

  /** For `turnOn` and the hibernator: starts the addons, and returns the globals of a new boot. */
  powerUp(): Record<string, HostValue> {
    this.powered = true;
    this.bootTime = this.clock.now();
    this.timers = this.makeTimers();
    this.terminal.reset();
    this.globals = {};
    for (const addon of this.addons) {
      Object.assign(this.globals, addon.start(this));
      this.startedAddons.push(addon);
    }
    return this.globals;
  }

  private drops(event: QueuedEvent, mostBytes: number): boolean {
    const mostEvents = this.isVanilla ? Infinity : this.settings.eventQueue;
    if (!this.processor.events.isFullFor(event, mostEvents, mostBytes) || event.values[0] === "terminate") return false;
    this.droppedEvents++;
    return true;
  }

  private enqueue(event: QueuedEvent): void {
    // The game has one limit for all events, and spares no timer and no answer.
    if (this.isVanilla && this.queuedEvents >= this.settings.eventQueue && event.values[0] !== "terminate") {
      this.droppedEvents++;
      this.adviser.tell(overLimit("The event queue is full, so the game would drop events", "eventQueue"));
      return;
    }
    this.processor.events.push(event);
    this.scheduler.wake(this.processor);
  }

  /** A timer's event is never dropped, and takes over the memory that was charged for the timer. */
  private makeTimers(): Timers {
    return new Timers(this.clock, this.settings.timerStep * 1000, (kind, id) =>
      this.enqueue({ values: [kind, id], bytes: TIMER_BYTES }),
    );
  }

  /** Bytes that the host holds for its programs. They count as its memory. */
  heldBytes(): number {
    const own = this.processor.events.bytes + this.timers.bytes + this.fileSystem.heldBytes;
    return this.startedAddons.reduce((bytes, addon) => bytes + (addon.heldBytes?.() ?? 0), own);
  }

  private powerDown(stop: Stop): void {
    this.powered = false;
    this.timers.close();
    this.expectations.clear();
    const steps = [
      () => this.fileSystem.closeAll(),
      () => this.peripherals.setLive(false),
      ...this.startedAddons.splice(0).map((addon) => () => addon.stop?.(this)),
      () => this.redstone.clearOutputs(),
    ];
    for (const step of steps) {
      try {
        step();
      } catch (error) {
        this.emit("fault", error);
      }
    }
    if (stop.reason === "crash") showCrash(this.terminal, stop.message ?? "");
    if (stop.reason !== "hibernate") this.terminal.setCursorBlink(false);
    this.emit("stop", stop);
    if (stop.reason === "reboot") this.turnOn(stop.notice);
  }
}
