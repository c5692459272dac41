/** Plays matches between the ladder's bots, and keeps the latest with their replays. */
import { randomInt, randomUUID } from "node:crypto";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import { HIDDEN_ERROR, type Replay, replayFor } from "../../arena/index.js";
import type { Settings } from "../../base/settings/index.js";
import { outcomeOf, scoresOf } from "../../node/contest/round-robin.js";
import type { Job } from "../../node/contest/runner.js";
import { DEFAULT_LEVEL, stockFolder } from "../../node/contest/stock.js";
import { type LadderBot, type LadderMatch, type LadderSource, Refusal } from "../../protocol/index.js";
import type { User } from "../store/accounts.js";
import type { Store, Table } from "../store/store.js";
import { type Levels, readLevel } from "./levels.js";
import type { MatchQueue } from "./queue.js";
import { Replays } from "./replays.js";
import { type Roster, withOwnerName } from "./roster.js";

const TRIAL_SECONDS = 1;
/** Mebibytes before compression. It keeps a replay well within what one session may have waiting. */
const REPLAY_SIZE = 2;
/** A replay is stored before its match. One that has had none for this long was left by a server that stopped. */
const ORPHAN_MS = 3_600_000;

const PLAYED_AGAIN =
  "No replay of this match was kept. This is the same seed played again, with the bots as they are now.";

interface MatchRecord {
  readonly summary: LadderMatch;
  readonly seed: number;
  /** The first release kept no replays. */
  readonly replay?: {
    readonly pieces: number;
    /** For each side, the id of the user whose code played. */
    readonly authors: readonly (string | null)[];
  };
}

/** A bot or a level. */
type Named = LadderSource & { readonly name: string };

export class Matches {
  private readonly records: Table<MatchRecord>;
  private readonly replays: Replays;

  constructor(
    store: Store,
    private readonly roster: Roster,
    private readonly levels: Levels,
    private readonly queue: MatchQueue,
    private readonly settings: Settings,
  ) {
    this.records = store.table("ladder-matches");
    this.replays = new Replays(store);
  }

  /** Newest first. */
  latestFor(user: User): LadderMatch[] {
    return this.latest.map((record) => {
      const { summary, replay } = record;
      const authors = this.authorsOf(record);
      const sides = summary.sides.map((side, index) =>
        side.error === null || authors[index] === user.id ? side : { ...side, error: HIDDEN_ERROR },
      );
      return { ...summary, sides, canBeWatched: replay !== undefined || sides.every(({ id }) => this.roster.find(id)) };
    });
  }

  /** Refuses a bot that cannot get through its first second alone. */
  async tryBot(user: string, bot: Named): Promise<void> {
    const { plan } = this.jobFor([bot], this.levels.get(DEFAULT_LEVEL), 1);
    const { result } = await this.queue.play(user, { plan: { ...plan, seconds: TRIAL_SECONDS } });
    const [{ error }] = result.bots;
    if (error !== null) throw new Refusal("invalid", error);
  }

  /** Refuses a level whose generator is missing, or fails within a second. */
  async tryLevel(user: string, level: Named): Promise<void> {
    const job = this.jobFor([{ name: "idle", source: "function onTick() end" }], level, 1);
    const { replay } = await this.queue.play(user, { ...job, plan: { ...job.plan, seconds: TRIAL_SECONDS } });
    const fault = (await unpack(replay as Uint8Array)).log.find(
      ({ bot, kind }) => kind === "error" && bot === undefined,
    );
    if (fault) throw new Refusal("invalid", fault.text);
  }

