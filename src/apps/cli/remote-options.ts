/** How a command is told which server to reach, and with what token. */

import { Option } from "commander";
import { UsageError } from "../../base/errors.js";
import type { Settings } from "../../base/settings/index.js";
import type { ServerAccess } from "../../node/remote/connection.js";
import { type AnyCommand, collect } from "./arguments.js";

export interface TokenOptions {
  readonly token?: string;
}

/** Other users of a machine can read a command line, so the environment is the better place for a token. */
export const tokenOption = (meaning: string) => new Option("--token <TOKEN>", meaning).env("MOONRACK_TOKEN");

export const addOutsideOptions = (command: AnyCommand) =>
  command
    .optionsGroup("Other machines:")
    .option("--network <URL>", "join a server's rednet, through an ender modem on the back")
    .option("--group <NAME>", "with --network, join this group's network, or your own with `private`")
    .option("--router <URL>", "give programs `router`, and let it reach this relay (repeatable)", collect)
    .addOption(tokenOption("your token for that server or relay"));

export function accessOf(address: string | undefined, { token }: TokenOptions, settings: Settings): ServerAccess {
  if (!address) throw new UsageError("Give the server's address, like ws://127.0.0.1:8080, or set MOONRACK_SERVER.");
  if (!token?.trim()) throw new UsageError("The server needs your token. Give --token, or set MOONRACK_TOKEN.");
  return { address, token: token.trim(), timeout: settings.linkTimeout };
}
