/** `--directory`, in CraftOS-PC's layout: `computer/ID/` is the disk, and `config/ID.json` has the label, colour and size. */
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fromUnicode, MAX_TERMINAL_SIDE, toUnicode } from "../../../computer/terminal/index.js";
import type { SitePlugin } from "../../../site/index.js";
import { readJsonFile } from "../files.js";

const isScreenSide = (value: unknown): value is number =>
  typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= MAX_TERMINAL_SIDE;

export function craftosFolderPlugin(directory: string): SitePlugin {
  const configFile = (id: number): string => join(directory, "config", `${id}.json`);
  const configOf = (id: number): Record<string, unknown> =>
    existsSync(configFile(id)) ? { ...(readJsonFile(configFile(id)) as object) } : {};
  const labelIn = ({ label, base64 }: Record<string, unknown>): string =>
    typeof label !== "string" ? "" : base64 === undefined ? fromUnicode(label) : atob(label);

  return {
    describe(id, spec) {
      const config = configOf(id);
      const { isColor, computerWidth: width, computerHeight: height } = config;
      const { folder = join(directory, "computer", String(id)) } = spec;
      mkdirSync(folder, { recursive: true });
      return {
        ...spec,
        folder,
        label: spec.label ?? toUnicode(labelIn(config)),
        colour: spec.colour ?? isColor !== false,
        size: spec.size ?? (isScreenSide(width) && isScreenSide(height) ? { width, height } : undefined),
      };
    },

    equip({ computer }) {
      const remember = (): void => {
        const { id, label = "" } = computer;
        if (label === labelIn(configOf(id))) return;
        const config = { ...configOf(id), label: btoa(label), base64: true };
        mkdirSync(dirname(configFile(id)), { recursive: true });
        writeFileSync(configFile(id), `${JSON.stringify(config, undefined, 2)}\n`);
      };
      remember();
      computer.on("label", remember);
    },
  };
}