  async play(user: string, bots: readonly LadderBot[], level: string): Promise<string> {
    const seed = randomInt(2 ** 31);
    const { result, replay } = await this.queue.play(
      user,
      this.jobFor(this.withSources(bots), this.levels.get(level), seed),
      bots,
    );
    const scores = scoresOf(result);
    const sides = bots.map(withOwnerName).map(({ id, name, owner }, side) => {
      return { id, name, owner, score: scores[side], error: result.bots[side].error?.slice(0, 200) ?? null };
    });
    const summary = {
      id: randomUUID(),
      playedAt: Date.now(),
      level,
      game: result.game,
      sides,
      outcome: outcomeOf(result),
    };
    const pieces = await this.replays.put(summary.id, replay as Uint8Array);
    await this.roster.rate(
      bots.map(({ id }) => id),
      summary.outcome,
    );
    await this.records.update(summary.id, () => ({
      summary,
      seed,
      replay: { pieces, authors: bots.map(({ owner }) => owner) },
    }));
    await this.forgetOldest();
    return summary.id;
  }

  hasReplay(id: string): boolean {
    return this.recordOf(id).replay !== undefined;
  }

  /** Gzipped, with the logs and drawings of the user's own bots alone. */
  async replayFor(user: User, id: string): Promise<Uint8Array> {
    if (!this.hasReplay(id)) await this.playAgain(user.id, this.recordOf(id));
    const record = this.recordOf(id);
    const stored = this.replays.get(id, record.replay?.pieces ?? 0);
    if (!stored) throw new Refusal("unavailable", "The replay has not reached this machine yet. Try again.");
    const authors = this.authorsOf(record);
    // The level's scripts are an admin's.
    const isAuthorOf = (bot = authors.length): boolean =>
      bot < authors.length ? authors[bot] === user.id : user.admin;
    return pack(replayFor(await unpack(stored), isAuthorOf));
  }

  private get latest(): MatchRecord[] {
    return this.records.values().sort((a, b) => b.summary.playedAt - a.summary.playedAt);
  }

  private recordOf(id: string): MatchRecord {
    const record = this.records.get(id);
    if (record) return record;
    throw new Refusal("not_found", "There is no such match, or it is too old to be kept.");
  }

  private authorsOf({ summary, replay }: MatchRecord): readonly (string | null)[] {
    return replay?.authors ?? summary.sides.map(({ id }) => this.roster.find(id)?.owner ?? null);
  }

  private async playAgain(user: string, { summary, seed }: MatchRecord): Promise<void> {
    const bots = summary.sides.map(({ id }) => this.roster.get(id));
    const job = this.jobFor(this.withSources(bots), this.levels.get(summary.level), seed);
    const replay = await unpack((await this.queue.play(user, job, bots)).replay as Uint8Array);
    const log = [{ time: 0, kind: "news", text: PLAYED_AGAIN } as const, ...replay.log];
    const pieces = await this.replays.put(summary.id, await pack({ ...replay, log }));
    const authors = bots.map(({ owner }) => owner);
    await this.records.update(summary.id, (record) => record && { ...record, replay: { pieces, authors } });
  }

  private async forgetOldest(): Promise<void> {
    const oldest = this.latest.slice(this.settings.ladderHistory).map(({ summary }) => summary.id);
    await Promise.all(oldest.map((id) => this.records.remove(id)));
    await this.replays.remove(
      (id, storedAt) => oldest.includes(id) || (!this.records.get(id) && storedAt < Date.now() - ORPHAN_MS),
    );
  }

  private withSources(bots: readonly LadderBot[]): Named[] {
    return bots.map(({ id, name }) => ({ name, ...this.roster.sourceOf(id) }));
  }

  private jobFor(bots: readonly Named[], level: Named, seed: number): Job {
    const { settings } = this;
    const entrants = bots.map(({ name, source, files }) => ({
      name,
      file: `${name}.bot`,
      source: Buffer.from(source),
      place: files,
    }));
    return {
      plan: {
        level: readLevel(level.name, level.source),
        places: [level.files ?? {}, stockFolder()],
        entrants,
        seed,
        seconds: settings.ladderSeconds,
        limits: settings,
        isFair: true,
      },
      replaySize: REPLAY_SIZE,
    };
  }
}

const unpack = async (bytes: Uint8Array): Promise<Replay> => JSON.parse((await promisify(gunzip)(bytes)).toString());

const pack = (replay: Replay): Promise<Uint8Array> => promisify(gzip)(JSON.stringify(replay));
