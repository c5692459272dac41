/** One match: live in the terminal if there is one, and otherwise as fast as it will go. */
import { accessSync, constants, existsSync, statSync, writeFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import {
  type LogLine,
  Match,
  type MatchPlan,
  type MatchResult,
  type Played,
  type PlayOptions,
  play,
  SPEECH,
} from "../../arena/index.js";
import { messageOf, UsageError } from "../../base/errors.js";
import { openPlan } from "../../node/contest/plan.js";
import { stockNames } from "../../node/contest/stock.js";
import { hasTerminal } from "../tui/raw/index.js";
import { replayPage } from "../web/replay-page.js";
import type { ArenaOptions } from "./arena.js";
import { type BotFile, readBot, readPlan, readSource } from "./arena-files.js";
import { awaitInterface } from "./interface.js";
import { plainText } from "./messages.js";
import { settingsFrom } from "./settings.js";
import { printTable } from "./table.js";

export async function runMatch(names: readonly string[], options: ArenaOptions): Promise<void> {
  const settings = await settingsFrom(options);
  const isLive = !options.json && hasTerminal();
  if (options.watch && !isLive) throw new UsageError("--watch needs a terminal to show the match in.");
  const entrants = names.map(readBot);
  const plan = { ...openPlan(readPlan(options, settings, entrants)), isFair: options.fair };
  if (entrants.length + plan.level.robots.length === 0 && !plan.level.generator)
    throw new UsageError(`Name the bots that play, such as: moonrack arena ${stockNames(".bot").join(" ")}`);
  if (options.replay !== undefined) checkWritable(options.replay, entrants);

  const replaySize = options.replay === undefined ? undefined : settings.replaySize;
  const { result, replay } = isLive
    ? await showLive(plan, { replaySize }, options.watch ? entrants : [])
    : play(plan, { replaySize, onLog: printLog });
  if (options.json) console.log(plainText(JSON.stringify(result, undefined, 2)));
  else printResult(result);
  if (replay && options.replay !== undefined) writeFileSync(options.replay, replayPage(replay));
}

/** A mistake is found before the match, and not after someone has watched it. */
function checkWritable(file: string, bots: readonly BotFile[]): void {
  if (/\.(bot|level|levelgen|lua)$/i.test(file) || bots.some(({ path }) => resolve(path) === resolve(file))) {
    throw new UsageError(`--replay would overwrite ${file}. Give it a name such as match.html.`);
  }
  if (existsSync(file) && statSync(file).isDirectory()) throw new UsageError(`Cannot write ${file}: it is a folder.`);
  try {
    accessSync(dirname(file), constants.W_OK);
  } catch {
    throw new UsageError(`Cannot write ${file}: its folder is missing or read-only.`);
  }
}

function printLog({ time, bot, kind, text }: LogLine, match: Match): void {
  const from = bot === undefined ? "" : `${match.bots[bot].ship.player.name}${SPEECH[kind] ?? ""}: `;
  // Later lines are indented, so that no bot can pass its words off as another's.
  process.stderr.write(plainText(`[${(time / 1000).toFixed(2)}] ${from}${text.replace(/\n/g, "\n    ")}\n`));
}

function printResult({ game, teams, bots, winner }: MatchResult): void {
  const rows = bots.map((row) => ({ ...row, bot: row.name }));
  printTable(rows, ["bot", "team", "score", "kills", "deaths", "shots", "captures", "fuel", "error"]);
  const scores = teams.length > 0 ? `${game}: ${teams.map(({ name, score }) => `${name} ${score}`).join(", ")}. ` : "";
  console.log(plainText(`\n${scores}${winner === null ? "A draw." : `${winner} wins.`}`));
}

async function showLive(plan: MatchPlan, options: PlayOptions, watched: readonly BotFile[]): Promise<Played> {
  const [{ ArenaView }, { watch }] = await Promise.all([import("../tui/arena/view.js"), import("chokidar")]);
  const paths = watched.map(({ path }) => resolve(path));
  /** For each bot, its own file and those that it has required. */
  const files = paths.map((path) => new Set([path]));
  const entrants = plan.entrants.map((entrant, index) => ({
    ...entrant,
    folder(name: string) {
      const source = entrant.folder?.(name);
      const path = watched[index] && resolve(watched[index].place as string, name);
      if (source && path) {
        files[index].add(path);
        watcher.add(path);
      }
      return source;
    },
  }));
  const reload = (saved: string): void => {
    try {
      for (const [index, path] of paths.entries()) if (files[index].has(saved)) view.reload(index, readSource(path));
    } catch (error) {
      view.tell(messageOf(error));
    }
  };
  // An editor may empty a file before it writes it, and an empty bot would load.
  const watcher = watch(paths, { ignoreInitial: true, awaitWriteFinish: { stabilityThreshold: 80, pollInterval: 20 } });
  const view = new ArenaView(Match.start({ ...plan, entrants }), options, watched.length > 0);
  watcher
    .on("change", reload)
    .on("add", reload)
    .on("error", (error) => view.tell(messageOf(error)));
  try {
    return await view.play();
  } finally {
    view.display.close();
    await awaitInterface(view.display);
    await watcher.close();
  }
}
