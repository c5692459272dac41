import type { Command } from "commander";
import { collect, type OptionsOf, seconds } from "./arguments.js";
import { addLocalOptions, type LocalOptions } from "./local/options.js";

export type TestOptions = OptionsOf<typeof register> & LocalOptions;

export function register(program: Command) {
  const command = program
    .command("test")
    .description("run *_spec.lua files, each on a fresh computer with the virtual clock")
    .argument("[PATH...]", "spec files, or folders to search (default: the current one)")
    .option("--root <DIR>", "the folder to use as the disk (default: the current one)")
    .option("-t, --filter <TEXT>", "run only the tests whose full name holds this (repeatable)", collect)
    .option("--timeout <SECONDS>", "fail a test that takes longer than this in real time (default: 20)", seconds)
    .option("--coverage", "count the lines that run, and write them to coverage/lcov.info")
    .option("--lcov <FILE>", "the same, written to this file")
    .option("--junit <FILE>", "write the results as JUnit XML");

  addLocalOptions(command, "run the specs again whenever a file is saved");
  return command.action(async (paths, options) => {
    await (await import("./local/test-specs.js")).testSpecs(paths, options);
  });
}
