/**
 * Saves a running computer, and brings it back.
 *
 * A snapshot has two parts, each with its own version and checksum. The surroundings are a little plain data, and come back
 * first: screen, timers, peripherals. The machine is bound to those, and may stay on disk until it has work to do.
 */
import {
  type CodeStore,
  type EngineName,
  restoreData,
  runToEnd,
  type Sliced,
  SnapshotError,
  snapshotData,
} from "../lua/index.js";
import { type Bindings, bindingsOf } from "./bindings.js";
import type { Computer } from "./computer.js";
import { makeEvent, type QueuedEvent } from "./event-queue.js";
import type { SavedPorts } from "./peripherals.js";
import type { SavedRedstone } from "./redstone.js";
import type { SavedTerminal } from "./terminal/index.js";
import type { SavedTimers } from "./timers.js";

/** A computer that was on: its snapshot, or else why it has none and will have to reboot. */
export type Hibernation<Machine = Uint8Array> =
  { readonly surroundings: Uint8Array; readonly machine: Machine } | { readonly refusal: string };

/** The slow half of a snapshot. */
export interface SavedMachine {
  /** Absent if the computer cannot be saved. */
  readonly bytes?: Uint8Array;
  /** Adds the rest, as it is now. If the computer has run or rebooted since, this saves all of it again. */
  complete(): Hibernation;
}

/** Where the machine of a sleeping computer is. */
export interface StoredMachine {
  /** Where its code was pinned, if it does not carry it. */
  readonly code?: CodeStore;
  /** Throws `SnapshotError` if it is no longer there. */
  read(): Uint8Array | Sliced<Uint8Array>;
  /** Called before the computer does anything that the snapshot does not know of. */
  discard?(): void;
}

/** What an addon has that must outlive the process. */
export interface AddonState<State = unknown> {
  /** Stored in snapshots, so it never changes. */
  readonly name: string;
  /** Plain data. Throwing `SnapshotError` makes the computer reboot with that reason. */
  save(): State;
  /** Called just after `start`. `shift` turns a saved time of the clock into a present one. */
  restore(state: State, shift: number): void;
}

interface Surroundings {
  /** What sort of computer it was, in words. */
  readonly model: string;
  /** Whether its machine may stay on disk until its next event. */
  readonly canSleep: boolean;
  /** What its machine held. The first release did not say. */
  readonly memoryBytes?: number;
  /** The clock's time when it was saved. The other times here are on the same clock. */
  readonly now: number;
  readonly bootTime: number;
  readonly gameStart: number;
  readonly lastTaskId: number;
  readonly terminal: SavedTerminal;
  readonly timers: SavedTimers;
  readonly redstone: SavedRedstone;
  readonly peripherals: SavedPorts;
  readonly addons: ReadonlyMap<string, unknown>;
  /** A snapshot of the events that go after those in the machine's, if there are any. */
  readonly events?: Uint8Array;
}

const modelOf = ({ colour, kind }: Computer): string => `${colour ? "an advanced" : "a basic"} ${kind}`;

export function saveSurroundings(computer: Computer, events?: Uint8Array): Uint8Array {
  const { isIdle, bootTime, gameStart, lastTaskId } = computer;
  return snapshotData({
    model: modelOf(computer),
    canSleep: isIdle,
    memoryBytes: computer.isAsleep ? computer.sleepingBytes : computer.stats.memoryBytes,
    events,
    now: computer.clock.now(),
    bootTime,
    gameStart,
    lastTaskId,
    terminal: computer.terminal.save(),
    timers: computer.timers.save(),
    redstone: computer.redstone.save(),
    peripherals: computer.peripherals.save(),
    addons: new Map(computer.startedAddons.flatMap(({ state }) => (state ? [[state.name, state.save()]] : []))),
  } satisfies Surroundings);
}

export class Hibernator {
  constructor(
    private readonly computer: Computer,
    private readonly engine: EngineName | undefined,
  ) {}

  /** What the objects of the host are called in its snapshots. */
  bindings(code?: CodeStore): Bindings {
    return bindingsOf(this.computer, code);
  }

  /**
   * Saves a computer that is on, between its slices. It is unchanged and may run on. Without `code` the snapshot
   * carries its own. Its disk is not included: store that with it, after `fileSystem.flush()`.
   */
  save(code?: CodeStore): Hibernation {
    return runToEnd(this.saveMachine(code)).complete();
  }

