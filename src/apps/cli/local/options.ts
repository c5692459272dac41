/** The options that describe a local computer, which `moonrack` and `moonrack run` share. */

import { type Command, Option } from "commander";
import { ENGINES } from "../../../lua/index.js";
import type { MountSpec } from "../../../site/index.js";
import {
  type AnyCommand,
  collect,
  collectPairs,
  type OptionsOf,
  type Pair,
  screenSize,
  wholeNumber,
} from "../arguments.js";
import type { register } from "../default.js";
import { addOutsideOptions } from "../remote-options.js";
import { addDeviceOptions, type DeviceOptions } from "./device-options.js";

export type TraceOptions = OptionsOf<typeof addTraceOptions>;

/** Those of the default command alone, such as `--world`, are among them. */
export type LocalOptions = DeviceOptions &
  TraceOptions &
  Partial<OptionsOf<typeof addLocalOptions>> &
  OptionsOf<typeof addOutsideOptions> &
  OptionsOf<typeof addRecordOption> &
  OptionsOf<typeof register>;

export function addLocalOptions(command: AnyCommand, watching = "reload modules when their files are saved") {
  const mounts = collectPairs("data=./folder");
  const declared = command
    .optionsGroup("The computer:")
    .option("-i, --id <N>", "its id (default: 0)", wholeNumber(0, 2 ** 31 - 1))
    .option("--size <WxH>", "its screen, in characters (default: 51x19)", screenSize)
    .addOption(new Option("--engine <NAME>", "the Lua engine (default: jit)").choices(ENGINES))
    .option("--memory <MIB>", "its memory limit")
    .option("--yield-limit <SECONDS>", "how long a program may run without yielding; 0 for no limit")
    .addOption(new Option("--clock <KIND>", "a virtual clock skips the waits").choices(["real", "virtual"]))
    .option("--seed <N>", "fix the random numbers and the terrain", wholeNumber(-(2 ** 53) + 1, 2 ** 53 - 1))
    .optionsGroup("Developing:")
    .option("--dev", "add the introspection functions, such as hookfunction")
    .option("--vanilla", "give it only what the game has, and the game's limits")
    .option("--strict", "make undeclared globals an error")
    .option("--watch", watching)
    .optionsGroup("What it may reach:")
    .option("--mount <PATH=DIR>", "show a folder at a path on the computer (repeatable)", mounts)
    .option("--mount-ro <PATH=DIR>", "the same, read-only", mounts)
    .option("--mount-rw <PATH=DIR>", "the same, and writes always reach the folder", mounts)
    .option("--allow-folder <DIR>", "let programs mount this folder with mounter or periphemu (repeatable)", collect)
    .option("--http-allow <HOST>", "let HTTP reach a private host or range (repeatable)", collect)
    .option("--no-http", "refuse every HTTP request")
    .optionsGroup("Devices:");
  addOutsideOptions(addDeviceOptions(command));
  return declared;
}

export const addTraceOptions = <Args extends unknown[]>(command: Command<Args>) =>
  command
    .option("--trace <FILE>", "list events and rednet messages in this file")
    .option("--trace-filter <WORDS>", "only those that have these words, and not those that start with -");

export const addRecordOption = (command: AnyCommand) =>
  command.option("--record <FILE>", "keep all that enters the computers, for `moonrack replay` and the debugger");

/** A screen in this process can be drawn as often as it can be seen. */
export const SCREEN_DEFAULTS = { frameRate: 60 };

type FolderSpec = MountSpec & { readonly folder: string };

/** By their paths on the computer. */
export function mountsOf({ mount = [], mountRo = [], mountRw = [] }: LocalOptions): Record<string, FolderSpec> {
  const entries = (pairs: readonly Pair[], writable?: boolean): [string, FolderSpec][] =>
    pairs.map(([path, folder]) => [path, { folder, writable }]);
  return Object.fromEntries([...entries(mount), ...entries(mountRo, false), ...entries(mountRw, true)]);
}
