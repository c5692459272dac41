import type { Command } from "commander";
import { type OptionsOf, seconds } from "./arguments.js";
import { addLocalOptions, addRecordOption, addTraceOptions, type LocalOptions } from "./local/options.js";

export type RunOptions = OptionsOf<typeof register> & LocalOptions;

export function register(program: Command) {
  const command = program
    .command("run")
    .description("run one program on a fresh computer, or a project, and exit")
    .argument("<FILE>", "the program, or a folder with a moonrack.json; options go before it")
    .argument("[ARG...]", "its arguments")
    .passThroughOptions()
    .option("--root <DIR>", "the folder to use as the disk (default: the one that FILE is in)")
    .option("--write", "let writes reach the real folders, instead of staying in memory")
    .option("--screen", "print the final screen, instead of what the program printed")
    .option("--screenshot <FILE>", "save the final screen as a PNG image")
    .option(
      "--monitor <NAME>",
      "make --screen and --screenshot show this monitor, instead of the computer's own screen",
    )
    .option("--timeout <SECONDS>", "stop after this long, with status 124", seconds)
    .option("--checkpoint <FILE>", "save to this file on a timeout, SIGINT or SIGTERM, and resume from it if it exists")
    .option("--profile", "list fuel by function and line, and write profile.speedscope.json")
    .option("--profile-file <FILE>", "the same, written to this file");

  addTraceOptions(addRecordOption(command));
  addLocalOptions(command);
  return command.action(async (file, args, options) => {
    await (await import("./local/run-program.js")).runProgram(file, args, options);
  });
}
