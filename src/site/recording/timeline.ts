/**
 * A site whose every input passes through a log. While the log has steps ahead of it, it plays those and takes nothing
 * from outside. At the log's end it may go live, and add to it.
 */

import { type Clock, RealClock, stopwatch } from "../../base/clock.js";
import { type Platform, platform, usePlatform } from "../../base/platform.js";
import type { Expectation } from "../../computer/computer.js";
import { type Computer, Scheduler } from "../../computer/index.js";
import type { Processor } from "../../computer/processor.js";
import { Slice } from "../../computer/scheduler.js";
import type { Witness } from "../../computer/witness.js";
import { type Gate, type HostValue, LuaError, restoreData, snapshotData, type Watcher } from "../../lua/index.js";
import { MemoryStore } from "../memory-store.js";
import { type CommandType, FILE_CHANGES, FILE_READS, Refusal, type ResultOf, type SiteCommand } from "../messages.js";
import { PLAYER_LOOKS } from "../player/messages.js";
import type { SitePlugin } from "../plugins.js";
import { Site, type SiteOptions } from "../site.js";
import type { ComputerSpec } from "../spec.js";
import type { SiteStore } from "../store.js";
import { loggedFolders, loggedStore } from "./disks.js";
import type { Log, Step, Turn } from "./log.js";
import { Questions } from "./questions.js";
import { StepClock } from "./step-clock.js";
import { type Delay, OpenTurn } from "./turns.js";

/** A debugger. */
export interface Supervisor {
  readonly watcher: Watcher;
  turnBegins(computer: Computer): void;
  /** A computer has halted. Answers whether the site is to stop there. */
  stopsAt(turn: OpenTurn): boolean;
  /** Called after each live step. */
  stepped(): void;
}

export interface TimelineOptions {
  readonly log: Log;
  /** The clock that a live site keeps pace with. */
  readonly pace?: Clock;
  /** Where in the log it starts, and the site's time and first date. By default it is new. */
  readonly from?: { readonly index: number; readonly time: number; readonly origin: number };
  readonly supervisor?: Supervisor;
}

/** Those that change nothing that a computer can tell. */
const LOOKS: readonly CommandType[] = ["watch", "unwatch", "measure", ...FILE_READS, ...PLAYER_LOOKS];

/** How long the rest of a live turn may take, after a debugger has stopped it. */
const REST_OF_TURN_MS = 1;

class TimelineSite extends Site {
  constructor(
    private readonly timeline: Timeline,
    options: SiteOptions,
  ) {
    super(options);
  }

  override send<Type extends CommandType>(command: SiteCommand<Type>): ResultOf<Type> {
    const given = command as SiteCommand;
    const isLook = LOOKS.includes(given.type) || (given.type === "resize" && given.screen === "map");
    if (isLook || !this.timeline.hasBegun) return super.send(command);
    // These are carried out in slices of their own, which are no steps.
    const isFileChange = FILE_CHANGES.some((type) => type === given.type);
    if (isFileChange) throw new Refusal("unavailable", "Files cannot be sent to a recorded site.");
    return this.timeline.input({ type: "command", time: 0, command: given }) as ResultOf<Type>;
  }

  carryOut(command: SiteCommand): unknown {
    return super.send(command);
  }

  override resume(): void {
    if (this.timeline.hasBegun) return;
    super.resume();
    this.timeline.begin();
  }
}

export class Timeline implements Witness {
  readonly log: Log;
  readonly clock: StepClock;
  readonly scheduler: Scheduler;
  readonly machineOptions: Witness["machineOptions"];
  /** The number of the step that is in progress, or else of the next. */
  index: number;
  /** Until then, the site is being set up. */
  hasBegun: boolean;
  isLive: boolean;
  isInside = false;
  /** How many results are waiting for their tick. An image cannot hold those. */
  tasks = 0;
  /** A turn that is in progress, or that a debugger has stopped. */
  openTurn: OpenTurn | undefined;
  /** Called when a new site has been set up, before any step. */
  onBegin: () => void = () => {};
  private opened: TimelineSite | undefined;
  private readonly gate: Gate = { calls: 0, limit: Infinity, isBlocking: false };
  private readonly questions: Questions = new Questions(this);
  /** Inputs that came in the middle of a step, or while the site was stopped. */
  private readonly waiting: (() => void)[] = [];
  private readonly networkIds = new Map<Computer, number>();
  private readonly supervisor: Supervisor | undefined;
  private readonly platform: Platform;
  private isStopped = true;

