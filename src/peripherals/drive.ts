import { UsageError } from "../base/errors.js";
import { FileSystemError, type Mount } from "../computer/fs/index.js";
import type { Attachment } from "../computer/index.js";
import { encodeUtf8 } from "../lua/index.js";
import { Device } from "./device.js";

/** What goes into a drive: a floppy, a host folder that acts as one, or a music disc. */
export interface Disc {
  /** Only floppies have one. */
  readonly id?: number;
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

  insert(disc: Disc): void {
    this.eject();
    this.disc = disc;
    for (const attachment of this.attachments) this.mount(attachment);
  }

  eject(): void {
    for (const attachment of this.attachments) this.unmount(attachment);
    this.disc = undefined;
    this.playing = false;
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
    try {
      return this.findDisc(typeof name === "string" ? encodeUtf8(name) : name);
    } catch (error) {
      if (error instanceof UsageError || error instanceof FileSystemError) return undefined;
      throw error;
    }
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
