/** `moonrack` with no subcommand: a computer to sit at, or with `--headless` one that only prints. */
import { existsSync } from "node:fs";
import { type Command, Option } from "commander";
import { UsageError } from "../../base/errors.js";
import { didYouMean } from "../../base/suggest.js";
import { tuneRunningCollector } from "../../node/collector.js";
import { seconds, wholeNumber } from "./arguments.js";
import { addLocalOptions, addRecordOption, addTraceOptions } from "./local/options.js";

export function register(program: Command) {
  addTraceOptions(addRecordOption(program));
  const command = program
    .description("Opens a ComputerCraft computer in this terminal.")
    .argument("[FOLDER]", "use this folder as its disk, or start what the moonrack.json in it describes")
    .allowExcessArguments()
    .option("--world <FILE>", "keep computers in this world instead of the default one")
    .option("--fresh", "boot the computers afresh, instead of resuming where they were when you quit")
    .addOption(
      new Option("--web", "show the computers and a 3D view of their world in a browser").conflicts([
        "headless",
        "raw",
      ]),
    )
    .option(
      "--port <N>",
      "with --web, listen on this port of 127.0.0.1 (default: any free one)",
      wholeNumber(0, 65_535),
    )
    .optionsGroup("As in CraftOS-PC:")
    .addOption(new Option("-d, --directory <DIR>", "keep computers in a CraftOS-PC save folder").conflicts("world"))
    .addOption(new Option("--script <FILE>", "run this file at boot").conflicts("exec"))
    .option("--exec <CODE>", "run this Lua at boot")
    .option("--args <WORDS>", "arguments for --script or --exec, separated by spaces")
    .option("--headless", "print the screen's text to stdout, and take no input")
    .addOption(
      new Option("--raw", "speak its raw protocol on stdin and stdout, for its VS Code extension").conflicts(
        "headless",
      ),
    )
    .option("--timeout <SECONDS>", "with --headless, stop after this long with status 124", seconds);

  addLocalOptions(command);
  return command.action(async (_, options) => {
    // The VS Code extension passes "" for a list of extra arguments that is empty, and "undefined" when it has no script.
    const [folder, extra] = program.args.filter((word) => !options.raw || (word !== "" && word !== "undefined"));
    if (extra !== undefined && existsSync(folder))
      throw new UsageError(`Give one folder, not "${folder}" and "${extra}".`);
    if (folder !== undefined && !existsSync(folder)) {
      const commands = program.commands.map((command) => command.name());
      const hint = didYouMean(folder, commands) ?? "See `moonrack --help`.";
      throw new UsageError(`There is no folder or command named "${folder}". ${hint}`);
    }
    if (options.port !== undefined && !options.web) throw new UsageError("--port needs --web, or `moonrack serve`.");
    // The user's own screen is a neighbour too. `run` has none, and keeps the settings that are fastest.
    if (!options.headless) tuneRunningCollector();
    if (options.headless) await (await import("./local/headless.js")).runHeadless(folder, options);
    else if (options.timeout !== undefined) throw new UsageError("--timeout needs --headless, or `moonrack run`.");
    else if (options.web) await (await import("./local/web.js")).serveLocally(folder, options);
    else if (options.raw) await (await import("./local/raw.js")).runRaw(folder, options);
    else await (await import("./local/start.js")).start(folder, options);
  });
}
