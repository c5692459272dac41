import { dirname } from "node:path";
import type { AddonState, Computer } from "../../../computer/index.js";
import { SnapshotError } from "../../../lua/index.js";
import type { SitePlugin, Station } from "../../../site/index.js";
import { fingerprintOf } from "./fingerprint.js";
import type { LocalOptions } from "./options.js";
import type { LocalStore } from "./stores.js";

/** What a store cannot know about a computer that hibernated in it. */
export interface Note {
  /** What the command line said of it. */
  readonly description: string;
  /** Of the folder that its disk is in. */
  readonly fingerprint: string;
  readonly networkId?: number;
}

type BootOptions = Readonly<Record<string, boolean | number>>;

export const noteKey = (id: number): string => `hibernation/1/${id}`;

/** Makes a computer restart, instead of resuming, if something has changed that only a boot can act on. */
export class Resuming implements SitePlugin {
  /** @param folder The one on the command line, which holds the disks that are not in the store. */
  constructor(
    private readonly storage: LocalStore,
    private readonly description: string,
    private readonly folder: string | undefined,
    private readonly options: LocalOptions,
  ) {}

  equip({ computer }: Station): void {
    const { strict, watch, dev, router } = this.options;
    const save = (): BootOptions => ({
      "--strict": Boolean(strict),
      "--watch": Boolean(watch),
      "--vanilla": computer.isVanilla,
      "--dev": Boolean(dev),
      "--router": Boolean(router?.length),
      "its id on the network": computer.networkId,
    });
    const state: AddonState<BootOptions> = {
      name: "boot options",
      save,
      restore(saved) {
        const now = save();
        const changed = Object.keys(saved).find((name) => name in now && saved[name] !== now[name]);
        if (changed) throw new SnapshotError(`${changed} is not as it was`);
      },
    };
    computer.addons.push({ start: () => ({}), state });
    computer.once("start", () => this.storage.store.records.delete(noteKey(computer.id)));
  }

  /** Whether a computer is saved, and was described by the same options as now. */
  isUnchanged(id: number): boolean {
    return this.noteOn(id)?.description === this.description;
  }

  /** The id that a saved computer's programs know it by. */
  networkIdOf(id: number): number | undefined {
    return this.noteOn(id)?.networkId;
  }

  /** Before a computer is started: replaces a snapshot that no longer fits with the reason. */
  check(computer: Computer, isProjectEdited: boolean): void {
    const { snapshots } = this.storage.store;
    let { refusal } = this.storage;
    if (snapshots.find(computer.id)) {
      const isSameDisk = (this.noteOn(computer.id)?.fingerprint ?? "") === this.fingerprint(computer);
      if (isProjectEdited) refusal = "moonrack.json changed while it was hibernating";
      else if (!isSameDisk) refusal = "its folder changed while it was hibernating";
    }
    if (refusal !== undefined) snapshots.put(computer.id, { refusal }, new Map());
  }

  /** For computers that are about to hibernate. */
  note(stations: readonly Station[]): void {
    const running = stations.map(({ computer }) => computer).filter(({ isOn }) => isOn);
    for (const { fileSystem } of running) fileSystem.flush();
    for (const computer of running) {
      const { id, networkId } = computer;
      const note: Note = { description: this.description, networkId, fingerprint: this.fingerprint(computer) };
      this.storage.store.records.set(noteKey(id), note);
    }
  }

  private noteOn(id: number): Note | undefined {
    return this.storage.store.records.get(noteKey(id)) as Note | undefined;
  }

  private fingerprint({ fileSystem }: Computer): string {
    const { file = "", isNamed } = this.storage;
    const isFolder = fileSystem.at("").mount.folder !== undefined;
    return fingerprintOf(isFolder ? this.folder : undefined, isNamed ? file : dirname(dirname(file)));
  }
}
