import type { Command } from "commander";
import { addTraceOptions } from "./local/options.js";

export const register = (program: Command) =>
  addTraceOptions(program.command("replay"))
    .description("play a recording again exactly, without the network or the original folders")
    .argument("<FILE>", "a file that --record made")
    .action(async (file, options) => {
      await (await import("./local/play-recording.js")).playRecording(file, options);
    });
