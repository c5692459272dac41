import { type Finished, type Job, MatchRunner } from "../../node/contest/runner.js";
import { Refusal } from "../../protocol/index.js";

interface Ticket {
  readonly job: Job;
  resolve(finished: Finished): void;
  reject(refusal: Refusal): void;
}

/** Plays the server's matches one at a time, in a process of low priority. Users take turns. */
export class MatchQueue {
  /** In the order of their turns. The match that is being played is still first in its line. */
  private readonly lines = new Map<string, Ticket[]>();
  private readonly runner: MatchRunner;
  private isClosed = false;

  constructor(matchTime: number) {
    this.runner = new MatchRunner(matchTime, true);
  }

  waitingFor(user: string): number {
    return this.lines.get(user)?.length ?? 0;
  }

  play(user: string, job: Job): Promise<Finished> {
    return new Promise((resolve, reject) => {
      const wasIdle = this.lines.size === 0;
      this.lines.set(user, [...(this.lines.get(user) ?? []), { job, resolve, reject }]);
      if (wasIdle) void this.work();
    });
  }

  close(): void {
    this.isClosed = true;
    this.runner.close();
  }

  private async work(): Promise<void> {
    // A user who is put back at the end of the map comes round again in this same loop.
    for (const [user, [{ job, resolve, reject }]] of this.lines) {
      const reply = this.isClosed ? { failure: "the server is stopping" } : await this.runner.play(job);
      const rest = this.lines.get(user)?.slice(1) ?? [];
      this.lines.delete(user);
      if (rest.length > 0) this.lines.set(user, rest);
      if ("failure" in reply) reject(new Refusal("unavailable", `The match could not be played: ${reply.failure}.`));
      else resolve(reply);
    }
    this.runner.close();
  }
}