  constructor({ log, pace = new RealClock(), from, supervisor }: TimelineOptions) {
    this.log = log;
    this.index = from?.index ?? 0;
    this.hasBegun = from !== undefined;
    this.isLive = from === undefined;
    this.supervisor = supervisor;
    this.machineOptions = { gate: this.gate, watcher: supervisor?.watcher };
    const onDue = (): void => void this.input({ type: "tick", time: 0 });
    this.clock = new StepClock(pace, from?.time ?? 0, from?.origin ?? pace.date(), onDue);
    this.scheduler = new Scheduler(pace, this, this.clock);
    this.scheduler.runUntil(-Infinity);
    const real = platform;
    this.platform = {
      ...real,
      timeZoneOffset: (date) => this.questions.ask("timeZoneOffset", () => real.timeZoneOffset(date)),
      randomSeed: () => this.questions.ask("randomSeed", () => real.randomSeed()),
      randomBytes: (length) => Uint8Array.from(this.questions.ask("randomBytes", () => [...real.randomBytes(length)])),
    };
  }

  get site(): Site {
    return this.opened as Site;
  }

  /** @param hasOwnDisks Whether `store` is an image's, of a store whose disks are known only from the log. */
  open(options: Omit<SiteOptions, "scheduler"> & { readonly store: SiteStore }, hasOwnDisks = true): Site {
    const { store, folders, plugins = [] } = options;
    const describe: SitePlugin["describe"] = (id, given) => {
      const fill = (): ComputerSpec => plugins.reduce((spec, plugin) => plugin.describe?.(id, spec) ?? spec, given);
      return this.isInside ? this.questions.ask("describe", fill) : fill();
    };
    const equipping = plugins.map(({ name }, index) => ({
      name,
      equip: plugins[index].equip?.bind(plugins[index]),
      admit: plugins[index].admit?.bind(plugins[index]),
    }));
    const isWhole = store instanceof MemoryStore && hasOwnDisks;
    this.opened = new TimelineSite(this, {
      ...options,
      scheduler: this.scheduler,
      plugins: [{ describe }, ...equipping],
      store: isWhole ? store : loggedStore(this.questions, store, hasOwnDisks),
      folders: loggedFolders(this.questions, folders),
    });
    return this.opened.on("advice", (advice) => this.isInside || this.input({ type: "advice", time: 0, advice }));
  }

  begin(): void {
    this.onBegin();
    this.hasBegun = true;
    this.go();
  }

  /** Lets a live site run. */
  go(): void {
    this.isStopped = false;
    this.clock.go();
    this.scheduler.runUntil(Infinity);
    const slice = Object.assign(new Slice(), { deadline: stopwatch() + REST_OF_TURN_MS });
    if (this.openTurn) this.continueTurn(this.openTurn, slice);
    else this.catchUp();
  }

  /** Stops a live site and its time. What comes from outside waits. */
  stop(): void {
    this.isStopped = true;
    this.clock.stop();
    this.scheduler.runUntil(-Infinity);
  }

  /** Drops the steps that are ahead, and cuts short the requests whose answers were among them. It is then stopped. */
  goLive(): void {
    this.isLive = true;
    for (const { computer, instead } of this.log.cut(this.index, this.questions.asked, this.calls)) {
      this.input({ type: "event", time: 0, computer, values: instead, isAnswer: true });
    }
  }

  /** Logs a live turn that has been stopped as it is. Only `close` may follow. */
  close(): void {
    if (this.isLive && this.openTurn) this.log.add(this.openTurn.describe(this.clock.time));
    this.stop();
    this.isLive = false;
    this.scheduler.close();
  }

  /** Plays the log's next step, or more of it. Throws `Divergence`. */
  play(): Delay | undefined {
    const step = this.log.stepAt(this.index) as Step;
    this.clock.time = step.time;
    if (step.type !== "turn") this.perform(step);
    else {
      const { computer } = this.site.station(step.computer);
      const turn = this.openTurn ?? this.beginTurn(computer.processor);
      const delay = this.inside(() => turn.replay(step));
      if (delay) return delay;
      this.endTurn(turn, step);
    }
    return undefined;
  }

  turn(processor: Processor, slice: Slice): Promise<void> | undefined {
    if (!processor.hasWork) return undefined;
    this.clock.time = this.clock.read();
    return this.continueTurn(this.beginTurn(processor), slice);
  }

  event(computer: Computer, list: readonly HostValue[], isAnswer: boolean): boolean {
    if (!this.isLive) return true;
    const isPlain = list.every((value) => typeof value !== "object");
    const values = isPlain ? list : snapshotData(list, computer.hibernator.bindings());
    return this.input({ type: "event", time: 0, computer: computer.id, values, isAnswer }, list) !== false;
  }

