/** Plays matches between the ladder's bots, and remembers the latest. */
import { createHash, randomInt, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { parseLevel } from "../../arena/level/parse.js";
import type { Settings } from "../../base/settings/index.js";
import { outcomeOf } from "../../node/contest/round-robin.js";
import type { Job } from "../../node/contest/runner.js";
import { DEFAULT_LEVEL, stockPath } from "../../node/contest/stock.js";
import { type LadderBot, type LadderMatch, Refusal } from "../../protocol/index.js";
import type { Store, Table } from "../store/store.js";
import type { MatchQueue } from "./queue.js";
import { type Roster, withOwnerName } from "./roster.js";

const TRIAL_SECONDS = 1;
/** Mebibytes before compression. It keeps a replay well within what one session may have waiting. */
const REPLAY_SIZE = 2;

/** Replays are too large for the store, so it keeps what is needed to play a match again. */
interface MatchRecord {
  readonly summary: LadderMatch;
  readonly seed: number;
  /** It covers the bots' code and the settings, with either of which changed the match would go differently. */
  readonly fingerprint: string;
}

const fingerprintOf = ({ plan }: Job): string => {
  const limits = Object.entries(plan.limits).filter(([name]) => name.startsWith("bot"));
  return createHash("sha256")
    .update(JSON.stringify({ ...plan, limits }))
    .digest("hex");
};

export class Matches {
  private readonly records: Table<MatchRecord>;
  private readonly replays = new Map<string, Uint8Array>();

  constructor(
    store: Store,
    private readonly roster: Roster,
    private readonly queue: MatchQueue,
    private readonly settings: Settings,
  ) {
    this.records = store.table("ladder-matches");
    this.records.on("change", (id, record) => void (record ?? this.replays.delete(id)));
  }

  get latest(): LadderMatch[] {
    return this.records
      .values()
      .map(({ summary }) => summary)
      .sort((a, b) => b.playedAt - a.playedAt);
  }

  /** Refuses a bot that cannot get through its first second alone. */
  async trial(user: string, name: string, source: string): Promise<void> {
    const { plan } = this.jobFor([{ name, source }], DEFAULT_LEVEL, 1);
    const { result } = await this.queue.play(user, { plan: { ...plan, seconds: TRIAL_SECONDS } });
    const [{ error }] = result.bots;
    if (error !== null) throw new Refusal("invalid", error);
  }

  async play(user: string, bots: readonly LadderBot[], level: string): Promise<string> {
    const seed = randomInt(2 ** 31);
    const job = this.jobFor(this.withSources(bots), level, seed);
    const { result, replay } = await this.queue.play(user, job, bots);
    const sides = bots.map(withOwnerName).map(({ id, name, owner }, side) => {
      const { score, error } = result.bots[side];
      return { id, name, owner, score, error: error?.slice(0, 200) ?? null };
    });
    const summary = { id: randomUUID(), playedAt: Date.now(), level, sides, outcome: outcomeOf(result) };
    await this.roster.rate(
      bots.map(({ id }) => id),
      summary.outcome,
    );
    await this.records.update(summary.id, () => ({ summary, seed, fingerprint: fingerprintOf(job) }));
    if (replay) this.replays.set(summary.id, replay);
    await Promise.all(this.latest.slice(this.settings.ladderHistory).map(({ id }) => this.records.remove(id)));
    return summary.id;
  }

  keptReplay(id: string): Uint8Array | undefined {
    return this.replays.get(id);
  }

  /** Makes a replay that this process does not have, as after a restart, by playing the match again. */
  async playAgain(user: string, id: string): Promise<Uint8Array> {
    const record = this.records.get(id);
    if (!record) throw new Refusal("not_found", "There is no such match, or it is too old to be kept.");
    const job = this.jobFor(this.withSources(record.summary.sides), record.summary.level, record.seed);
    if (fingerprintOf(job) !== record.fingerprint) {
      throw new Refusal("not_found", "That match can no longer be shown, because its bots or rules have changed.");
    }
    const replay = (await this.queue.play(user, job, record.summary.sides)).replay as Uint8Array;
    if (this.records.get(id)) this.replays.set(id, replay);
    return replay;
  }

  private withSources(bots: readonly Pick<LadderBot, "id" | "name">[]): { name: string; source: string }[] {
    return bots.map(({ id, name }) => ({ name, source: this.roster.sourceOf(id) ?? "" }));
  }

  private jobFor(bots: readonly { name: string; source: string }[], levelName: string, seed: number): Job {
    const { settings } = this;
    const level = parseLevel(readFileSync(stockPath(levelName, ".level"), "utf8"), levelName);
    const entrants = bots.map(({ name, source }) => ({ name, file: `${name}.bot`, source: Buffer.from(source) }));
    return {
      plan: { level, entrants, seed, seconds: settings.ladderSeconds, limits: settings },
      replaySize: REPLAY_SIZE,
    };
  }
}
