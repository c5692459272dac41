/** The limits of a computer and of what is attached to it. `docs/reference/settings.md` says what each one means. */

import { setting } from "./define.js";
import { DEFAULT_MACHINE_LIMITS as MACHINE } from "./machine.js";

const KIB = 1024;
const MIB = 1024 * KIB;

/** The most columns or rows of any screen. It bounds the work of one `clear` or `scroll`. */
export const MAX_TERMINAL_SIDE = 1000;

const cells = (count: number) => setting.whole(count, 1, MAX_TERMINAL_SIDE);

export const LIMITS = {
  memory: setting.number(MACHINE.memory, 1, 65_536),
  callDepth: setting.whole(MACHINE.callDepth, 100, 1_000_000),
  resumeDepth: setting.whole(MACHINE.resumeDepth, 10, 100_000),
  syntaxDepth: setting.whole(MACHINE.syntaxDepth, 50, 1000),
  copyDepth: setting.whole(MACHINE.copyDepth, 1),
  compileTime: setting.number(MACHINE.compileTime, 0.1, 3600),
  regexSize: setting.whole(MACHINE.regexSize, 1, 100_000),
  readOnlyLength: setting.whole(MACHINE.readOnlyLength, 1),

  evaluationFuel: setting.whole(1_000_000, 100),
  debugHistory: setting.number(256, 1),

  yieldLimit: setting.number(7),
  yieldGrace: setting.number(1.5),
  eventQueue: setting.whole(4096, 16),
  timerStep: setting.number(0.05, 0.001, 1),
  labelLength: setting.whole(32, 1, 1024),
  pasteLength: setting.whole(512, 1, MIB),
  inputLineLength: setting.whole(MIB, 1),
  dateFormatLength: setting.whole(4096, 1),

  computerWidth: cells(51),
  computerHeight: cells(19),
  turtleWidth: cells(39),
  turtleHeight: cells(13),
  pocketWidth: cells(26),
  pocketHeight: cells(20),

  diskSpace: setting.whole(256 * MIB),
  floppySpace: setting.whole(125_000),
  minimumFileSize: setting.whole(500, 1),
  openFiles: setting.whole(128, 1),
  pathSegment: setting.whole(255, 32, 4096),
  pathLength: setting.whole(1024, 256, 32_768),
  mounts: setting.whole(64),

  modemOpenChannels: setting.whole(128, 1, 65_536),
  modemMessageSize: setting.whole(MIB, 1),
  modemRange: setting.number(64),

  httpEnabled: setting.boolean(true),
  httpAllow: setting.list(),
  httpDeny: setting.list(),
  httpRequests: setting.whole(16, 1),
  httpQueue: setting.whole(512),
  httpHeaders: setting.whole(64 * KIB, KIB, MIB),
  httpWebsockets: setting.whole(4),
  httpRedirects: setting.whole(16),
  httpTimeout: setting.number(30, 0.001, 86_400),
  httpDownload: setting.whole(16 * MIB),
  httpUpload: setting.whole(4 * MIB),
  httpWebsocketMessage: setting.whole(128 * KIB, 1),

  turtleFuel: setting.whole(20_000),
  advancedTurtleFuel: setting.whole(100_000),
  printerWidth: cells(25),
  printerHeight: cells(21),
  speakerNotes: setting.whole(8, 1),
  speakerSamples: setting.whole(128 * KIB, 1),
};
