/** Runs a local site with nobody watching, and ends the process with a status. */

import { constants } from "node:os";
import { inspect } from "node:util";
import pDefer from "p-defer";
import { encodeUtf8 } from "../../../base/bytes.js";
import { RealClock } from "../../../base/clock.js";
import { messageOf } from "../../../base/errors.js";
import { overLimit } from "../../../base/settings/index.js";
import { screenText, type Terminal } from "../../../computer/terminal/index.js";
import type { SiteEvents, Station } from "../../../site/index.js";
import { describeAdvice, describeFailure, reportOn } from "../../../site/report.js";
import { ownLine, warn } from "../messages.js";
import { MarkedLines } from "./marked-lines.js";
import type { LocalSession } from "./open.js";
import { Output } from "./output.js";

const TIMED_OUT = 124;

/** After a timeout or a signal, how long whoever reads the output has to take what is left of it. */
const LAST_CHANCE_MS = 1000;

interface Ending {
  readonly status: number;
  readonly message?: string;
  /** Whether a timeout or a signal ended it. */
  readonly interrupted?: boolean;
}

interface BatchOptions {
  readonly timeout?: number;
  /** False if only `end` ends it. */
  readonly endsByItself?: boolean;
  /** Called when nothing can happen any more without input. */
  onStuck?(): void;
  /** Called once nothing runs any more, while the screens are as programs left them. */
  takePicture?(): void;
  /** Called after that. It is the moment to save. */
  beforeClosing?(interrupted: boolean): void;
  /** Text for stderr once the computers have done. */
  report?(): string;
}

/** A replay has nothing to save or close. */
type Session = Pick<LocalSession, "site" | "first" | "presentation"> & Partial<LocalSession>;

/** What a computer's own screen shows, or one of its monitors. */
export function screenOf({ computer, monitors }: Station, monitor: string | undefined): Terminal | undefined {
  return (monitor === undefined ? computer : monitors.find(({ name }) => name === monitor)?.monitor)?.terminal.shown;
}

const titledScreen = ({ computer }: Station): string =>
  `Computer ${computer.id}\n${screenText(computer.terminal.shown)}\n`;

export class Batch {
  /** Present while whoever reads the output is behind. */
  room: Promise<void> | undefined;
  /** Whether the first computer has printed part of a line. */
  private lineIsOpen = false;
  /** A reader that has seen enough, such as `head`, is no failure. */
  private readonly output = new Output((error) => (error.code === "EPIPE" ? this.end(0) : this.end(1, error.message)));
  /** For stdout and for stderr, by the computer's id. */
  private readonly marked = [new Map<number, MarkedLines>(), new Map<number, MarkedLines>()];
  private hasFailure = false;
  private readonly ending = pDefer<Ending>();

  constructor(private readonly session: Session) {}

  /** Only the first call counts. */
  end(status: number, message?: string): void {
    this.session.site.scheduler.close();
    this.ending.resolve({ status, message });
  }

  /** Prints a line of Moonrack's own, in order with the computers' output. */
  tell(message: string): void {
    this.output.write(ownLine(message), true);
  }

  async run(options: BatchOptions): Promise<never> {
    const { timeout, beforeClosing, report } = options;
    const { site, storage, outside } = this.session;
    const { output } = this;
    const clock = new RealClock();
    const timedOut = `Timed out after ${timeout} s (--timeout).`;
    if (timeout !== undefined) {
      // A loop that resumes a run after each timeout must not miss a failure.
      clock.at(timeout * 1000, () => this.interrupt(this.hasFailure ? 1 : TIMED_OUT, timedOut));
    }
    // There are then computers to save, or an id to give back to the server.
    if (storage?.file !== undefined || outside?.link) this.catchSignals();
    this.listen(options);
    site.start();

    const { status, message, interrupted = false } = await this.ending.promise;
    this.session.recorder?.end(status, message);
    for (const [stream, byId] of this.marked.entries()) {
      for (const lines of byId.values()) this.writeLines(lines.end(), stream === 1);
    }
    output.write(this.lastWords(), false);
    output.write(encodeUtf8(reportOn(site) + (report?.() ?? "")), true);
    const dropped = site.stations.reduce((sum, { computer }) => sum + computer.stats.droppedEvents, 0);
    const droppedText = `${dropped} ${dropped === 1 ? "event was" : "events were"} dropped from a full queue`;
    if (dropped > 0) this.tell(overLimit(droppedText, "eventQueue"));
    if (message !== undefined) this.tell(message);
    let failure = this.close(
      () => options.takePicture?.(),
      () => beforeClosing?.(interrupted),
    );
    if (interrupted || timeout !== undefined) {
      const deadline = interrupted ? clock.now() : Math.max(clock.now(), (timeout ?? 0) * 1000);
      clock.at(deadline + LAST_CHANCE_MS, () => {
        warn(`${timeout === undefined ? "" : `${timedOut} `}Some output was never read.`);
        process.exit(failure ?? (interrupted ? status : TIMED_OUT));
      });
    }
    await outside?.leave().catch((error) => {
      this.tell(messageOf(error));
      failure ??= status || 1;
    });
    await output.end();
    // Stdin or a socket may still be open, and would keep the process alive.
    process.exit(failure ?? (status || Number(this.hasFailure)));
  }

