/** `moonrack arena` and `moonrack tournament`. */

import { type Command, Option } from "commander";
import { ENGINES } from "../../lua/index.js";
import { type OptionsOf, seconds, wholeNumber } from "./arguments.js";

export type MatchOptions = OptionsOf<typeof addMatchOptions>;
export type ArenaOptions = OptionsOf<typeof registerArena>;
export type TournamentOptions = OptionsOf<typeof registerTournament>;

const addMatchOptions = (command: Command) =>
  command
    .option("--level <FILE>", "a Bitfighter level, or the name of a stock one (default: crossfire)")
    .option("--seed <N>", "fix the random numbers (default: 1)", wholeNumber(-(2 ** 52), 2 ** 52))
    .option("--seconds <N>", "the length of a match, in game time (default: the level's)", seconds)
    .option("--strict", "make a bot's undeclared globals an error")
    .addOption(new Option("--engine <NAME>", "the Lua engine (default: jit)").choices(ENGINES))
    .option("--json", "print the result as JSON, and show nothing");

export const registerArena = (program: Command) =>
  addMatchOptions(program.command("arena"))
    .description("play a match between Bitfighter bots")
    .argument("[BOT...]", "bot files, or hunter, raider or sentry")
    .addOption(new Option("--watch", "reload a bot when one of its files is saved").conflicts("json"))
    .option("--fair", "let the bots only fly their ships, as in a tournament")
    .option("--replay <FILE>", "write the match as a web page")
    .action(async (bots, options) => {
      await (await import("./arena-match.js")).runMatch(bots, options);
    });

export const registerTournament = (program: Command) =>
  addMatchOptions(program.command("tournament"))
    .description("play every bot in a folder against every other")
    .argument("<FOLDER>", "a folder of .bot or .lua files")
    .option("--rounds <N>", "matches for each pair", wholeNumber(1, 1000), 2)
    .option("--jobs <N>", "matches at a time (default: one for each core)", wholeNumber(1, 256))
    .action(async (folder, options) => {
      await (await import("./arena-tournament.js")).runTournament(folder, options);
    });
