/** The limits of a computer and of what is attached to it. */

import { setting } from "./define.js";
import { DEFAULT_MACHINE_LIMITS as MACHINE } from "./machine.js";

const KIB = 1024;
const MIB = 1024 * KIB;

/** The most columns or rows of any screen. It bounds the work of one `clear` or `scroll`. */
export const MAX_TERMINAL_SIDE = 1000;

const cells = (count: number) => setting.whole(count, 1, MAX_TERMINAL_SIDE);

export const LIMITS = {
  /** MiB for each computer, with its queued events, timers and open files. 256 under `moonrack run`. */
  memory: setting.number(MACHINE.memory, 1, 65_536),
  /** Calls in progress on one coroutine, native ones too. A chain of coroutines may hold twice this. */
  callDepth: setting.whole(MACHINE.callDepth, 100, 1_000_000),
  /** Coroutines resuming one another. */
  resumeDepth: setting.whole(MACHINE.resumeDepth, 10, 100_000),
  /** Nested blocks and expressions in source. */
  syntaxDepth: setting.whole(MACHINE.syntaxDepth, 50, 1000),
  /** Nested tables in an event or a message. */
  copyDepth: setting.whole(MACHINE.copyDepth, 1),
  /** Seconds that one chunk may take to compile. */
  compileTime: setting.number(MACHINE.compileTime, 0.1, 3600),
  /** Bytes in one of Luan's regular expressions, and its parts once every repeat is written out. */
  regexSize: setting.whole(MACHINE.regexSize, 1, 100_000),
  /** Items in a list that `setreadonly` locks. */
  readOnlyLength: setting.whole(MACHINE.readOnlyLength, 1),

  /** Fuel for one expression or statement in the debugger. */
  evaluationFuel: setting.whole(1_000_000, 100),
  /** MiB that the debugger keeps for going back. Past that it keeps fewer snapshots, then forgets the oldest steps. */
  debugHistory: setting.number(256, 1),

  /** Seconds that a program may run without yielding, or 0 for no limit, as under `moonrack run`. */
  yieldLimit: setting.number(7),
  /** Seconds past `yieldLimit` before a computer that still has not yielded is switched off. */
  yieldGrace: setting.number(1.5),
  /** Events of one name waiting for one computer. */
  eventQueue: setting.whole(4096, 16),
  /** Seconds in a tick. Timers are rounded to ticks and last at least one; `os.clock` counts in them. */
  timerStep: setting.number(0.05, 0.001, 1),
  /** Characters in a label. The rest are cut off. */
  labelLength: setting.whole(32, 1, 1024),
  /** Characters in a paste. The rest are cut off. */
  pasteLength: setting.whole(512, 1, MIB),
  /** One line of stdin under `moonrack run`. */
  inputLineLength: setting.whole(MIB, 1),
  /** A format for `os.date`. */
  dateFormatLength: setting.whole(4096, 1),

  /** Columns of a computer. */
  computerWidth: cells(51),
  /** Rows of a computer. */
  computerHeight: cells(19),
  /** Columns of a turtle. */
  turtleWidth: cells(39),
  /** Rows of a turtle. */
  turtleHeight: cells(13),
  /** Columns of a pocket computer. */
  pocketWidth: cells(26),
  /** Rows of a pocket computer. */
  pocketHeight: cells(20),

  /** A computer's disk. 1,000,000 on a server, as in the game. */
  diskSpace: setting.whole(256 * MIB),
  /** A floppy disk. */
  floppySpace: setting.whole(125_000),
  /** The least space that a file or folder takes. */
  minimumFileSize: setting.whole(500, 1),
  /** Files that one computer has open. */
  openFiles: setting.whole(128, 1),
  /** Characters in the name of a file or folder. The rest are cut off. */
  pathSegment: setting.whole(255, 32, 4096),
  /** Characters in a whole path. */
  pathLength: setting.whole(1024, 256, 32_768),
  /** Mounts on one computer, beyond which `mounter` refuses. */
  mounts: setting.whole(64),

  /** Channels that one modem has open. */
  modemOpenChannels: setting.whole(128, 1, 65_536),
  /** One modem message. */
  modemMessageSize: setting.whole(MIB, 1),
  /** Blocks that a wireless modem reaches. Ender modems have no limit. */
  modemRange: setting.number(64),

  /** False refuses every request. */
  httpEnabled: setting.boolean(true),
  /** Private hosts and ranges that may be reached. */
  httpAllow: setting.list(),
  /** Hosts and ranges that may not be reached. */
  httpDeny: setting.list(),
  /** Requests that one computer has in progress. */
  httpRequests: setting.whole(16, 1),
  /** Requests that wait beyond `httpRequests`. */
  httpQueue: setting.whole(512),
  /** The URL and headers of a request, or the headers of a response. */
  httpHeaders: setting.whole(64 * KIB, KIB, MIB),
  /** WebSockets that one computer has open. */
  httpWebsockets: setting.whole(4),
  /** Redirects that one request follows. */
  httpRedirects: setting.whole(16),
  /** Seconds before a request fails. */
  httpTimeout: setting.number(30, 0.001, 86_400),
  /** The body of a response. */
  httpDownload: setting.whole(16 * MIB),
  /** The body of a request. */
  httpUpload: setting.whole(4 * MIB),
  /** One WebSocket message. */
  httpWebsocketMessage: setting.whole(128 * KIB, 1),

  /** Fuel that a basic turtle holds. */
  turtleFuel: setting.whole(20_000),
  /** Fuel that an advanced turtle holds. */
  advancedTurtleFuel: setting.whole(100_000),
  /** Columns of a printed page. */
  printerWidth: cells(25),
  /** Rows of a printed page. */
  printerHeight: cells(21),
  /** Notes that a speaker plays in one tick. */
  speakerNotes: setting.whole(8, 1),
  /** Samples in one buffer of audio. */
  speakerSamples: setting.whole(128 * KIB, 1),
};
