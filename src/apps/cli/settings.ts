/** `--config` and `--set`, which every command has, and `moonrack settings`, which shows their effect. */
import type { Command, CommandUnknownOpts } from "commander";
import { checkSettings, parseSetting } from "../../base/settings/check.js";
import { DEFAULT_SETTINGS, type Settings } from "../../base/settings/index.js";
import { collectPairs, type Pair } from "./arguments.js";
import { readJsonFile } from "./files.js";

export interface SettingOptions {
  readonly config?: string;
  readonly set?: readonly Pair[];
  readonly memory?: string;
  readonly yieldLimit?: string;
  readonly http?: boolean;
  readonly httpAllow?: readonly string[];
}

/** Gives a command and all of its subcommands the options, and has them checked even where they go unused. */
export function addSettingOptions(command: CommandUnknownOpts): void {
  command
    .optionsGroup("Settings:")
    .option("--config <FILE>", "read settings from a JSON file")
    .option("--set <KEY=VALUE>", "change a setting; `moonrack settings` lists them", collectPairs("memory=128"))
    .hook("preAction", async (hooked, running) => {
      if (hooked === running) await loadSettings(running);
    });
  command.commands.forEach(addSettingOptions);
}

export const loadSettings = (command: CommandUnknownOpts): Promise<Settings> => settingsFrom(command.opts());

/** Later sources win: the defaults, the command's own, `--config`, `--set`, and the options named for a setting. */
export async function settingsFrom(options: SettingOptions, commandDefaults?: Partial<Settings>): Promise<Settings> {
  const { config, set = [], memory, yieldLimit, http, httpAllow = [] } = options;
  const texts = set.map(([name, text]) => ({ name, text, origin: "--set" }));
  if (memory !== undefined) texts.push({ name: "memory", text: memory, origin: "--memory" });
  if (yieldLimit !== undefined) texts.push({ name: "yieldLimit", text: yieldLimit, origin: "--yield-limit" });

  const settings = { ...DEFAULT_SETTINGS, ...commandDefaults };
  if (config !== undefined) Object.assign(settings, checkSettings(readJsonFile(config), config));
  for (const { name, text, origin } of texts) Object.assign(settings, parseSetting(name, text, origin));
  if (http === false) settings.httpEnabled = false;
  settings.httpAllow = [...settings.httpAllow, ...httpAllow];
  if (settings.httpAllow.length + settings.httpDeny.length > 0) {
    // A rule that cannot be read is refused now, and not at the first request.
    new (await import("../../computer/http/rules.js")).HttpRules(settings);
  }
  return settings;
}

export const register = (program: Command) =>
  program
    .command("settings")
    .description("print every setting, as a file for --config")
    .action(async (_, command) => console.log(JSON.stringify(await loadSettings(command), undefined, 2)));
