/**
 * The commands that drive a site, and the events that come out of it. They are plain data, and have the names and
 * fields of the wire protocol's, so a front end cannot tell a site in its own process from one behind a socket.
 */

import type { PeripheralSpec } from "../../apis/devices/index.js";
import type { Sound as SpeakerSound } from "../../apis/devices/speaker.js";
import type { BootSpec } from "../../apis/launch.js";
import { UsageError } from "../base/errors.js";
import type { Entry } from "../computer/fs/index.js";
import type { ComputerKind, Input, Stop } from "../computer/index.js";
import type { HostValue } from "../lua/index.js";
import type { PlayerCommands, PlayerResults } from "./player/messages.js";
import type { ComputerSpec } from "./spec.js";

type At<Fields = unknown> = { readonly computer: number } & Readonly<Fields>;

/** Paths are bytes, one to a character. */
export interface FileCommands {
  listFiles: At<{ path: string }>;
  statFile: At<{ path: string }>;
  /** Gives at most `FILE_CHUNK` bytes. */
  readFile: At<{ path: string; offset?: number }>;
  writeFile: At<{ path: string; bytes: Uint8Array; append?: boolean }>;
  makeDirectory: At<{ path: string }>;
  deleteFile: At<{ path: string }>;
  moveFile: At<{ path: string; to: string; replace?: boolean }>;
  copyFile: At<{ path: string; to: string }>;
}

export const FILE_READS = ["listFiles", "statFile", "readFile"] as const;
export const FILE_CHANGES = ["writeFile", "makeDirectory", "deleteFile", "moveFile", "copyFile"] as const;

/** The fields of each command, by type. */
export interface Commands extends FileCommands, PlayerCommands {
  /** Adds a computer for good, and switches it on. */
  create: ComputerSpec;
  /** Its disk stays. */
  remove: At;
  /** Its disk goes with it. */
  destroy: At;
  /** `boot` is for a computer that is off, and holds from then on. `status` is for the `stop` event. */
  power: At<{ action: "on" | "off" | "reboot"; boot?: BootSpec; status?: number }>;
  label: At<{ label: string }>;
  input: At<{ input: Input }>;
  /** Cells count from 1, and in a graphics mode pixels from 0. */
  touch: At<{ monitor: string; x: number; y: number }>;
  /** Has the shell run the program at a path, if it is at its prompt. */
  run: At<{ path: string }>;
  /** Queues a `file_transfer` event. Names are bytes. */
  transfer: At<{ files: readonly { readonly name: string; readonly bytes: Uint8Array }[] }>;
  /** Queues any event. Strings are bytes. */
  event: At<{ name: string; args?: readonly HostValue[] }>;
  resize: At<{ screen: "terminal" | "map"; width: number; height: number }>;
  attach: At<{ device: PeripheralSpec; name?: string }>;
  detach: At<{ name: string }>;
  /** Starts the `screen` and `sound` events, each time with whole screens. */
  watch: At;
  unwatch: At;
  measure: At;
  /** For the plugin of that name. */
  extension: At<{ name: string; data: unknown }>;
}

export interface FileResults {
  listFiles: { readonly entries: readonly FileInfo[]; readonly capacity: number; readonly free: number };
  statFile: FileInfo | null;
  readFile: { readonly bytes: Uint8Array; readonly size: number };
}

interface Results extends PlayerResults {
  create: Promise<StationInfo>;
  /** False if the computer is off, or its queue is full. */
  event: boolean;
  attach: { readonly name: string };
  run: Promise<{ readonly isStarted: boolean }>;
  measure: Usage;
  extension: unknown;
}

export type CommandType = keyof Commands;

export type SiteCommand<Type extends CommandType = CommandType> = {
  [Each in Type]: { readonly type: Each } & Commands[Each];
}[Type];

export type FileCommand = SiteCommand<keyof FileCommands>;

export type ResultOf<Type extends CommandType> = Type extends keyof FileCommands
  ? Promise<Type extends keyof FileResults ? FileResults[Type] : void>
  : Type extends keyof Results
    ? Results[Type]
    : // biome-ignore lint/suspicious/noConfusingVoidType: a handler without a return statement must be accepted
      void;