  private listen({ onStuck, endsByItself = true }: BatchOptions): void {
    const { site, first, presentation, outside } = this.session;
    // A project's other computers carry on once the first is off, unless that gave an exit status.
    const outlivesFirst = presentation.kind === "project";
    site.scheduler.onIdle(() => site.scheduler.isStuck && onStuck?.());
    site.on("output", (event) => (event.isError || !presentation.screen) && this.print(event));
    site.on("notice", ({ message }) => this.tell(message));
    site.on("advice", (advice) => this.tell(describeAdvice(advice)));
    site.on("fault", ({ error }) => this.tell(`Internal error: ${inspect(error)}`));
    site.on("failed", (failure) => {
      this.hasFailure = true;
      this.tell(describeFailure(site, failure));
    });
    site.on("stop", ({ computer, reason, status }) => {
      const endsRun = endsByItself && computer === first.computer.id && (!outlivesFirst || status !== undefined);
      // An exit status is one byte, and a failure such as 256 must not wrap round to success.
      if (endsRun && (reason === "shutdown" || reason === "crash")) this.end(status ? status & 0xff || 1 : 0);
    });
    outside?.connection?.on("failure", (problem) => this.end(1, problem));
  }

  /** Bytes for stdout once the computers have done. */
  private lastWords(): string {
    const { site, first, presentation } = this.session;
    const { kind, screen, monitor } = presentation;
    if (kind === "interface") return encodeUtf8(site.stations.map(titledScreen).join(""));
    if (kind === "headless") return this.lineIsOpen ? "\n" : "";
    const shown = screen && screenOf(first, monitor);
    return shown ? encodeUtf8(`${screenText(shown)}\n`) : "";
  }

  private print({ computer, bytes, isError }: SiteEvents["output"]): void {
    if (computer === this.session.first.computer.id) {
      if (bytes !== "" && !isError) this.lineIsOpen = !bytes.endsWith("\n");
      this.write(bytes, isError);
      return;
    }
    const byId = this.marked[Number(isError)];
    const lines = byId.get(computer) ?? new MarkedLines(computer);
    byId.set(computer, lines);
    this.writeLines(lines.push(bytes), isError);
  }

  private writeLines(lines: string, isError: boolean): void {
    const breaks = lines !== "" && !isError && this.lineIsOpen;
    if (breaks) this.lineIsOpen = false;
    this.write(breaks ? `\n${lines}` : lines, isError);
  }

  /** The computers wait while their reader is behind. */
  private write(bytes: string, isError: boolean): void {
    const room = this.output.write(bytes, isError);
    if (!room) return;
    room.then(this.session.site.scheduler.freeze());
    this.room = room.then(() => {
      this.room = undefined;
    });
  }

  /** Ends the run in order on SIGINT and SIGTERM, which otherwise end the process on the spot. */
  private catchSignals(): void {
    for (const signal of ["SIGINT", "SIGTERM"] as const) {
      process.on(signal, () => this.interrupt(128 + constants.signals[signal]));
    }
  }

  private interrupt(status: number, message?: string): void {
    this.ending.resolve({ status, message, interrupted: true });
    this.end(status);
  }

  /** Answers with an exit status if it fails. */
  private close(...saves: (() => void)[]): number | undefined {
    let failure: number | undefined;
    for (const step of [...saves, () => this.session.close?.()]) {
      try {
        step();
      } catch (error) {
        this.tell(messageOf(error));
        failure = 1;
      }
    }
    return failure;
  }
}
