/** Runs local computers with nobody watching, until the first one stops, and ends the process with a status. */
import { constants } from "node:os";
import { inspect } from "node:util";
import { messageOf } from "../../base/errors.js";
import { overLimit } from "../../base/settings/index.js";
import { RealClock, type Stop } from "../../computer/index.js";
import { decodeUtf8, encodeUtf8 } from "../../lua/index.js";
import type { LocalSession } from "./local.js";
import { ownLine, warn } from "./messages.js";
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
  readonly timeout: number | undefined;
  /** Called when nothing can happen any more without input. */
  onStuck(): void;
  /** Called once nothing runs any more. It is the moment to save. */
  beforeClosing(interrupted: boolean): void;
  /** Bytes for stdout once the computer has done. */
  lastWords(): string;
  /** Text for stderr after that. */
  report?(): string;
}

export class Batch {
  /** A reader that has seen enough, such as `head`, is no failure. */
  readonly output = new Output((error) => (error.code === "EPIPE" ? this.end(0) : this.end(1, error.message)));
  private settle: (ending: Ending) => void = () => {};
  private readonly ending = new Promise<Ending>((resolve) => {
    this.settle = resolve;
  });

  constructor(private readonly session: LocalSession) {}

  /** Only the first call counts. */
  end(status: number, message?: string): void {
    this.session.scheduler.close();
    this.settle({ status, message });
  }

  /** Prints a line of Moonrack's own, in order with the computer's output. */
  tell(message: string): void {
    this.output.write(ownLine(message), true);
  }

  async run({ timeout, onStuck, beforeClosing, lastWords, report }: BatchOptions): Promise<never> {
    const { computer, scheduler, site, keeper, outside } = this.session;
    const { output } = this;
    const clock = new RealClock();
    const timedOut = `Timed out after ${timeout} s (--timeout).`;
    if (timeout !== undefined) clock.at(timeout * 1000, () => this.interrupt(TIMED_OUT, timedOut));
    // There are then computers to save, or an id to give back to the server.
    if (keeper || outside?.link) this.catchSignals();
    scheduler.onIdle(() => scheduler.isStuck && onStuck());
    computer.on("stop", (stop) => this.onStop(stop));
    computer.on("fault", (error) => this.tell(`Internal error: ${inspect(error)}`));
    outside?.connection?.on("notice", (notice) => this.tell(notice)).on("failure", (problem) => this.end(1, problem));
    for (const notice of this.session.start()) this.tell(notice);

    const { status, message, interrupted = false } = await this.ending;
    const { droppedEvents } = computer.stats;
    output.write(lastWords(), false);
    output.write(encodeUtf8(site.report() + (report?.() ?? "")), true);
    if (droppedEvents > 0) {
      output.write(
        ownLine(
          overLimit(
            `${droppedEvents} ${droppedEvents === 1 ? "event was" : "events were"} dropped from a full queue`,
            "eventQueue",
          ),
        ),
        true,
      );
    }
    if (message !== undefined) this.tell(message);
    let failure = this.close(() => beforeClosing(interrupted));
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
    process.exit(failure ?? status);
  }

  /** Ends the run in order on SIGINT and SIGTERM, which otherwise end the process on the spot. */
  private catchSignals(): void {
    for (const signal of ["SIGINT", "SIGTERM"] as const) {
      process.on(signal, () => this.interrupt(128 + constants.signals[signal]));
    }
  }

  private interrupt(status: number, message?: string): void {
    this.settle({ status, message, interrupted: true });
    this.end(status);
  }

  /** Answers with an exit status if it fails. */
  private close(save: () => void): number | undefined {
    try {
      save();
      return undefined;
    } catch (error) {
      this.tell(messageOf(error));
      return 1;
    } finally {
      this.session.close();
    }
  }

  private onStop({ reason, status = 0, message = "" }: Stop): void {
    if (reason === "crash") this.end(1, `The computer was switched off: ${decodeUtf8(message)}`);
    // An exit status is one byte, and a failure such as 256 must not wrap round to success.
    else if (reason === "shutdown") this.end(status === 0 ? 0 : status & 0xff || 1);
  }
}
