import type { Command } from "commander";
import { type OptionsOf, screenSize, wholeNumber } from "./arguments.js";
import { addDeviceOptions, type DeviceOptions } from "./local/device-options.js";

export type HtmlOptions = OptionsOf<typeof register> & DeviceOptions;

export function register(program: Command) {
  const command = program
    .command("html")
    .description("write one web page that runs a computer or a project, with no server")
    .argument("<FOLDER>", "the computer's disk, or a project")
    .requiredOption("-o, --output <FILE>", "the page to write")
    .option("--title <TEXT>", "its title (default: the folder's name)")
    .option("--size <WxH>", "the computer's screen, in characters (default: 51x19)", screenSize)
    .option("--seed <N>", "fix the random numbers and the terrain", wholeNumber(-(2 ** 53) + 1, 2 ** 53 - 1))
    .option("--no-http", "refuse every HTTP request")
    .optionsGroup("Devices:");
  addDeviceOptions(command);
  return command.action(async (folder, options) => {
    await (await import("./html-page.js")).writePage(folder, options);
  });
}
