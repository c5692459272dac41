/** The places where local computers can keep their disks and labels. */
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Settings } from "../../base/settings/index.js";
import { MemoryMount, type Mount, type WritableOptions } from "../../computer/fs/index.js";
import type { Clock, Computer } from "../../computer/index.js";
import { fromUnicode, MAX_TERMINAL_SIDE, type Size } from "../../computer/terminal/index.js";
import { FolderMount } from "../../node/folder-mount.js";
import type { WorldFile } from "../../node/storage/index.js";
import { readJsonFile } from "./files.js";

/** What a home remembers of a computer, apart from its disk. */
export interface Remembered {
  readonly label?: string;
  readonly colour?: boolean;
  readonly size?: Size;
}

export interface Home {
  disk(id: number): Mount;
  recall?(id: number): Remembered;
  /** Called for a new computer, and whenever its label changes or it starts or stops. */
  remember?(computer: Computer): void;
}

type Space = Pick<WritableOptions, "capacity" | "minimumFileSize">;

export const spaceOf = ({ diskSpace, minimumFileSize }: Settings): Space => ({
  capacity: diskSpace,
  minimumFileSize,
});

export const memoryHome = (space: Space, clock: Clock): Home => ({
  disk: () => new MemoryMount({ ...space, now: () => clock.date() }),
});

export const worldHome = (space: Space, { computers, disks }: WorldFile): Home => ({
  disk: (id) => disks.mount("computer", id, space),
  recall: (id) => ({ label: computers.get(id)?.label }),
  remember({ id, kind, colour, label, isOn: on }) {
    const record = { kind: kind !== "computer" ? kind : colour ? "advanced" : "basic", label, on };
    if (computers.get(id)) computers.update(id, record);
    else computers.create({ id, ...record });
  },
});

/** CraftOS-PC's layout: `computer/ID/` is the disk, and `config/ID.json` has the label, colour and size. */
export function craftosHome(space: Space, directory: string): Home {
  const configFile = (id: number): string => join(directory, "config", `${id}.json`);
  const configOf = (id: number): Record<string, unknown> =>
    existsSync(configFile(id)) ? { ...(readJsonFile(configFile(id)) as object) } : {};

  function recall(id: number): Remembered {
    const { label, base64, isColor, computerWidth: width, computerHeight: height } = configOf(id);
    const decode = (text: string): string => (base64 === undefined ? fromUnicode(text) : atob(text));
    return {
      label: typeof label === "string" && label !== "" ? decode(label) : undefined,
      colour: isColor !== false,
      size: isScreenSide(width) && isScreenSide(height) ? { width, height } : undefined,
    };
  }

  return {
    recall,
    disk(id) {
      const folder = join(directory, "computer", String(id));
      mkdirSync(folder, { recursive: true });
      return new FolderMount(folder, space);
    },
    remember({ id, label }) {
      if (label === recall(id).label) return;
      const config = { ...configOf(id), label: btoa(label ?? ""), base64: true };
      mkdirSync(dirname(configFile(id)), { recursive: true });
      writeFileSync(configFile(id), `${JSON.stringify(config, undefined, 2)}\n`);
    },
  };
}

const isScreenSide = (value: unknown): value is number =>
  typeof value === "number" && Number.isInteger(value) && value >= 1 && value <= MAX_TERMINAL_SIDE;