  outside<Result>(computer: Computer, name: string, work: () => Result): Result {
    const { isInside } = this;
    const result = this.questions.ask(name, () => {
      if (!this.isLive) throw new LuaError("Nothing outside can be reached from the past");
      // What it does to the computer is logged as if it came later, since a replay does not call it.
      this.isInside = false;
      try {
        return work();
      } finally {
        this.isInside = isInside;
      }
    });
    computer.lastTaskId = this.questions.ask(`${computer.id} lastTaskId`, () => computer.lastTaskId);
    return result;
  }

  expect({ id }: Computer, { instead }: Expectation): () => void {
    if (instead === undefined) return () => {};
    if (this.isInside) {
      this.tasks++;
      return () => void this.tasks--;
    }
    const over = this.isLive ? this.log.beginErrand(id, instead, this.calls) : undefined;
    return () => this.isLive && over?.();
  }

  /** Makes a step of something that comes from outside. It gives its result only if it need not wait. */
  input(given: Exclude<Step, Turn>, values?: readonly HostValue[]): unknown {
    if (!this.isLive) return undefined;
    if (this.openTurn || this.isInside || this.isStopped) {
      this.waiting.push(() => this.input(given, values));
      return undefined;
    }
    const step = { ...given, time: this.clock.read() };
    this.clock.time = step.time;
    try {
      return this.perform(step, values);
    } finally {
      this.log.add(step);
      this.supervisor?.stepped();
      this.catchUp();
    }
  }

  /** How many calls the step in progress has made. */
  private get calls(): number {
    return this.openTurn ? this.gate.calls : 0;
  }

  private catchUp(): void {
    if (!this.isStopped) for (const input of this.waiting.splice(0)) this.tryLate(input);
  }

  /** Whoever sent a command that had to wait is no longer there to be refused. */
  private tryLate(input: () => void): void {
    try {
      input();
    } catch (error) {
      this.site.emit("notice", { message: (error as Error).message });
    }
  }

  private inside<Result>(work: () => Result): Result {
    const restore = usePlatform(this.platform);
    this.isInside = true;
    try {
      return work();
    } finally {
      this.isInside = false;
      restore();
    }
  }

  private perform(step: Exclude<Step, Turn>, values?: readonly HostValue[]): unknown {
    try {
      return this.inside(() => this.apply(step, values));
    } catch (error) {
      // A command that was refused is refused again.
      if (this.isLive || step.type !== "command") throw error;
      return undefined;
    } finally {
      this.endStep();
    }
  }

  private apply(step: Exclude<Step, Turn>, given?: readonly HostValue[]): unknown {
    if (step.type === "tick") return this.clock.tick();
    if (step.type === "advice") return this.isLive || this.site.emit("advice", step.advice);
    if (step.type === "command") return this.opened?.carryOut(step.command);
    const computer = this.site.find(step.computer)?.computer;
    if (!computer) return false;
    const values =
      given ??
      (step.values instanceof Uint8Array ? restoreData(step.values, computer.hibernator.bindings()) : step.values);
    const [name, ...args] = values as [string, ...HostValue[]];
    return step.isAnswer ? computer.queueAnswer(name, ...args) : computer.queueEvent(name, ...args);
  }

  private beginTurn(processor: Processor): OpenTurn {
    const { computer } = processor;
    computer.hibernator.wake();
    this.supervisor?.turnBegins(computer);
    this.openTurn = new OpenTurn(processor, this.gate, (turn) => this.stopsAt(turn));
    // A server may give a computer another id at any time.
    if (!this.isLive || this.networkIds.get(computer) !== computer.networkId) {
      computer.networkId = this.inside(() => this.questions.ask(`${computer.id} networkId`, () => computer.networkId));
      if (this.isLive) this.networkIds.set(computer, computer.networkId);
    }
    return this.openTurn;
  }

  private stopsAt(turn: OpenTurn): boolean {
    this.isInside = false;
    try {
      return this.supervisor?.stopsAt(turn) === true;
    } finally {
      this.isInside = true;
    }
  }

  private continueTurn(turn: OpenTurn, slice: Slice): Promise<void> | undefined {
    const delay = this.inside(() => turn.live(slice));
    if (delay === "stopped") {
      this.stop();
      return undefined;
    }
    const step = turn.describe(this.clock.time);
    this.endTurn(turn, step);
    this.log.add(step);
    this.supervisor?.stepped();
    this.catchUp();
    return delay;
  }

  private endTurn({ processor }: OpenTurn, { end }: Turn): void {
    if (end === "overdue") this.inside(() => processor.enforceYieldLimit());
    this.openTurn = undefined;
    this.endStep();
  }

  private endStep(): void {
    this.index++;
    this.questions.endStep();
  }
}
