import type { Command } from "commander";
import { addTraceOptions } from "./local/options.js";
import type { ReplayOptions } from "./local/play-recording.js";

export function register(program: Command): void {
  const command = program
    .command("replay")
    .description("play a recording again exactly, without the network or the original folders")
    .argument("<FILE>", "a file that --record made");

  addTraceOptions(command).action(async (file: string, options: ReplayOptions) => {
    await (await import("./local/play-recording.js")).playRecording(file, options);
  });
}
