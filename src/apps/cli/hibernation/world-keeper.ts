import type { Computer } from "../../../computer/index.js";
import { setDumpKey } from "../../../lua/index.js";
import { FolderMount } from "../../../node/folder-mount.js";
import { withhold } from "../../../node/host-paths.js";
import type { WorldFile } from "../../../node/storage/index.js";
import type { Site } from "../../../site/index.js";
import { fingerprintOf } from "./fingerprint.js";
import { FOLDER_CHANGED, type Keeper } from "./keeper.js";

/** What a world cannot know about a computer that hibernated in it. */
interface Note {
  readonly description: string;
  readonly fingerprint: string;
  readonly networkId?: number;
}

const keyOf = (id: number): string => `hibernation/1/${id}`;

/** Keeps computers in their world. */
export class WorldKeeper implements Keeper {
  /** @param folder The one on the command line, which holds the disks that are not in the world. */
  constructor(
    private readonly world: WorldFile,
    private readonly folder: string | undefined,
    private readonly description: string,
  ) {
    withhold(world.database.name);
    setDumpKey(world.snapshots.dumpKey());
  }

  /** A computer that boots leaves its snapshot behind for good. One that resumes does so as it wakes. */
  adopt(computer: Computer): void {
    computer.on("start", () => {
      if (!computer.isAsleep) this.world.snapshots.discard(computer.id);
      this.world.settings.delete(keyOf(computer.id));
    });
  }

  isUnchanged(id: number): boolean {
    return this.noteOn(id)?.description === this.description;
  }

  networkIdOf(id: number): number | undefined {
    return this.noteOn(id)?.networkId;
  }

  resume(computer: Computer): string | undefined {
    const { snapshots } = this.world;
    if (!snapshots.has(computer.id)) return undefined;
    const isSameDisk = (this.noteOn(computer.id)?.fingerprint ?? "") === this.fingerprint(computer);
    return isSameDisk ? snapshots.resume(computer) : computer.resume({ refusal: FOLDER_CHANGED });
  }

  save(site: Site, computers: readonly Computer[]): string[] {
    const { world, description } = this;
    return world.transaction(() => {
      site.flush();
      return computers.flatMap((computer) => {
        const refusal = world.snapshots.save(computer);
        const { id, networkId } = computer;
        world.settings.set(keyOf(id), { description, networkId, fingerprint: this.fingerprint(computer) });
        return refusal ?? [];
      });
    });
  }

  private noteOn(id: number): Note | undefined {
    return this.world.settings.get(keyOf(id)) as Note | undefined;
  }

  private fingerprint({ fileSystem }: Computer): string {
    const isFolder = fileSystem.at("").mount instanceof FolderMount;
    return fingerprintOf(isFolder ? this.folder : undefined, this.world.database.name);
  }
}
