import { type Command, InvalidArgumentError } from "commander";
import { type AnyCommand, collect, wholeNumber } from "./arguments.js";
import type { SettingOptions } from "./settings.js";
import { worldOption } from "./world.js";

/** The options that stand for a setting, by their names. */
export const QUOTA_OPTIONS = {
  computers: ["userComputers", "N", "computers that they may own"],
  cpu: ["userCpu", "SHARE", "their share of the CPU; others have 1"],
  memory: ["userMemory", "MIB", "memory for all their computers"],
  disk: ["userDisk", "BYTES", "space on all their disks"],
  messages: ["userMessages", "N", "messages a second"],
  bandwidth: ["userBandwidth", "BYTES", "bytes a second"],
  httpRequests: ["userHttpRequests", "N", "HTTP requests a minute"],
} as const;

export interface UserOptions extends Pick<SettingOptions, "config" | "set" | "http"> {
  readonly world?: string;
  readonly json?: boolean;
  readonly admin?: boolean;
  readonly grant?: readonly string[];
  readonly revoke?: readonly string[];
  readonly group?: readonly string[];
  readonly leave?: readonly string[];
  readonly unset?: readonly string[];
  readonly uses?: number;
  readonly hours?: number;
  readonly url?: string;
}

export type ProfileOptions = UserOptions & { readonly [Name in keyof typeof QUOTA_OPTIONS]?: string };

export const flagOf = (name: string): string => `--${name.replace(/[A-Z]/g, "-$&").toLowerCase()}`;

function hours(text: string): number {
  if (Number(text) > 0 && Number(text) <= 8760) return Number(text);
  throw new InvalidArgumentError("It must be a number of hours above 0, and at most 8760.");
}

function addProfileOptions(command: AnyCommand) {
  for (const [name, [setting, unit, meaning]] of Object.entries(QUOTA_OPTIONS)) {
    command.option(`${flagOf(name)} <${unit}>`, `${meaning} (${setting})`);
  }
  return command
    .option("--http", "let their computers use HTTP")
    .option("--no-http", "refuse their computers' HTTP requests")
    .option("--admin", "let them invite, see metrics and stop any computer")
    .option("--no-admin", "make them an ordinary user")
    .option("--grant <NAME>", "allow a capability, such as router (repeatable)", collect)
    .option("--group <NAME>", "put them in a group, which has a private network (repeatable)", collect);
}

export function register(program: Command): void {
  const user = program.command("user").description("manage a server's users, also while it runs");
  type Action = keyof typeof import("./user-actions.js")["ACTIONS"];
  const subcommand = (usage: Action | `${Action} <NAME>`, description: string): AnyCommand =>
    user
      .command(usage)
      .description(description)
      .addOption(worldOption())
      .action(async function () {
        const { ACTIONS, withAccounts } = await import("./user-actions.js");
        const action = this.name() as Action;
        await withAccounts(ACTIONS[action], this.args[0], { ...user.opts(), ...this.opts() }, action === "add");
      });

  addProfileOptions(subcommand("add <NAME>", "make a user, and print their token"));
  subcommand("list", "list the users").option("--json", "print them as JSON");
  addProfileOptions(subcommand("set <NAME>", "change a user's quotas, grants and groups; --set changes any setting"))
    .option("--revoke <NAME>", "take back a capability (repeatable)", collect)
    .option("--leave <NAME>", "take them out of a group (repeatable)", collect)
    .option("--unset <SETTING>", "return a setting to the server's value (repeatable)", collect);
  subcommand("suspend <NAME>", "close a user's sessions and stop their computers");
  subcommand("resume <NAME>", "end a suspension");
  subcommand("reset <NAME>", "revoke a user's token, and print a new one");
  subcommand("remove <NAME>", "remove a user, with their computers and files");
  subcommand("invite", "print a link with which someone can make an account")
    .option("--uses <N>", "how many accounts it makes (default: 1)", wholeNumber(1, 10_000))
    .option("--hours <N>", "how long it lasts (default: 168)", hours)
    .option("--group <NAME>", "put them in a group (repeatable)", collect)
    .option("--url <URL>", "the server's public address (default: where it is listening)");
}
