/**
 * A recording on disk: a signature, and then frames. The first is the header, and each of the others a list of entries.
 * Frames are only ever added, so a file that was cut short is whole up to its last.
 */
import { closeSync, openSync, writeFileSync } from "node:fs";
import { messageOf, UsageError } from "../base/errors.js";
import { type Entry, Log, type Turn } from "../site/recording/log.js";
import { FrameReader, frameOf } from "./frames.js";

const SIGNATURE = Buffer.from("MOONREC1");

/** Turns that have shown nothing to anybody are written at least this often. */
const MOST_UNWRITTEN = 100;

const ENDS: readonly Turn["end"][] = ["waiting", "busy", "overdue"];

/** How a run ended, unless it was killed. */
export interface End {
  readonly type: "end";
  readonly status: number;
  readonly message?: string;
}

/** Turns are most of a recording, so a run of them is stored as their numbers alone. */
type Stored = Exclude<Entry, Turn> | End | number[];

export class RecordingWriter {
  readonly log = new Log((entry) => this.add(entry));
  private descriptor: number | undefined;
  private unwritten: Stored[] = [];
  private count = 0;
  private isDue = false;

  /** @param onFailure Told once, if the file cannot be written. The run goes on unrecorded. */
  constructor(
    private readonly file: string,
    private readonly onFailure: (message: string) => void,
  ) {}

  /** Replaces any earlier recording. It may hold secrets, so only its owner can read it. */
  begin(header: unknown): void {
    this.descriptor = openSync(this.file, "w", 0o600);
    writeFileSync(this.descriptor, Buffer.concat([SIGNATURE, frameOf(header)]));
    this.flush();
  }

  end(status: number, message?: string): void {
    this.unwritten.push({ type: "end", status, message });
    this.flush();
    if (this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private add(entry: Entry): void {
    const { unwritten } = this;
    if (entry.type !== "turn") unwritten.push(entry);
    else {
      if (!Array.isArray(unwritten.at(-1))) unwritten.push([]);
      const { time, computer, calls, fuel, end, endsAtCharge } = entry;
      (unwritten.at(-1) as number[]).push(time, computer, calls, fuel, ENDS.indexOf(end), Number(endsAtCharge));
    }
    const isUnseen = ++this.count < MOST_UNWRITTEN && (entry.type !== "turn" || entry.calls === 0);
    if (this.isDue || isUnseen) return;
    this.isDue = true;
    queueMicrotask(() => this.flush());
  }

  private flush(): void {
    const { descriptor, unwritten } = this;
    this.isDue = false;
    this.count = 0;
    this.unwritten = [];
    if (descriptor === undefined || unwritten.length === 0) return;
    try {
      writeFileSync(descriptor, frameOf(unwritten));
    } catch (error) {
      this.descriptor = undefined;
      this.onFailure(`The recording in ${this.file} stops here. ${messageOf(error)}`);
    }
  }
}

export const isRecording = (start: Uint8Array): boolean => SIGNATURE.equals(start.subarray(0, SIGNATURE.length));

export interface Recording<Header> {
  readonly header: Header;
  readonly log: Log;
  readonly end: End | undefined;
}

function addTurns(log: Log, numbers: readonly number[]): void {
  for (let at = 0; at < numbers.length; at += 6) {
    const [time, computer, calls, fuel, end, endsAtCharge] = numbers.slice(at, at + 6);
    log.add({ type: "turn", time, computer, calls, fuel, end: ENDS[end], endsAtCharge: endsAtCharge === 1 });
  }
}

export function readRecording<Header>(file: string, bytes: Buffer): Recording<Header> {
  if (!isRecording(bytes)) throw new UsageError(`${file} is not a recording. Make one with --record.`);
  const log = new Log();
  let header: Header | undefined;
  let end: End | undefined;
  try {
    for (const frame of new FrameReader().push(bytes.subarray(SIGNATURE.length))) {
      for (const stored of header ? (frame as Stored[]) : []) {
        if (Array.isArray(stored)) addTurns(log, stored);
        else if (stored.type === "end") end = stored;
        else log.add(stored);
      }
      header ??= frame as Header;
    }
  } catch (cause) {
    throw new UsageError(`${file} is damaged.`, { cause });
  }
  if (!header) throw new UsageError(`${file} was cut short before anything had run.`);
  return { header, log, end };
}