/** The fields of each event, by type. */
export interface SiteEvents {
  /** A computer is new, or has changed. */
  computer: { readonly info: StationInfo };
  gone: At;
  screen: ScreenUpdate;
  screenGone: At<{ screen: string }>;
  sound: At<{ speaker: string; sound: Sound }>;
  /** See `BootSpec.output`. */
  output: At<{ bytes: string; isError: boolean }>;
  /** `read` has started, and would like a line to be typed. */
  reading: At;
  /** The program or script of its `BootSpec` has ended. `status` is from `os.exit`. */
  finished: At<{ succeeded: boolean; status?: number }>;
  /** A program raised an error that no other program could hear of. The message is bytes. */
  failed: At<{ message: string }>;
  stop: At<Stop>;
  /** Something that the person should know, as Unicode text. `isFailure` marks an error in their own code. */
  notice: { readonly message: string; readonly isFailure?: boolean };
  /** What a program has run into, and which setting would allow it, as Unicode text. Lua is told less. */
  advice: At<{ message: string }>;
  /** The host's own code threw while it worked for this computer. Lua learns no more than that it happened. */
  fault: At<{ error: unknown }>;
  /** From the plugin of that name. */
  extension: At<{ name: string; data: unknown }>;
}

export interface DeviceInfo {
  readonly name: string;
  readonly type: string;
  /** The cable along which the computer reaches it, if it is not attached directly. */
  readonly cable?: string;
}

export interface StationInfo {
  readonly id: number;
  /** The id that its programs see, if it has joined a network that gave it another. */
  readonly networkId?: number;
  readonly kind: ComputerKind;
  readonly colour: boolean;
  /** Unicode text that a script may have chosen, or "". */
  readonly label: string;
  readonly on: boolean;
  readonly devices: readonly DeviceInfo[];
}

/** The most bytes of a file that one message carries. */
export const FILE_CHUNK = 1024 * 1024;

export type FailureCode = "invalid" | "not_found" | "forbidden" | "limit" | "file" | "unavailable" | "internal";

/** A command or request that was refused. The message is for people. */
export class Refusal extends Error {
  override readonly name = "Refusal";

  constructor(
    readonly code: FailureCode,
    message: string,
  ) {
    super(message);
  }
}

/** Only the message of a `Refusal` reaches a server's user, so this turns a `UsageError` into one. */
export function refusing<Result>(code: FailureCode, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw error instanceof UsageError ? new Refusal(code, error.message) : error;
  }
}

/** Row number from 0, a byte of text for each cell, and a byte of colour: background high, foreground low. */
export type Row = readonly [y: number, text: Uint8Array, colours: Uint8Array];

/** Row number from 0, and an index into the palette for each pixel in that row of cells: 9 lines of 6 for each cell. */
export type PixelRow = readonly [y: number, pixels: Uint8Array];

export interface ScreenUpdate {
  readonly computer: number;
  /** `terminal`, `map`, or `monitor:` and a monitor's name. */
  readonly screen: string;
  readonly width: number;
  readonly height: number;
  /** It counts from 0, and may lie off the screen. */
  readonly cursor: { readonly x: number; readonly y: number; readonly blink: boolean; readonly colour: number };
  /** 16 colours as 0xRRGGBB, or 256 in graphics mode 2. It is present in the first update, and when it has changed. */
  readonly palette?: readonly number[];
  /** Those that changed. The first update, and the first after a change of size, has them all. */
  readonly rows: readonly Row[];
  /** Present while pixels are shown in place of the text. The first of a run of such updates has every row. */
  readonly graphics?: { readonly mode: 1 | 2; readonly rows: readonly PixelRow[] };
}

export type Sound = SpeakerSound<Uint8Array>;

/** The totals are since the computer's worker took it on. */
export interface Usage {
  readonly cpuMs: number;
  /** On a server: what it had of one core in the last second. */
  readonly cpuPercent?: number;
  readonly memoryBytes: number;
  readonly droppedEvents: number;
  /** Present while the computer is on but stored in the world, where it holds no memory. */
  readonly asleep?: true;
  /** Present while time stands still in its site. */
  readonly paused?: true;
}

export interface FileInfo extends Omit<Entry, "locked" | "isLink"> {
  /** Bytes, one to a character. */
  readonly name: string;
  readonly readOnly: boolean;
  /** What `fs.getDrive` would answer. */
  readonly drive: string;
}
