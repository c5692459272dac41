/** A node's world holds a copy of each site that the node runs. These move one in and out. */
import { setImmediate as nextTurn } from "node:timers/promises";
import type { WorldFile } from "../../node/storage/index.js";
import { Shelves } from "../../world/shelves.js";
import {
  BLOCKS,
  blocksPart,
  type DiskChanges,
  type Parts,
  packComputer,
  partNamesOf,
  unpackBlocks,
  unpackComputer,
} from "../parts.js";
import type { ComputerRecord } from "../store/directory.js";
import { mirrorComputer, whenFree } from "../store/world-store.js";

export const partNamesFor = (records: readonly ComputerRecord[]): Set<string> =>
  new Set([BLOCKS, ...records.flatMap(({ id }) => partNamesOf(id))]);

export class LocalCopy {
  private readonly ids = new Set<number>();

  constructor(
    private readonly world: WorldFile,
    private readonly site: string,
  ) {}

  /** Replaces whatever the world has of the site. */
  async unpack(records: readonly ComputerRecord[], parts: Parts, changes: DiskChanges): Promise<void> {
    const { world } = this;
    await this.change(() => unpackBlocks(world, this.site, parts));
    for (const record of records) {
      this.ids.add(record.id);
      await this.change(() => {
        world.computers.remove(record.id);
        mirrorComputer(world, record.id, record);
        unpackComputer(world, record.id, parts, changes);
      });
      await nextTurn();
    }
  }

  /** For a site whose computers are not running. */
  async pack(records: readonly ComputerRecord[]): Promise<Parts> {
    const { world } = this;
    const parts: Parts = new Map([await whenFree(() => blocksPart(world, this.site))]);
    for (const { id } of records) {
      for (const part of await whenFree(() => packComputer(world, id))) parts.set(...part);
      await nextTurn();
    }
    return parts;
  }

  /** Makes room for a computer that has just been created. */
  async add(record: ComputerRecord): Promise<void> {
    if (this.ids.has(record.id)) return;
    await this.change(() => mirrorComputer(this.world, record.id, record));
    this.ids.add(record.id);
  }

  async remove(id: number): Promise<void> {
    await this.change(() => this.world.computers.remove(id));
    this.ids.delete(id);
  }

  async erase(): Promise<void> {
    for (const id of this.ids) await this.remove(id);
    await this.change(() => new Shelves(this.world, this.site).erase());
  }

  private change(work: () => void): Promise<void> {
    return whenFree(() => this.world.transaction(work));
  }
}
