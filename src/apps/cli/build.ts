import type { Command } from "commander";
import type { OptionsOf } from "./arguments.js";

export type BuildOptions = OptionsOf<typeof registerBuild>;

const ROOT = ["--root <DIR>", "the folder to use as the disk (default: the one that FILE is in)"] as const;
const PATH = ["--path <TEMPLATES>", "what the program adds to package.path, such as lib/?.lua"] as const;

export const registerBuild = (program: Command) =>
  program
    .command("build")
    .description("write a program and its modules as one plain Lua file, which CC:Tweaked runs")
    .argument("<FILE>", "the program")
    .option("-o, --output <FILE>", "write this file, instead of printing it")
    .option(...ROOT)
    .option(...PATH)
    .action(async (file, options) => {
      await (await import("./inspect-program.js")).build(file, options);
    });

export const registerDeps = (program: Command) =>
  program
    .command("deps")
    .description("print the tree of a program's modules, and any cycle")
    .argument("<FILE>", "the program")
    .option(...ROOT)
    .option(...PATH)
    .action(async (file, options) => {
      await (await import("./inspect-program.js")).printDependencies(file, options);
    });
