import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { requires } from "../../arena/index.js";
import { UsageError } from "../../base/errors.js";
import { playRoundRobin } from "../../node/contest/round-robin.js";
import type { TournamentOptions } from "./arena.js";
import { type BotFile, readBot, readPlan } from "./arena-files.js";
import { plainText } from "./messages.js";
import { settingsFrom } from "./settings.js";
import { printTable } from "./table.js";

const BAR_WIDTH = 30;

export async function runTournament(folder: string, options: TournamentOptions): Promise<void> {
  const settings = await settingsFrom(options);
  const entrants = withoutModules(botFilesIn(folder).map((file) => readBot(join(folder, file))));
  if (entrants.length < 2) {
    throw new UsageError(`A tournament needs at least two .bot or .lua files, and ${folder} has ${entrants.length}.`);
  }
  const plan = readPlan(options, settings, entrants);
  const standings = await playRoundRobin({
    plan: { ...plan, level: { ...plan.level, robots: [] } },
    entrants,
    rounds: options.rounds,
    processes: options.jobs ?? availableParallelism(),
    matchTime: settings.matchTime,
    onProgress: showProgress,
  });
  if (options.json) return console.log(plainText(JSON.stringify({ standings }, undefined, 2)));
  const rows = standings.map((row, index) => ({ ...row, "#": index + 1, bot: row.name }));
  printTable(rows, ["#", "file", "bot", "points", "won", "drawn", "lost", "kills", "deaths", "error"]);
}

/** A Lua file that another requires is no bot. */
function withoutModules(files: readonly BotFile[]): BotFile[] {
  const texts = files.map(({ source }) => Buffer.from(source).toString());
  return files.filter(({ file }) => !texts.some((text) => requires(text, file)));
}

function botFilesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .filter((file) => /^[^.].*\.(bot|lua)$/i.test(file))
      .sort();
  } catch {
    throw new UsageError(`Cannot read ${folder}: it must be a folder of bots.`);
  }
}

/** On a terminal the bar redraws itself. Anywhere else it is printed once, when it is full. */
function showProgress(played: number, total: number): void {
  const bar = "█".repeat(Math.round((played / total) * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
  const line = `${bar} ${played}/${total} matches${played === total ? "\n" : ""}`;
  if (process.stderr.isTTY) process.stderr.write(`\r${line}`);
  else if (played === total) process.stderr.write(line);
}
