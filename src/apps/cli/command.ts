import { Command, CommanderError, type CommandUnknownOpts } from "commander";
import { VERSION } from "#assets";
import { messageOf, UsageError } from "../../base/errors.js";
import { warn } from "./messages.js";
import { addSettingOptions } from "./settings.js";

const BAD_USAGE = 2;

/** The VS Code extension looks for this version. A later one would make it offer a debugger, which there is not. */
const RAW_PROTOCOL = "--raw speaks the protocol of CraftOS-PC v2.6.6";

/** Makes `moonrack --set a=1 run FILE` mean `moonrack run --set a=1 FILE`, so that no option is silently ignored. */
function passOptionsDown(parent: CommandUnknownOpts, command: CommandUnknownOpts): void {
  for (const option of parent.options) {
    const name = option.attributeName();
    if (parent.getOptionValueSource(name) !== "cli") continue;
    if (!command.options.some((other) => other.attributeName() === name)) {
      throw new UsageError(`${option.long} does not apply to \`moonrack ${command.name()}\`.`);
    }
    command.setOptionValueWithSource(name, parent.getOptionValue(name), "cli");
  }
}

type Register = (program: Command) => void;

export function declareProgram(subcommands: readonly Register[]): Command {
  const program = new Command("moonrack")
    .version(`moonrack ${VERSION}\n${RAW_PROTOCOL}`)
    .enablePositionalOptions()
    .helpCommand(true)
    .exitOverride()
    .hook("preSubcommand", passOptionsDown);

  for (const register of subcommands) register(program);
  addSettingOptions(program);
  return program;
}

/** Does what this process's arguments ask of one of these subcommands. */
export async function runCommand(subcommands: readonly Register[]): Promise<void> {
  const program = declareProgram(subcommands);
  try {
    await program.parseAsync();
  } catch (error) {
    // Commander has already printed its own errors, and ends `--help` and `--version` this way too.
    if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : BAD_USAGE;
    else {
      warn(messageOf(error));
      process.exitCode = error instanceof UsageError ? BAD_USAGE : 1;
    }
  }
}
