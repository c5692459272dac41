/** The `moonrack` command. */
import { runCommand } from "./command.js";
import { SUBCOMMANDS } from "./subcommands.js";

await runCommand(SUBCOMMANDS);
