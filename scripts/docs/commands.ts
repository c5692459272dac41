/** The page of commands, from what `--help` shows. An option that several commands share is described at the first. */
import type { Argument, CommandUnknownOpts as Command, Option } from "commander";
import { declareProgram } from "../../src/apps/cli/command.js";
import { SUBCOMMANDS } from "../../src/apps/cli/subcommands.js";

const ON_EVERY_COMMAND = ["--help", "--config", "--set"];

const family = (command: Command): Command[] => [command, ...command.commands.flatMap(family)];

const nameOf = (command: Command): string => `${command.parent ? `${nameOf(command.parent)} ` : ""}${command.name()}`;

const sentence = (text: string): string => text.replace(/^./, (first) => first.toUpperCase()).replace(/\.?$/, ".");

/** Outside code, Markdown would take these for markup. */
const escaped = (text: string): string => text.replace(/`[^`]*`|[*<]/g, (found) => (found[1] ? found : `\\${found}`));

const item = (name: string, description: string): string => `- \`${name}\`: ${escaped(description)}`;

const usageOf = (argument: Argument): string => {
  const name = `${argument.name()}${argument.variadic ? "..." : ""}`;
  return argument.required ? name : `[${name}]`;
};

function sectionOf(command: Command, described: Set<string>): string[] {
  const help = command.createHelp();
  const lineOf = (option: Option): string => item(option.flags, help.optionDescription(option));
  const options = help.visibleOptions(command).filter(({ long = "" }) => !ON_EVERY_COMMAND.includes(long));
  const shared = options.filter((option) => described.has(lineOf(option)));
  const own = options.filter((option) => !shared.includes(option)).map(lineOf);
  for (const line of own) described.add(line);
  const parameters = command.registeredArguments;
  const explained = parameters.filter(({ description }) => description);
  return [
    `## ${[nameOf(command), ...parameters.map(usageOf)].join(" ")}`,
    escaped(sentence(command.description())),
    [...explained.map((argument) => item(argument.name(), help.argumentDescription(argument))), ...own].join("\n"),
    shared.length > 0 ? `As above: ${shared.map(({ long }) => `\`${long}\``).join(", ")}.` : "",
  ];
}

export function commandsPage(): string[] {
  const described = new Set<string>();
  return [
    "# Commands",
    "Every command takes `--help`, and [settings](settings.md) by `--config FILE` and `--set KEY=VALUE`.",
    ...family(declareProgram(SUBCOMMANDS)).flatMap((command) => sectionOf(command, described)),
  ];
}
