/** The bots on the ladder, and their ratings. */
import { readFileSync } from "node:fs";
import { stockNames, stockPath } from "../../node/contest/stock.js";
import { type LadderBot, type LadderSource, limitRefusal, Refusal } from "../../protocol/index.js";
import { portableMath } from "../../sandbox/index.js";
import type { User } from "../store/accounts.js";
import type { Store, Table } from "../store/store.js";
import { userNameOf } from "../store/user-id.js";

const NEWCOMER = { rating: 1000, won: 0, drawn: 0, lost: 0 };
/** Elo's K: the most that one match can move a rating. */
const STAKE = 32;

/** Here a bot's `owner` is a user's id. This gives it as clients are told of it. */
export const withOwnerName = (bot: LadderBot): LadderBot => ({ ...bot, owner: bot.owner && userNameOf(bot.owner) });

export class Roster {
  private readonly bots: Table<LadderBot>;
  /** Apart from the ratings, which change far more often. A bot of one file is stored as its text. */
  private readonly sources: Table<string | LadderSource>;

  constructor(store: Store) {
    this.bots = store.table("ladder-bots");
    this.sources = store.table("ladder-sources");
  }

  /** Best first. */
  get ranking(): LadderBot[] {
    return this.bots.values().sort((a, b) => b.rating - a.rating || (a.id < b.id ? -1 : 1));
  }

  /** The stock bots give the first user someone to play against. */
  async enrolStock(): Promise<void> {
    for (const name of stockNames(".bot")) {
      const source = readFileSync(stockPath(name, ".bot"), "utf8");
      await this.enrol({ id: `stock/${name}`, name, owner: null }, { source });
    }
  }

  find(id: string): LadderBot | undefined {
    return this.bots.get(id);
  }

  get(id: string): LadderBot {
    const bot = this.bots.get(id);
    if (bot) return bot;
    throw new Refusal("not_found", "There is no such bot on the ladder.");
  }

  getOwn(id: string, user: User): LadderBot {
    if (this.get(id).owner !== user.id) throw new Refusal("forbidden", "That bot is not yours.");
    return this.get(id);
  }

  sourceOf(id: string): LadderSource {
    const stored = this.sources.get(id) ?? "";
    return typeof stored === "string" ? { source: stored } : stored;
  }

  checkRoom(owner: string, name: string, userBots: number): void {
    const others = this.bots.values().filter((bot) => bot.owner === owner && bot.name !== name);
    if (others.length >= userBots) throw limitRefusal(`You may have ${userBots} bots`, "userBots");
  }

  /** A bot that is there already keeps its rating, unless it was left by a removed user of the same name. */
  async enrol(bot: Pick<LadderBot, "id" | "name" | "owner">, { source, files = {} }: LadderSource): Promise<void> {
    if (this.bots.get(bot.id) && this.get(bot.id).owner !== bot.owner) await this.remove(bot.id);
    const stored = Object.keys(files).length > 0 ? { source, files } : source;
    if (this.sources.get(bot.id) !== stored) await this.sources.update(bot.id, () => stored);
    if (!this.bots.get(bot.id)) await this.bots.update(bot.id, (current) => current ?? { ...bot, ...NEWCOMER });
  }

  async remove(id: string): Promise<void> {
    await this.bots.remove(id);
    await this.sources.remove(id);
  }

  /** `outcome` is that of the first bot. A match between one user's bots does not count. */
  async rate(ids: readonly string[], outcome: number): Promise<void> {
    const [first, second] = ids.map((id) => this.bots.get(id));
    if (!first || !second || first.owner === second.owner) return;
    const gain = Math.round(STAKE * (outcome - 1 / (1 + portableMath.pow(10, (second.rating - first.rating) / 400))));
    await Promise.all([this.count(first.id, outcome, gain), this.count(second.id, 1 - outcome, -gain)]);
  }

  private count(id: string, outcome: number, gain: number): Promise<void> {
    const column = outcome === 1 ? "won" : outcome === 0 ? "lost" : "drawn";
    return this.bots.update(id, (bot) => bot && { ...bot, rating: bot.rating + gain, [column]: bot[column] + 1 });
  }
}
