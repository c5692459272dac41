/** Finds and reads the bots and the level that a command line names. */
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { ArenaError, type Entrant, type Level, type MatchPlan, parseLevel } from "../../arena/index.js";
import { UsageError } from "../../base/errors.js";
import { overLimit, type Settings } from "../../base/settings/index.js";
import { decodeText } from "../../base/text.js";
import { DEFAULT_LEVEL, type Extension, stockNames, stockPath } from "../../node/contest/stock.js";
import type { MatchOptions } from "./arena.js";
import { readNamedFile } from "./files.js";
import { warn } from "./messages.js";

export interface BotFile extends Entrant {
  readonly path: string;
}

/** A file of that name wins over the stock bot or level. */
function locate(name: string, extension: Extension): string {
  const stem = name.endsWith(extension) ? name.slice(0, -extension.length) : name;
  return !isFile(name) && stockNames(extension).includes(stem) ? stockPath(stem, extension) : name;
}

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

export function readBot(name: string): BotFile {
  const path = locate(name, ".bot");
  return { path, file: basename(path), source: Buffer.from(decodeText(readNamedFile(path), path)) };
}

function readLevel(path: string, { levelSize }: Settings): Level {
  const bytes = readNamedFile(path);
  if (bytes.length > levelSize)
    throw new UsageError(overLimit(`${path} is larger than ${levelSize} bytes`, "levelSize"));
  try {
    return parseLevel(decodeText(bytes, path), path);
  } catch (error) {
    throw error instanceof ArenaError ? new UsageError(error.message) : error;
  }
}

export const levelPath = ({ level = DEFAULT_LEVEL }: MatchOptions): string => locate(level, ".level");

export function readPlan(options: MatchOptions, settings: Settings): Omit<MatchPlan, "entrants"> {
  const { seed = 1, seconds, engine, strict } = options;
  const level = readLevel(levelPath(options), settings);
  for (const warning of level.warnings) warn(warning);
  return { level, seed, seconds, engine, strict, limits: settings };
}

/**
 * The bots that a level's `Robot` lines add. A level may be a stranger's, so only the last part of a script's name
 * counts, and it is looked for only beside the level, in `robots` beside the level's folder, and beside other bots.
 */
export function readRobots({ robots }: Level, levelFile: string, others: readonly BotFile[]): BotFile[] {
  const folders = [
    dirname(levelFile),
    join(dirname(levelFile), "../robots"),
    ...others.map(({ path }) => dirname(path)),
  ];
  return robots.flatMap(({ script, team, args }) => {
    const name = basename(script).replace(/(\.bot|(\.lua))?$/, (_, __, lua) => lua ?? ".bot");
    const path = [...folders.map((folder) => join(folder, name)), stockPath(name, "")].find(isFile);
    if (!path) warn(`${levelFile}: skipped Robot: there is no ${name} beside the level or the other bots`);
    return path ? [{ ...readBot(path), team, args }] : [];
  });
}
