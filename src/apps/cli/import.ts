import type { Command } from "commander";
import { loadSettings } from "./settings.js";
import { countOf, parseDiskId, withWorld, worldOption } from "./world.js";

export const register = (program: Command) =>
  program
    .command("import")
    .description("copy a folder, or the computers of a Minecraft save, into a world")
    .argument("<FOLDER>", "a folder of files, a save, or a save's computercraft/computer/<id>")
    .argument("[ID]", "the computer to fill (default: the id in the save, or else a new one)", parseDiskId)
    .addOption(worldOption())
    .option("--floppy", "fill a floppy disk instead of a computer")
    .option("--replace", "discard the files that the disk already has")
    .action(async (folder, id, options, command) => {
      const settings = await loadSettings(command);
      const { describeDisk, importFolders, planImport } = await import("../../node/storage/transfer.js");
      const plan = planImport(folder, options.floppy ? "floppy" : undefined, id);
      // A running computer would not notice its disk changing, so this takes the right to run.
      const results = await withWorld(options.world, { create: true, run: true }, (world) =>
        importFolders(world, plan, settings, options.replace === true),
      );
      for (const { disk, files, skipped } of results) {
        for (const path of skipped) {
          console.error(`Skipped ${JSON.stringify(path)}: it is a link or a special file, or its name is not allowed.`);
        }
        console.log(`Imported ${countOf(files, "file")} to ${describeDisk(disk)}.`);
      }
    });
