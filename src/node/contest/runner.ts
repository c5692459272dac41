/** Plays matches in another process, where neither their time nor their memory is the caller's. */
import { type ChildProcess, fork } from "node:child_process";
import type { MatchResult } from "../../arena/index.js";
import { overLimit } from "../../base/settings/index.js";
import { type Answer, PendingRequests } from "../../protocol/index.js";
import { packagePath } from "../paths.js";
import { lowerPriority } from "../priority.js";
import type { PortablePlan } from "./plan.js";

export interface Job {
  readonly plan: PortablePlan;
  readonly replaySize?: number;
}

export interface Finished {
  readonly result: MatchResult;
  /** Gzipped JSON, if the job asked for it. */
  readonly replay?: Uint8Array;
}

/** Takes one job at a time. Its process starts with the first, and again after one that ended it. */
export class MatchRunner {
  private readonly pending = new PendingRequests();
  private child: ChildProcess | undefined;

  /** @param niceness How much lower its process's priority is than the caller's. */
  constructor(
    private readonly matchTime: number,
    private readonly niceness = 0,
  ) {}

  /** Rejects with the reason if the match cannot be played to its end. */
  play(job: Job): Promise<Finished> {
    this.child ??= this.spawn();
    const tooLong = overLimit(`the match took more than ${this.matchTime} s to play`, "matchTime");
    const deadline = setTimeout(() => this.close(tooLong), this.matchTime * 1000);
    const played = this.pending.ask((request) => this.child?.send({ request, job })) as Promise<Finished>;
    return played.finally(() => clearTimeout(deadline));
  }

  /** Ends its process, and with it any match. */
  close(reason = "the process that played the match stopped"): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
    this.pending.rejectAll(new Error(reason));
  }

  private spawn(): ChildProcess {
    const child = fork(packagePath("dist/match.worker.js"), {
      serialization: "advanced",
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    child.on("message", (answer: Answer) => this.pending.settle(answer));
    for (const event of ["error", "close"]) child.on(event, () => this.child === child && this.close());
    lowerPriority(child.pid, this.niceness);
    return child;
  }
}
