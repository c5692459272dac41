import type { Command } from "commander";
import { type OptionsOf, wholeNumber } from "./arguments.js";
import { tokenOption } from "./remote-options.js";

export type SyncCommandOptions = OptionsOf<typeof register>;

export const register = (program: Command) =>
  program
    .command("sync")
    .description("keep the disk of a computer on a server up to date with a folder")
    .argument("<FOLDER>", "the folder to send")
    .argument("[URL]", "the server (default: $MOONRACK_SERVER)")
    .addOption(tokenOption("your token for it"))
    .option("-i, --id <N>", "the computer, if you control more than one", wholeNumber(0, 2 ** 31 - 1))
    .option("--to <PATH>", "the folder on its disk (default: the top)")
    .option("--once", "send what has changed, and exit")
    .option("--delete", "also delete what is on the disk but not in the folder")
    .action(async (folder, url, options) => {
      await (await import("./sync-folder.js")).syncFolder(folder, url ?? process.env.MOONRACK_SERVER, options);
    });
