/**
 * All that the interface knows about its computers, which may be in this process or on a server.
 *
 * Screens say when they change. Everything else is read again several times a second, so reading must be cheap.
 * An optional method that is missing is not offered to the user. An error that one throws is shown as a message.
 */
import type { Input } from "../../computer/index.js";
import type { Terminal } from "../../computer/terminal/index.js";
import type { Point, Size } from "./raw/index.js";

export type NewKind = "computer" | "turtle" | "pocket";

export interface Backend {
  /** Where the computers are: a world, a folder or a server. */
  readonly title: string;
  computers(): readonly ComputerHandle[];
  /** Makes a computer, switches it on and gives its id. */
  add?(kind: NewKind): number | Promise<number>;
}

export interface ComputerHandle {
  readonly id: number;
  readonly kind: string;
  /** Unicode text, chosen by a script. */
  readonly label: string | undefined;
  readonly isOn: boolean;
  readonly terminal: Terminal;
  /** The size of its screen where there is room for it. */
  readonly usualSize: Size;
  /** The most characters that it takes from one paste. */
  readonly pasteLength: number;
  /** Read once a second, and only for the computer that has the focus. */
  readonly usage: Usage;
  /** If its disk is only in memory, how many files and folders are at the top of it. */
  readonly temporaryFiles?: number;
  /** A monitor that several computers share is shown with the first. */
  readonly monitors: readonly MonitorHandle[];
  readonly map?: MapHandle;

  send(input: Input): void;
  turnOn(): void;
  shutdown(): void;
  reboot(): void;
  resize?(size: Size): void;
  /** Attaches a monitor and gives its name. */
  addMonitor?(): string | Promise<string>;
  /** Switches it off and takes it out of the list. The user is told that a lasting disk is kept. */
  remove?(): void | Promise<void>;
}

export interface Usage {
  /** All the processor time it has had. */
  readonly cpuMs: number;
  readonly memoryBytes: number;
  readonly memoryLimitBytes: number;
  readonly droppedEvents: number;
}

export interface MonitorHandle {
  /** The side or network name by which its computer knows it. */
  readonly name: string;
  readonly terminal: Terminal;
  /** Counts from 1, as Lua does. */
  touch(point: Point): void;
  remove?(): void | Promise<void>;
}

/** A turtle's surroundings, drawn on a screen of whatever size the interface has room for. */
export interface MapHandle {
  readonly terminal: Terminal;
  resize?(size: Size): void;
}
