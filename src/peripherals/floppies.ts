import { statSync } from "node:fs";
import { parse } from "node:path";
import { UsageError } from "../base/errors.js";
import { overLimit, type Settings } from "../base/settings/index.js";
import { MemoryMount, type SavedMemoryMount } from "../computer/fs/index.js";
import type { Clock } from "../computer/index.js";
import { fromUnicode } from "../computer/terminal/index.js";
import { FolderMount } from "../node/folder-mount.js";
import type { WorldFile } from "../node/storage/index.js";
import type { Disc } from "./drive.js";

export type SavedFloppies = readonly {
  readonly id: number;
  readonly label?: string;
  readonly files: SavedMemoryMount;
}[];

/** Hands out floppies, which a world stores. Without a world they last as long as this object. */
export class Floppies {
  private readonly discs = new Map<number, Disc>();
  private readonly folders = new Map<string, Disc>();

  constructor(
    private readonly settings: Pick<Settings, "floppies" | "floppySpace">,
    private readonly clock: Clock,
    private readonly disks?: WorldFile["disks"],
  ) {}

  private get quota() {
    return { capacity: this.settings.floppySpace, setting: "floppySpace" } as const;
  }

  get(id: number): Disc {
    const { floppies } = this.settings;
    if (!Number.isInteger(id) || id < 0 || id >= floppies) {
      throw new UsageError(overLimit(`A disk id must be from 0 to ${floppies - 1}`, "floppies"));
    }
    const disc = this.discs.get(id) ?? this.open(id);
    this.discs.set(id, disc);
    return disc;
  }

  /** A host folder as a floppy, or a host file as a music disc. */
  fromPath(path: string): Disc {
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) return { path, title: fromUnicode(parse(path).name) };
    // Each folder brings a quota of its own, so they are remembered and counted.
    if (!this.folders.has(path) && this.folders.size >= this.settings.floppies) {
      throw new UsageError(overLimit("Too many folders have been used as disks", "floppies"));
    }
    const disc = this.folders.get(path) ?? { path, mount: new FolderMount(path, this.quota) };
    this.folders.set(path, disc);
    return disc;
  }

  /** The floppies that are only in memory. */
  save(): SavedFloppies {
    return [...this.discs].flatMap(([id, { label, mount }]) =>
      mount instanceof MemoryMount ? [{ id, label, files: mount.save() }] : [],
    );
  }

  restore(saved: SavedFloppies): void {
    for (const { id, label, files } of saved) {
      const disc = this.open(id);
      if (disc.mount instanceof MemoryMount) disc.mount.restore(files);
      this.discs.set(id, Object.assign(disc, { label }));
    }
  }

  private open(id: number): Disc {
    const { disks } = this;
    if (!disks) return { id, mount: new MemoryMount({ ...this.quota, now: () => this.clock.date() }) };
    return {
      id,
      mount: disks.mount("floppy", id, this.quota),
      get label() {
        return disks.getLabel("floppy", id);
      },
      set label(label) {
        disks.setLabel("floppy", id, label);
      },
    };
  }
}
