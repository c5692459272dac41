import { messageOf } from "../../base/errors.js";
import { type Finished, type Job, MatchRunner } from "../../node/contest/runner.js";
import { type LadderBot, Refusal } from "../../protocol/index.js";

/** How long a match is played alone. Most have ended by then, and one that has not goes on beside the next. */
const ALONE_MS = 1000;

/** Matches that are played at once, each in a process: in all, and those that one user has a part in. */
const MOST_AT_ONCE = 6;
const MOST_FOR_ONE_USER = 2;

/** Below the workers', so that several slow matches together still leave the computers most of a core. */
const NICENESS = 14;

const STOPPING = "the server is stopping";

interface Ticket {
  readonly user: string;
  /** The user who asked, and the owners of its bots. A slow bot is slow whoever asks for its match. */
  readonly parties: readonly (string | null)[];
  readonly job: Job;
  resolve(finished: Finished): void;
  reject(error: unknown): void;
}

/** Plays the server's matches. Users take turns, and a slow match does not keep the next from starting. */
export class MatchQueue {
  /** By user, in the order of their turns. */
  private readonly waiting = new Map<string, Ticket[]>();
  private readonly playing = new Map<Ticket, MatchRunner>();
  private alone: Ticket | undefined;
  private isClosed = false;

  constructor(private readonly matchTime: number) {}

  /** How many matches a user has asked for that have not ended. */
  waitingFor(user: string): number {
    const playing = [...this.playing.keys()].filter((ticket) => ticket.user === user);
    return playing.length + (this.waiting.get(user)?.length ?? 0);
  }

  play(user: string, job: Job, bots: readonly Pick<LadderBot, "owner">[] = []): Promise<Finished> {
    return new Promise<Finished>((resolve, reject) => {
      if (this.isClosed) throw new Error(STOPPING);
      const ticket = { user, parties: [user, ...bots.map(({ owner }) => owner)], job, resolve, reject };
      this.waiting.set(user, [...(this.waiting.get(user) ?? []), ticket]);
      this.startNext();
    }).catch((error) => {
      throw new Refusal("unavailable", `The match could not be played: ${messageOf(error)}.`);
    });
  }

  close(): void {
    this.isClosed = true;
    for (const { reject } of [...this.waiting.values()].flat()) reject(new Error(STOPPING));
    this.waiting.clear();
    for (const runner of this.playing.values()) runner.close(STOPPING);
  }

  /** @param free A runner whose match has ended. It plays the next one, or is closed. */
  private startNext(free?: MatchRunner): void {
    const ticket = this.alone || this.playing.size >= MOST_AT_ONCE ? undefined : this.takeNext();
    if (!ticket) return void free?.close();
    const runner = free ?? new MatchRunner(this.matchTime, NICENESS);
    const timer = setTimeout(() => {
      this.alone = undefined;
      this.startNext();
    }, ALONE_MS);
    this.alone = ticket;
    this.playing.set(ticket, runner);
    void runner
      .play(ticket.job)
      .finally(() => {
        clearTimeout(timer);
        if (this.alone === ticket) this.alone = undefined;
        this.playing.delete(ticket);
        this.startNext(runner);
      })
      .then(ticket.resolve, ticket.reject);
  }

  private takeNext(): Ticket | undefined {
    const playing = [...this.playing.keys()];
    const hasRoom = (party: string | null): boolean =>
      party === null || playing.filter(({ parties }) => parties.includes(party)).length < MOST_FOR_ONE_USER;
    const next = [...this.waiting.values()].flat().find(({ parties }) => parties.every(hasRoom));
    if (!next) return undefined;
    const rest = this.waiting.get(next.user)?.filter((ticket) => ticket !== next) ?? [];
    this.waiting.delete(next.user);
    if (rest.length > 0) this.waiting.set(next.user, rest);
    return next;
  }
}
