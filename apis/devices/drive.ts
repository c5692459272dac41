import { COSTS } from "../../src/computer/costs.js";
import { type Access, Device, peripheralOf } from "../../src/computer/device.js";
import { allowFolder, type Mount, unlessRefused } from "../../src/computer/fs/index.js";
import type { Attachment } from "../../src/computer/index.js";
import { slowMethod } from "../../src/computer/tasks.js";
import { arg, defineApi, encodeUtf8, LuaError, luaMethod, spendFuel, values } from "../../src/lua/index.js";
import { asLabel, numberOrString, raisingInLua } from "../checks.js";
import { defineDevice } from "./define.js";

/** What goes into a drive: a floppy, a host folder that acts as one, or a music disc. */
export interface Disc {
  /** Only floppies have one. */
  readonly id?: number | undefined;
  /** The host's folder or file, for the others. */
  readonly path?: string;
  readonly mount?: Mount;
  /** Only music discs have one. */
  readonly title?: string;
  label?: string | undefined;
}

interface SavedDrive {
  readonly disc: number | string | undefined;
  readonly playing: boolean;
  readonly mountPath: string | undefined;
}

const nameOf = (disc: Disc | undefined): number | string | undefined => disc?.id ?? disc?.path;

export class Drive extends Device {
  disc: Disc | undefined;
  playing = false;
  /** Where each connected computer has the disc. */
  readonly mountPaths = new Map<Attachment, string>();

  /** @param findDisc Gives the disc that a script names by an id or a host path, or throws if it may not have it. */
  constructor(readonly findDisc: (name: number | string) => Disc) {
    super();
  }

  override attach(attachment: Attachment): void {
    super.attach(attachment);
    this.mount(attachment);
  }

  override detach(attachment: Attachment): void {
    this.unmount(attachment);
    super.detach(attachment);
  }

  /** Takes out the disc that it has, and puts in another or none. */
  change(disc: Disc | undefined): void {
    for (const attachment of this.attachments) this.unmount(attachment);
    this.disc = disc;
    this.playing = false;
    for (const attachment of this.attachments) this.mount(attachment);
  }

  eject(): void {
    this.change(undefined);
  }

  override save(attachment: Attachment): SavedDrive {
    const { disc, playing, mountPaths } = this;
    return { disc: nameOf(disc), playing, mountPath: mountPaths.get(attachment) };
  }

  /** Puts the disc back where the programs had it, without an event unless it can no longer be had. */
  override restore(attachment: Attachment, { disc: wanted, playing, mountPath }: SavedDrive): void {
    const { computer, name } = attachment;
    const { fileSystem } = computer;
    // Another drive may have taken back this one's path already.
    const path = this.mountPaths.get(attachment);
    if (path && fileSystem.at(path).mounted.label === name) fileSystem.unmount(path);
    this.mountPaths.delete(attachment);
    if (wanted !== nameOf(this.disc)) this.disc = wanted === undefined ? undefined : this.findAgain(wanted);
    if (wanted !== undefined && !this.disc) computer.queueEvent("disk_eject", name);
    if (!this.disc) return;
    this.playing = playing;
    if (this.disc.mount && mountPath) this.mountAt(attachment, mountPath, this.disc.mount);
  }

  private findAgain(name: number | string): Disc | undefined {
    return unlessRefused(() => this.findDisc(typeof name === "string" ? encodeUtf8(name) : name));
  }

  private mountAt(attachment: Attachment, path: string, mount: Mount): void {
    attachment.computer.fileSystem.mount(path, mount, attachment.name);
    this.mountPaths.set(attachment, path);
  }

  private mount(attachment: Attachment): void {
    const { computer, name } = attachment;
    if (!this.disc) return;
    if (this.disc.mount) {
      let path = "disk";
      for (let number = 2; computer.fileSystem.exists(path); number++) path = `disk${number}`;
      this.mountAt(attachment, path, this.disc.mount);
    }
    computer.queueEvent("disk", name);
  }

  private unmount(attachment: Attachment): void {
    const { computer, name } = attachment;
    if (!this.disc) return;
    const path = this.mountPaths.get(attachment);
    if (path) computer.fileSystem.unmount(path);
    this.mountPaths.delete(attachment);
    computer.queueEvent("disk_eject", name);
  }
}

export const driveApi = defineApi<Access<Drive>>("drive", {
  "isDiskPresent(): boolean": "Whether anything is in the drive.",
  isDiskPresent: luaMethod([], ({ model }) => model.disc !== undefined),

  "getDiskLabel(): string?": "A floppy's label or a music disc's title. It returns nothing if the drive is empty.",
  getDiskLabel: luaMethod([], ({ model: { disc } }) => disc && values(disc.title ?? disc.label)),

  "setDiskLabel(label)": "Labels the floppy, or clears its label.",
  setDiskLabel: slowMethod([arg.optional(arg.string)], ({ model: { disc }, attachment: { computer } }, label) => {
    if (disc?.title !== undefined) throw new LuaError("Disk label cannot be changed");
    if (disc) disc.label = asLabel(computer, label ?? "") || undefined;
    return [];
  }),

  "hasData(): boolean": "Whether the disc has files.",
  hasData: luaMethod([], ({ model, attachment }) => model.mountPaths.has(attachment)),

  "getMountPath(): string?": "Where this computer has the disc's files, such as `disk`.",
  getMountPath: luaMethod([], ({ model, attachment }) => model.mountPaths.get(attachment) ?? null),

  "hasAudio(): boolean": "Whether the disc is a music disc.",
  hasAudio: luaMethod([], ({ model }) => model.disc?.title !== undefined),

  "getAudioTitle()": "A music disc's title; nil for a floppy, and false if the drive is empty.",
  getAudioTitle: luaMethod([], ({ model: { disc } }) => (disc ? (disc.title ?? null) : false)),

  "playAudio()": "Starts the music disc.",
  playAudio: luaMethod([], ({ model }) => {
    model.playing = model.disc?.title !== undefined;
  }),

  "stopAudio()": "Stops the music.",
  stopAudio: luaMethod([], ({ model }) => {
    model.playing = false;
  }),

  "ejectDisk()": "Empties the drive.",
  ejectDisk: luaMethod([], ({ model }) => model.eject()),

  "getDiskID(): integer?": "The floppy's id. It returns nothing for anything else.",
  getDiskID: luaMethod([], ({ model }) => model.disc?.id),

  "insertDisk(name)":
    "Inserts the floppy with an id; or, given an allowed host path, a folder as a floppy or a file as a music disc.",
  insertDisk: luaMethod([numberOrString], ({ model }, name) => {
    spendFuel(COSTS.device);
    raisingInLua(() => model.change(model.findDisc(name)));
  }),
});

export const driveDevice = defineDevice({
  type: "drive",
  doc: "A disk drive.",
  api: driveApi,
  options: ({ z, whole, path }) => ({
    disk: z.union([whole(), path]).optional().describe("A floppy's id, a folder, or a file as a music disc."),
  }),
  pathOption: "disk",
  detail: { example: "0", read: (text) => ({ disk: /^\d+$/.test(text) ? Number(text) : text }) },
  emulate: ({ argument }) => ({ disk: argument(1, numberOrString) }),
  build({ disk }, { site: { floppies, folders } }) {
    const drive = new Drive((name) => floppies.get(typeof name === "number" ? name : allowFolder(folders, name)));
    if (disk !== undefined) drive.change(floppies.get(disk));
    return peripheralOf(["drive"], drive, driveApi);
  },
});
