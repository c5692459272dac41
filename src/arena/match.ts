/** A level, some bots and a seed. The same three always play out the same way. */
import type { BotLimits } from "../base/settings/arena.js";
import { type EngineName, LuaError, type Sandbox } from "../sandbox/index.js";
import { Bot, type Entrant } from "./bot.js";
import { Body } from "./game/body.js";
import { Game } from "./game/game.js";
import { Ship } from "./game/ship.js";
import type { Thing } from "./game/thing.js";
import { Generator } from "./generator.js";
import type { Level } from "./level/level.js";
import type { LogLine, MatchResult } from "./replay.js";
import { handleOf } from "./script/handles.js";
import type { Script, ScriptFile } from "./script/script.js";

/** How long a level without a time limit is played. */
const DEFAULT_MINUTES = 10;
/** The longest that a level generator can make a match. */
const LONGEST_MINUTES = 180;
/** What these count as against `levelPoints`, since each takes work on every tick. */
const POINTS = { body: 50, robot: 1000 };

export interface MatchPlan {
  readonly level: Level;
  readonly entrants: readonly Entrant[];
  readonly seed: number;
  /** By default, the level's own time limit. */
  readonly seconds?: number;
  readonly limits: BotLimits;
  readonly engine?: EngineName;
  readonly strict?: boolean;
  /** Whether the entrants can only fly their ships. Otherwise, as in Bitfighter, any script can change the game. */
  readonly isFair?: boolean;
  /** For a debugger: called with each new sandbox, before the script is loaded. */
  onSandbox?(script: Script, box: Sandbox): void;
  /** Finds the level's generator, or a bot that it adds. The name may lack its extension. It may throw a `LuaError`. */
  findScript?(name: string, extension: ".levelgen" | ".bot"): ScriptFile | undefined;
}

export class Match {
  readonly game: Game;
  readonly bots: Bot[] = [];
  /** In the order of their turns. */
  readonly scripts: Script[] = [];
  isOver = false;
  private lines: LogLine[] = [];
  /** The bots of the level's `Robot` lines. */
  private robots: Entrant[] = [];
  /** Bots that scripts have added, whose own scripts have yet to start. */
  private newcomers: Bot[] = [];
  /** Removed, but still usable for one turn, so that bots can look at the shot that an event tells them of. */
  private lingering: Thing[] = [];
  /** What scripts have made or reshaped, and what each counts against `levelPoints`. */
  private readonly made = new Map<Thing, number>();
  private madePoints = 0;

  /** Use `start`, unless each turn of the `opening` is to be taken by itself. */
  constructor(readonly rules: MatchPlan) {
    const { level, seed, seconds = (level.minutes || DEFAULT_MINUTES) * 60 } = rules;
    this.game = new Game(level, seed, seconds * 1000, {
      event: (name, args) => {
        for (const script of this.scripts) script.hear(name, args);
      },
      announce: (text) => this.record({ time: this.game.time, kind: "news", text }),
    });
  }

  static start(plan: MatchPlan): Match {
    const match = new Match(plan);
    for (const _ of match.opening());
    return match;
  }

  /** Builds the level and starts the scripts. It gives way after each, for a debugger that has halted it. */
  *opening(): IterableIterator<void> {
    const { level, entrants: given } = this.rules;
    this.robots = level.robots.flatMap(({ script, team, args }) => {
      const file = this.findForLevel("Robot", script, ".bot");
      return file ? [{ ...file, team, args, isTheLevels: true }] : [];
    });
    this.generate();
    // The entrants take the first places, whatever the generator has added.
    for (const [index, entrant] of [...given, ...this.robots].entries()) {
      yield this.enrol(entrant, new Ship(this.game), index).start();
      this.sweepUp();
    }
    this.startNewcomers();
  }

  /** Whether every script has been removed. */
  get isDeserted(): boolean {
    return !this.scripts.some(({ isRunning }) => isRunning);
  }

  get result(): MatchResult {
    const { teams, scoreboard, isTeamGame, level } = this.game;
    const bots = this.bots.map(({ ship, fuelUsed, error }) => {
      const { name, score, kills, deaths, shots, captures } = ship.player;
      const team = teams[ship.team].name;
      return { name, team, score, kills, deaths, shots, captures, fuel: Math.round(fuelUsed), error: error ?? null };
    });
    return {
      game: level.gameType.title,
      teams: isTeamGame ? teams.map(({ name, score }) => ({ name, score })) : [],
      bots,
      winner: scoreboard.leader?.name ?? null,
    };
  }

  /** Gives every script its turn, and then advances the game by one tick. */
  step(): void {
    for (const _ of this.turns());
  }

