import type { Command } from "commander";
import { loadSettings } from "./settings.js";
import { countOf, parseDiskId, withWorld, worldOption } from "./world.js";

export const register = (program: Command) =>
  program
    .command("export")
    .description("copy a computer's disk to a folder or a Minecraft save")
    .argument("<ID>", "the computer", parseDiskId)
    .argument("<FOLDER>", "a new or empty folder, or a save")
    .addOption(worldOption())
    .option("--floppy", "copy a floppy disk instead of a computer's")
    .option("--overwrite", "write into a folder that has files, over those of the same names")
    .action(async (id, folder, options, command) => {
      const settings = await loadSettings(command);
      const { describeDisk, exportDisk } = await import("../../node/storage/transfer.js");
      const disk = { kind: options.floppy ? "floppy" : "computer", id } as const;
      const { files, destination } = await withWorld(options.world, {}, (world) =>
        exportDisk(world, disk, folder, settings, options.overwrite === true),
      );
      console.log(`Exported ${countOf(files, "file")} from ${describeDisk(disk)} to ${destination}.`);
    });
