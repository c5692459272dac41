import type { Disc } from "../../apis/devices/drive.js";
import { UsageError } from "../base/errors.js";
import { overLimit, type Settings } from "../base/settings/index.js";
import type { HostFolders } from "../computer/fs/index.js";
import { fromUnicode } from "../computer/terminal/index.js";
import type { Shelf } from "../world/shelves.js";
import type { DiskStore } from "./store.js";

/** Hands out what goes into drives. */
export class Floppies {
  private readonly discs = new Map<number, Disc>();
  private readonly folderDiscs = new Map<string, Disc>();

  constructor(
    private readonly settings: Pick<Settings, "floppies" | "floppySpace">,
    private readonly disks: DiskStore,
    private readonly folders: HostFolders,
    /** Has the next id for a floppy that is an item. Sites that share a store would share their ids, and have none. */
    private readonly ids: Shelf<number> | undefined,
  ) {}

  /** The floppy with an id; or a host folder as a floppy, or a host file as a music disc. */
  get(name: number | string): Disc {
    return typeof name === "number" ? this.withId(name) : this.fromPath(name);
  }

  /** The floppy that an item names, if it may have it. */
  find(id: number): Disc | undefined {
    return this.ids && Number.isInteger(id) && id >= 0 && id < this.settings.floppies ? this.withId(id) : undefined;
  }

  /** An id for a blank floppy: one that no drive has had, and that has no files or label. */
  unusedId(): number | undefined {
    const { ids, discs, settings } = this;
    for (let id = ids?.get("") ?? 0; ids && id < settings.floppies; id++) {
      if (discs.has(id)) continue;
      const { mount, label } = this.withId(id);
      if (label !== undefined || mount?.list("")?.length) continue;
      ids.put("", id + 1);
      return id;
    }
    return undefined;
  }

  private get space() {
    return { capacity: this.settings.floppySpace, setting: "floppySpace" } as const;
  }

  private withId(id: number): Disc {
    const { disks, settings } = this;
    if (!Number.isInteger(id) || id < 0 || id >= settings.floppies) {
      throw new UsageError(overLimit(`A disk id must be from 0 to ${settings.floppies - 1}`, "floppies"));
    }
    const disc = this.discs.get(id) ?? {
      id,
      mount: disks.mount("floppy", id, this.space),
      get label() {
        return disks.getLabel("floppy", id);
      },
      set label(label) {
        disks.setLabel("floppy", id, label);
      },
    };
    this.discs.set(id, disc);
    return disc;
  }

  private fromPath(path: string): Disc {
    const { folders, folderDiscs } = this;
    const title = folders.titleOf(path);
    if (title !== undefined) return { path, title: fromUnicode(title) };
    // Each folder brings a quota of its own, so they are remembered and counted.
    if (!folderDiscs.has(path) && folderDiscs.size >= this.settings.floppies) {
      throw new UsageError(overLimit("Too many folders have been used as disks", "floppies"));
    }
    const disc = folderDiscs.get(path) ?? { path, mount: folders.mount(path, this.space) };
    folderDiscs.set(path, disc);
    return disc;
  }
}
