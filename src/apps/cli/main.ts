/** The `moonrack` command. Each subcommand declares itself in a file of its own, and loads what it needs when it runs. */
import { Command, CommanderError } from "commander";
import { VERSION } from "#assets";
import { messageOf, UsageError } from "../../base/errors.js";
import { register as registerArena } from "./arena.js";
import { register as registerBackup } from "./backup.js";
import { register as registerBuild } from "./build.js";
import { register as registerComputers } from "./computers.js";
import { register as registerConnect } from "./connect.js";
import { register as registerDefault } from "./default.js";
import { register as registerDrain } from "./drain.js";
import { register as registerExport } from "./export.js";
import { register as registerHtml } from "./html.js";
import { register as registerImport } from "./import.js";
import { warn } from "./messages.js";
import { register as registerRelay } from "./relay.js";
import { register as registerRun } from "./run.js";
import { register as registerServe } from "./serve.js";
import { addSettingOptions, register as registerSettings } from "./settings.js";
import { register as registerSync } from "./sync.js";
import { register as registerTest } from "./test.js";
import { register as registerTop } from "./top.js";
import { register as registerTypes } from "./types.js";
import { register as registerUser } from "./user.js";

const BAD_USAGE = 2;

/** The VS Code extension looks for this version. A later one would make it offer a debugger, which there is not. */
const RAW_PROTOCOL = "--raw speaks the protocol of CraftOS-PC v2.6.6";

const program = new Command("moonrack")
  .version(`moonrack ${VERSION}\n${RAW_PROTOCOL}`)
  .enablePositionalOptions()
  .helpCommand(true)
  .exitOverride()
  .hook("preSubcommand", passOptionsDown);

registerDefault(program);
registerRun(program);
registerBuild(program);
registerHtml(program);
registerTest(program);
registerComputers(program);
registerImport(program);
registerExport(program);
registerTypes(program);
registerArena(program);
registerServe(program);
registerUser(program);
registerTop(program);
registerDrain(program);
registerBackup(program);
registerConnect(program);
registerSync(program);
registerRelay(program);
registerSettings(program);
addSettingOptions(program);

/** Makes `moonrack --set a=1 run FILE` mean `moonrack run --set a=1 FILE`, so that no option is silently ignored. */
function passOptionsDown(parent: Command, command: Command): void {
  for (const option of parent.options) {
    const name = option.attributeName();
    if (parent.getOptionValueSource(name) !== "cli") continue;
    if (!command.options.some((other) => other.attributeName() === name)) {
      throw new UsageError(`${option.long} does not apply to \`moonrack ${command.name()}\`.`);
    }
    command.setOptionValueWithSource(name, parent.getOptionValue(name), "cli");
  }
}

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
