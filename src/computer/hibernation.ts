/**
 * The stored form of a hibernated computer.
 *
 * It has two parts, each with its own version and checksum. The surroundings are a little plain data, and come back
 * first: screen, timers, peripherals. The machine is bound to those, and may stay on disk until it has work to do.
 */
import { type CodeStore, restoreData, type Sliced, SnapshotError, snapshotData } from "../lua/index.js";
import type { Computer } from "./computer.js";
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

export interface Surroundings {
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

/** Throws `SnapshotError` if they are damaged, or do not fit this computer. */
export function readSurroundings(bytes: Uint8Array, computer: Computer): Surroundings {
  const saved = restoreData(bytes) as Surroundings;
  if (saved.model !== modelOf(computer)) throw new SnapshotError(`it was saved as ${saved.model}`);
  return saved;
}

/** For a computer whose addons have just started. `resetEvents` leaves only the saved events in its queue. */
export function restoreSurroundings(saved: Surroundings, computer: Computer, resetEvents: () => void): void {
  const { terminal, peripherals } = computer;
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
  resetEvents();
  peripherals.restore(saved.peripherals, shift);
  computer.redstone.restore(saved.redstone);
  terminal.restore(saved.terminal);
  computer.resize(width, height);
}