  /**
   * The same in two halves, so that several computers that are paused can be saved as they are at one moment. Its
   * programs stand still until this ends, or is abandoned with `return`.
   */
  *saveMachine(code?: CodeStore): Sliced<SavedMachine> {
    const { computer } = this;
    if (!computer.isOn) throw new Error("A computer that is off cannot be saved");
    for (; computer.isAsleep; yield) this.continueWaking();
    try {
      this.requireJit();
      if (!computer.isOn) throw new SnapshotError("it was switched off while it was being saved");
      const { machine, later } = yield* computer.processor.save(this.bindings(code));
      const complete = (): Hibernation => {
        const events = later();
        return events ? this.withSurroundings(machine, events) : this.save(code);
      };
      return { bytes: machine, complete };
    } catch (error) {
      const refusal = this.explain(error);
      return { complete: () => ({ refusal }) };
    }
  }

  /** Saves a sleeping computer without waking it. Its machine is as it was stored. */
  saveAsleep(): Hibernation<undefined> {
    return this.withSurroundings(undefined, this.computer.processor.events.list());
  }

  /**
   * Switches a computer on where `save` left one like it. If it cannot, it boots with a message, which is also the
   * answer. Its machine stays where it is stored until it has work to do. Compiled code is trusted, so a snapshot must
   * never come from a script or a client.
   */
  resume(saved: Hibernation<StoredMachine>): string | undefined {
    const { computer } = this;
    if (computer.isOn) throw new Error("A computer that is on cannot be resumed");
    if ("refusal" in saved) return this.restart(saved.refusal);
    try {
      this.requireJit();
      const surroundings = restoreData(saved.surroundings) as Surroundings;
      if (surroundings.model !== modelOf(computer)) throw new SnapshotError(`it was saved as ${surroundings.model}`);
      computer.powerUp();
      this.restoreSurroundings(surroundings);
      computer.processor.sleep(saved.machine, surroundings.canSleep, surroundings.memoryBytes ?? 0);
    } catch (error) {
      return this.restart(this.explain(error));
    }
    computer.emit("start");
    return undefined;
  }

  /** Lets go of the machine of an idle computer that has just been saved. It stays on, and its next event wakes it. */
  sleep(stored: StoredMachine): void {
    const { processor, stats, fileSystem } = this.computer;
    processor.sleep(stored, true, stats.memoryBytes);
    fileSystem.closeAll();
  }

  /**
   * Brings back the machine of a sleeping computer at once. If it cannot, it reboots with a message, which is the answer.
   * One that has work to do does this by itself, in its own slices.
   */
  wake(): string | undefined {
    let notice: string | undefined;
    while (this.computer.isAsleep && notice === undefined) notice = this.continueWaking();
    return notice;
  }

  /** Does about a millisecond of `wake`. */
  continueWaking(): string | undefined {
    try {
      this.computer.processor.continueRestoring();
      return undefined;
    } catch (error) {
      return this.restart(this.explain(error));
    }
  }

  private withSurroundings<Machine>(machine: Machine, later: readonly QueuedEvent[]): Hibernation<Machine> {
    try {
      const lost = [...this.computer.expectations].flatMap(({ instead }) => (instead ? [makeEvent(instead)] : []));
      const events = [...later, ...lost];
      const saved = events.length > 0 ? snapshotData(events, this.bindings()) : undefined;
      return { surroundings: saveSurroundings(this.computer, saved), machine };
    } catch (error) {
      return { refusal: this.explain(error) };
    }
  }

  /** For a computer whose addons have just started. */
  private restoreSurroundings(saved: Surroundings): void {
    const { computer } = this;
    const { terminal, peripherals, processor } = computer;
    const { width, height } = terminal;
    const shift = computer.clock.now() - saved.now;
    computer.bootTime = saved.bootTime + shift;
    computer.gameStart = saved.gameStart + shift;
    computer.lastTaskId = saved.lastTaskId;
    computer.timers.restore(saved.timers, shift);
    for (const { state } of computer.startedAddons) {
      if (state && saved.addons.has(state.name)) state.restore(saved.addons.get(state.name), shift);
    }
    peripherals.setLive(true);
    // Connecting has announced disks and cables that the programs know of already.
    processor.replaceEvents(saved.events ? (restoreData(saved.events, this.bindings()) as QueuedEvent[]) : []);
    peripherals.restore(saved.peripherals, shift);
    computer.redstone.restore(saved.redstone);
    terminal.restore(saved.terminal);
    computer.resize(width, height);
  }

  private requireJit(): void {
    if (this.engine === "fengari") throw new SnapshotError("the fengari engine cannot hibernate");
  }

  private explain(error: unknown): string {
    if (error instanceof SnapshotError) return error.message;
    this.computer.emit("fault", error);
    return "of an internal error in hibernation";
  }

  private restart(reason: string): string {
    const notice = `Computer ${this.computer.id} was restarted, because ${reason}.`;
    this.computer.reboot(notice);
    return notice;
  }
}
