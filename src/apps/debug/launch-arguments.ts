/** What a `launch` request may say. The editor extension's schema is made from this. */
import { z } from "zod";

const path = z.string().min(1);

export const launchSchema = z.object({
  program: path.optional().describe("A program, a project's folder, a *_spec.lua file, or a .bot file."),
  recording: path.optional().describe("A file that --record made, in place of a program."),
  args: z.array(z.string()).optional().describe("The program's arguments."),
  cwd: path.optional().describe("What the other paths are relative to."),
  root: path
    .optional()
    .describe("The folder to use as a program's disk. By default it is the one that the program is in."),
  stopOnEntry: z.boolean().optional().describe("Stop at the first line."),
  stopAtEnd: z.boolean().optional().describe("Stop when the run is over, to go backwards from there."),
  stepIntoRom: z.boolean().optional().describe("Show the ROM's calls, and step into them."),
  console: z
    .enum(["integratedTerminal", "internalConsole"])
    .optional()
    .describe("Whether the computers' screens open in the editor's terminal. By default they do, if it has one."),
  seed: z.int().optional().describe("Fixes the random numbers and the terrain."),
  clock: z.enum(["real", "virtual"]).optional().describe("A virtual clock skips the waits."),
  turtle: z.boolean().optional().describe("Runs a program on a turtle."),
  level: path.optional().describe("A bot's level."),
  opponents: z.array(path).optional().describe("The bots that a bot plays against."),
});

export type LaunchArguments = z.infer<typeof launchSchema>;
