/** Plays matches in another process, where neither their time nor their memory is the caller's. */
import { type ChildProcess, fork } from "node:child_process";
import { constants, getPriority, setPriority } from "node:os";
import type { MatchPlan, MatchResult } from "../../arena/index.js";
import { overLimit } from "../../base/settings/index.js";
import { packagePath } from "../paths.js";

export interface Job {
  readonly plan: MatchPlan;
  readonly replaySize?: number;
}

export interface Finished {
  readonly result: MatchResult;
  /** Gzipped JSON, if the job asked for it. */
  readonly replay?: Uint8Array;
}

export type Reply = Finished | { readonly failure: string };

/** Takes one job at a time. Its process starts with the first, and again after one that ended it. */
export class MatchRunner {
  private child: ChildProcess | undefined;

  constructor(
    private readonly matchTime: number,
    private readonly isBackground = false,
  ) {}

  play(job: Job): Promise<Reply> {
    this.child ??= this.spawn();
    const { child } = this;
    return new Promise((resolve) => {
      const settle = (reply: Reply): void => {
        clearTimeout(deadline);
        child.off("message", settle).off("close", stopped);
        if ("failure" in reply && this.child === child) this.close();
        resolve(reply);
      };
      const stopped = (): void => settle({ failure: "the process that played the match stopped" });
      const failure = overLimit(`the match took more than ${this.matchTime} s to play`, "matchTime");
      const deadline = setTimeout(settle, this.matchTime * 1000, { failure });
      child.on("message", settle).on("close", stopped).send(job);
    });
  }

  close(): void {
    this.child?.kill("SIGKILL");
    this.child = undefined;
  }

  private spawn(): ChildProcess {
    const child = fork(packagePath("dist/match.worker.js"), {
      serialization: "advanced",
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    // An error is always followed by "close", which is what ends the job.
    child.on("error", () => child.kill("SIGKILL"));
    child.on("close", () => {
      if (this.child === child) this.child = undefined;
    });
    if (this.isBackground && child.pid)
      setPriority(child.pid, Math.max(getPriority(), constants.priority.PRIORITY_BELOW_NORMAL));
    return child;
  }
}
