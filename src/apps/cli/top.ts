import type { Command } from "commander";
import type { OptionsOf } from "./arguments.js";
import { parseDiskId, worldOption } from "./world.js";

export type TopOptions = OptionsOf<typeof register>;

export const register = (program: Command) =>
  program
    .command("top")
    .description("show what a server's users and computers are using, and stop one")
    .argument("[URL]", "a server to reach with --token (default: the one that is running the world)")
    .addOption(worldOption())
    .option("--token <TOKEN>", "an admin's token (default: $MOONRACK_TOKEN)")
    .option("--once", "print the last second's figures and end, as when there is no terminal")
    .option("--json", "the same, as JSON")
    .option("--stop <ID>", "switch a computer off and end", parseDiskId)
    .action(async (url, options) => {
      await (await import("./top-session.js")).top(url, options);
    });
