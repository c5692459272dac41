/** The page of settings, from their declarations in `src/base/settings/`. */
import { ARENA_LIMITS } from "../../src/base/settings/arena.js";
import type { SettingGroup } from "../../src/base/settings/define.js";
import { DEVICE_LIMITS } from "../../src/base/settings/devices.js";
import { SETTINGS } from "../../src/base/settings/index.js";
import { LIMITS } from "../../src/base/settings/limits.js";
import { LINK_LIMITS } from "../../src/base/settings/links.js";
import { SERVER_LIMITS, USER_QUOTAS } from "../../src/base/settings/server.js";
import type { Declarations } from "./declarations.js";

const SECTIONS: Record<string, SettingGroup> = {
  Computers: LIMITS,
  "Peripherals and the world": DEVICE_LIMITS,
  "Bots and matches": ARENA_LIMITS,
  "Users of a server": USER_QUOTAS,
  "The server": SERVER_LIMITS,
  "Links and relays": LINK_LIMITS,
};

const shown = (value: unknown): string =>
  typeof value === "number" ? value.toLocaleString("en-US") : `\`${JSON.stringify(value)}\``;

export function settingsPage(declarations: Declarations): string[] {
  const declared = declarations.propertiesOf(declarations.exported("src/base/settings/index.ts", "SETTINGS"));
  const docs = new Map(declared.map((symbol) => [symbol.name, declarations.docOf(symbol)]));
  for (const name of Object.keys(SETTINGS)) {
    if (!docs.get(name)) throw new Error(`The setting ${name} needs a doc comment.`);
    if (!Object.values(SECTIONS).some((group) => name in group)) throw new Error(`No section has the setting ${name}.`);
  }
  return [
    "# Settings",
    "Each has its default in brackets, and sizes are in bytes unless stated. " +
      "[Limits](../guides/run.md#limits) says how to change one.",
    ...Object.entries(SECTIONS).flatMap(([title, group]) => [
      `## ${title}`,
      Object.entries(group)
        .map(([name, setting]) => `- \`${name}\` (${shown(setting.default)}): ${docs.get(name)}`)
        .join("\n"),
    ]),
  ];
}
