/** Finds and reads the bots and the level that a command line names. */
import { existsSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { type Level, parseLevel } from "../../arena/index.js";
import { UsageError } from "../../base/errors.js";
import { overLimit, type Settings } from "../../base/settings/index.js";
import { decodeText } from "../../base/text.js";
import { type PortableEntrant, type PortablePlan, sourceIn } from "../../node/contest/plan.js";
import { DEFAULT_LEVEL, type Extension, stockFolder, stockNames, stockPath } from "../../node/contest/stock.js";
import type { MatchOptions } from "./arena.js";
import { readNamedFile } from "./files.js";
import { warn } from "./messages.js";

export interface BotFile extends PortableEntrant {
  readonly path: string;
}

/** A file of that name wins over the stock bot or level. */
function locate(name: string, extension: Extension): string {
  const stem = name.endsWith(extension) ? name.slice(0, -extension.length) : name;
  return !isFile(name) && stockNames(extension).includes(stem) ? stockPath(stem, extension) : name;
}

const isFile = (path: string): boolean => existsSync(path) && statSync(path).isFile();

export const readSource = (path: string): Uint8Array => sourceIn(readNamedFile(path), path);

export function readBot(name: string): BotFile {
  const path = locate(name, ".bot");
  return { path, file: basename(path), source: readSource(path), place: dirname(realpathSync(path)) };
}

function readLevel(path: string, { levelSize }: Settings): Level {
  const bytes = readNamedFile(path);
  if (bytes.length > levelSize)
    throw new UsageError(overLimit(`${path} is larger than ${levelSize} bytes`, "levelSize"));
  return parseLevel(decodeText(bytes, path), path);
}

/** A level's scripts are looked for beside it, in `robots` beside its folder, beside the bots, and among the stock. */
export function readPlan(options: MatchOptions, settings: Settings, bots: readonly BotFile[]): PortablePlan {
  const { seed = 1, seconds, engine, strict } = options;
  const path = locate(options.level ?? DEFAULT_LEVEL, ".level");
  const level = readLevel(path, settings);
  for (const warning of level.warnings) warn(warning);
  const places = [
    dirname(path),
    join(dirname(path), "../robots"),
    ...bots.map((bot) => dirname(bot.path)),
    stockFolder(),
  ];
  return { level, entrants: bots, places: [...new Set(places)], seed, seconds, engine, strict, limits: settings };
}