  /** The same, giving way after each turn. */
  *turns(): IterableIterator<void> {
    const { game, scripts } = this;
    for (const ship of game.ships) ship.releaseControls();
    for (const script of scripts) yield script.takeTurn();
    this.startNewcomers();
    for (const thing of this.lingering) if (thing.status === "removed") handleOf(thing).revoke("removed");
    this.lingering = [];
    game.step();
    this.sweepUp();
    if (game.time < game.lengthMs && !game.scoreboard.isDecided) return;
    this.isOver = true;
    game.listener.event("GameOver", []);
    for (const script of scripts) yield script.takeTurn(true);
  }

  async reload(index: number, source: Uint8Array): Promise<void> {
    await this.bots[index].reload(source);
    this.sweepUp();
  }

  /** Starts a script with all that a level's generator has. */
  addGenerator(file: ScriptFile): Generator {
    const generator = new Generator(this, file, this.nextSeed());
    this.scripts.push(generator);
    generator.start();
    this.game.refit();
    return generator;
  }

  record(line: LogLine): void {
    this.lines.push(line);
  }

  /** Takes note that a thing which a script made now has so many points. Raises if scripts have made too much. */
  count(thing: Thing, points: number): void {
    const { levelPoints } = this.rules.limits;
    const counted = thing instanceof Ship ? POINTS.robot : thing instanceof Body ? POINTS.body : points;
    const total = this.madePoints + counted - (this.made.get(thing) ?? 0);
    if (total > levelPoints)
      throw new LuaError(`scripts have made too many objects (limit: levelPoints = ${levelPoints})`);
    this.made.set(thing, counted);
    this.madePoints = total;
  }

  addRobot(ship: Ship): void {
    const { script, args } = ship.player;
    const file = this.rules.findScript?.(script, ".bot");
    if (!file) throw new LuaError(`there is no bot named ${script} beside the level or the other bots`);
    const place = Math.max(this.rules.entrants.length + this.robots.length, this.bots.length);
    const bot = this.enrol({ ...file, args, team: ship.team, isTheLevels: true }, ship, place);
    bot.join();
    this.newcomers.push(bot);
  }

  /** A length of 0 is the longest that the match allows. */
  setTimeLeft(milliseconds: number): void {
    const { game, rules } = this;
    const longest = (rules.seconds ?? LONGEST_MINUTES * 60) * 1000;
    const unlimited = rules.seconds === undefined ? game.time + DEFAULT_MINUTES * 60_000 : longest;
    game.lengthMs = Math.min(longest, milliseconds > 0 ? game.time + milliseconds : unlimited);
  }

  /** What has been logged since the last call. */
  takeLog(): LogLine[] {
    const { lines } = this;
    this.lines = [];
    return lines;
  }

  close(): void {
    for (const script of this.scripts) script.close();
  }

  private nextSeed(): number {
    return Math.floor(this.game.random() * 2 ** 32);
  }

  /** A line whose script cannot be had is skipped, as it is in Bitfighter. */
  private findForLevel(keyword: string, name: string, extension: ".levelgen" | ".bot"): ScriptFile | undefined {
    let reason = `there is no ${name.replace(/^.*[\\/]/, "").replace(/^[^.]*$/, `$&${extension}`)} beside the level or the bots`;
    try {
      const file = this.rules.findScript?.(name, extension);
      if (file) return file;
    } catch (error) {
      if (!(error instanceof LuaError)) throw error;
      reason = error.message;
    }
    this.record({ time: 0, kind: "error", text: `skipped ${keyword}: ${reason}` });
    return undefined;
  }

  private generate(): void {
    const { generator: wanted } = this.rules.level;
    if (!wanted) return;
    const file = this.findForLevel("Script", wanted.script, ".levelgen");
    if (file) this.addGenerator({ ...file, args: wanted.args });
  }

  private enrol(entrant: Entrant, ship: Ship, place: number): Bot {
    const { teams } = this.game;
    ship.assign(teams[entrant.team ?? -1]?.index ?? place % teams.length);
    const bot = new Bot(this, entrant, ship, place, this.nextSeed());
    this.bots[place] = bot;
    this.scripts.push(bot);
    return bot;
  }

  private startNewcomers(): void {
    for (let bot = this.newcomers.shift(); bot; bot = this.newcomers.shift()) {
      if (bot.ship.status === "added") bot.start();
    }
  }

  private sweepUp(): void {
    for (const thing of this.game.sweepUp()) {
      this.lingering.push(thing);
      if (thing instanceof Ship) this.bots.find((bot) => bot?.ship === thing && bot.isRunning)?.leave();
      // A bot keeps its place in the results, so it goes on counting.
      else if (this.made.has(thing)) {
        this.madePoints -= this.made.get(thing) ?? 0;
        this.made.delete(thing);
      }
    }
  }
}
