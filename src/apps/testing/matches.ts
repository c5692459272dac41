/** The arena's matches, for the ROM's `moonrack.testing.matches`. */
import { basename, dirname, join, posix } from "node:path";
import { z } from "zod";
import { type Level, Match, parseLevel, pictureOf, SPEECH, TICK_MS } from "../../arena/index.js";
import { UsageError } from "../../base/errors.js";
import { nextTurn } from "../../base/platform.js";
import type { Settings } from "../../base/settings/index.js";
import { arg, decodeUtf8, defineApi, encodeUtf8, type HostValue, LuaError, luaMethod } from "../../lua/index.js";
import { folderAt, openPlan } from "../../node/contest/plan.js";
import { DEFAULT_LEVEL, type Extension, stockFolder, stockNames } from "../../node/contest/stock.js";
import type { Spec } from "./find.js";

/** In one test. */
const MOST_MATCHES = 16;
const MOST_BOTS = 100;
/** For each bot, the newest. */
const KEPT_LINES = 1000;

/** Lua's strings come as bytes. */
const text = z.string().transform(decodeUtf8);
const bot = z.strictObject({
  file: text.optional(),
  source: text.optional(),
  name: text.optional(),
  team: z.int().min(1).optional(),
  args: z.array(z.coerce.string().transform(decodeUtf8)).optional(),
});
const schema = z.strictObject({
  bots: z.array(bot).max(MOST_BOTS).default([]),
  level: text.default(DEFAULT_LEVEL),
  seed: z.int().default(1),
  seconds: z.number().positive().optional(),
  strict: z.boolean().optional(),
  fair: z.boolean().optional(),
});

function toLua(value: unknown): HostValue {
  if (typeof value === "string") return encodeUtf8(value);
  if (typeof value !== "object" || value === null) return value as HostValue;
  if (Array.isArray(value)) return value.map(toLua);
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, toLua(item)]));
}

/** A match, with what its bots have logged. */
class SpecMatch {
  private readonly logs: string[][] = [];

  constructor(
    readonly match: Match,
    private readonly print: (bytes: string) => void,
  ) {
    this.takeLog();
  }

  get state(): object {
    const { match, logs } = this;
    const { result, game, isOver } = match;
    const { ships } = pictureOf(match);
    const bots = match.bots.map(({ ship, drawings }, index) => {
      const { x, y, angle, health, isAlive, flag } = ship;
      const own = { x, y, angle, health, energy: ships[index][5] / 100, isAlive, flags: flag?.count ?? 0, drawings };
      return { ...result.bots[index], ...own, log: (logs[index] ?? []).join("\n") };
    });
    return { ...result, bots, winner: isOver ? result.winner : null, isOver, time: game.time / 1000 };
  }

  step(): void {
    if (!this.match.isOver) this.match.step();
    this.takeLog();
  }

  /** Answers why it failed, if it did. */
  runScript(source: string): string | undefined {
    const { error } = this.match.addGenerator({ file: "script", source: Buffer.from(source, "latin1") });
    this.takeLog();
    return error;
  }

  /** It goes to the test's output too, which is shown if the test fails. */
  private takeLog(): void {
    for (const { time, bot, kind, text } of this.match.takeLog()) {
      const speaker = bot === undefined ? "" : `${this.match.bots[bot].ship.player.name}${SPEECH[kind] ?? ""}: `;
      this.print(encodeUtf8(`[${(time / 1000).toFixed(2)}] ${speaker}${text}\n`));
      if (bot === undefined) continue;
      this.logs[bot] ??= [];
      if (this.logs[bot].push(text) > KEPT_LINES) this.logs[bot].shift();
    }
  }
}

/** The matches of the test that is running. */
export class SpecMatches {
  private readonly open = new Map<number, SpecMatch>();
  private lastId = 0;

  constructor(
    private readonly spec: Spec,
    private readonly settings: Settings,
    private readonly print: (bytes: string) => void,
  ) {}

  start(json: string): number {
    if (this.open.size === MOST_MATCHES) throw new LuaError(`A test may start at most ${MOST_MATCHES} matches`);
    const parsed = schema.safeParse(JSON.parse(json));
    if (!parsed.success) throw new LuaError(encodeUtf8(z.prettifyError(parsed.error)));
    const { bots, level: wanted, fair, ...rules } = parsed.data;
    const here = join(this.spec.root, posix.dirname(this.spec.path));
    const { file, source, place } = wanted.includes("\n")
      ? { file: "level", source: wanted, place: here }
      : this.read(wanted, ".level");
    const level = readLevel(Buffer.from(source).toString(), file);
    for (const warning of level.warnings) this.print(encodeUtf8(`${warning}\n`));
    const entrants = bots.map(({ file, source, team, ...rest }) => {
      if ((file === undefined) === (source === undefined)) throw new LuaError("A bot needs either a file or a source");
      const script =
        file === undefined ? { file: "bot", source: Buffer.from(source ?? ""), place: here } : this.read(file, ".bot");
      return { ...script, ...rest, team: team && team - 1 };
    });
    const places = [place, ...entrants.map((entrant) => entrant.place), stockFolder()];
    const plan = openPlan({ ...rules, level, entrants, places, isFair: fair, limits: this.settings });
    this.open.set(++this.lastId, new SpecMatch(Match.start(plan), this.print));
    return this.lastId;
  }

  withId(id: number): SpecMatch {
    const match = this.open.get(id);
    if (match) return match;
    throw new LuaError("That match ended with its test");
  }

  closeAll(): void {
    for (const { match } of this.open.values()) match.close();
    this.open.clear();
  }

  /** A file by its path from the spec, within the spec's disk, or else a stock one. */
  private read(name: string, extension: Extension): { file: string; source: Uint8Array; place: string } {
    const { spec, settings } = this;
    const largest = extension === ".bot" ? settings.botSize : settings.levelSize;
    const isStock = stockNames(extension).includes(name);
    const path = isStock ? name + extension : posix.join(name.startsWith("/") ? "" : posix.dirname(spec.path), name);
    const root = isStock ? stockFolder() : spec.root;
    const source = folderAt(root, largest)(path);
    if (!source) throw new LuaError(encodeUtf8(`There is no ${name} beside the spec`));
    return { file: basename(path), source, place: dirname(join(root, path)) };
  }
}

function readLevel(source: string, file: string): Level {
  try {
    return parseLevel(source, file);
  } catch (error) {
    throw error instanceof UsageError ? new LuaError(encodeUtf8(error.message)) : error;
  }
}

export const matchesApi = defineApi<SpecMatches>("matches", {
  /** Takes the options as JSON, and returns the match's id. */
  start: luaMethod([arg.string], (matches, json) => matches.start(json)),
  tickLength: luaMethod([], () => TICK_MS / 1000),

  /** Plays one tick, and returns whether the match is over. The host has a turn, so a test's time limit holds. */
  step: luaMethod([arg.integer], (matches, id) => {
    const match = matches.withId(id);
    match.step();
    return nextTurn().then(() => match.match.isOver);
  }),
  getState: luaMethod([arg.integer], (matches, id) => toLua(matches.withId(id).state)),
  getObjects: luaMethod([arg.integer, arg.optional(arg.string)], (matches, id, type) =>
    matches
      .withId(id)
      .match.game.things.filter(({ kind, isPresent }) => isPresent && (type === undefined || kind === type))
      .map(({ kind, id, x, y, team }) => ({ type: kind, id, x, y, team: team < 0 ? team : team + 1 })),
  ),
  runScript: luaMethod([arg.integer, arg.string], (matches, id, source) => toLua(matches.withId(id).runScript(source))),
});
