import { overLimit } from "../../base/settings/index.js";
import { type Computer, Job } from "../../computer/index.js";
import { blocksPart, type DiskChanges, diskPart, type Parts, snapshotParts } from "../parts.js";
import type { Tenant } from "./tenant.js";

/** Two of these are equal only if nothing has happened in between but for time passing. */
interface Version {
  readonly disk: number;
  readonly machine: string;
}

const TOO_LARGE = overLimit("its node failed, and it was too large to be copied as it ran", "checkpointMemory");

/**
 * Copies a user's running computers for a checkpoint, one in each turn, on that user's share of the CPU.
 *
 * The copy is of one moment. The user's own computers wait while it is made, and those that an event has reached
 * meanwhile are copied again in the last turn, together with the block world.
 */
export class Checkpointer extends Job {
  private readonly copied = new WeakMap<Computer, Version>();
  private copiedBlocks: number | undefined;
  /** Kept until they are handed over, so that a capture that fails loses none. */
  private parts: Parts = new Map();
  private task:
    | { steps: Generator<void, Parts>; resolve(parts: Parts): void; reject(error: unknown): void }
    | undefined;

  constructor(private readonly tenant: Tenant) {
    super(tenant.owner);
  }

  get hasWork(): boolean {
    return this.task !== undefined;
  }

  /** Answers the parts that have changed since its last answer. One capture must end before the next starts. */
  capture(): Promise<Parts> {
    return new Promise((resolve, reject) => {
      this.task = { steps: this.copyAll(), resolve, reject };
      this.tenant.worker.scheduler.wake(this);
    });
  }

  /** What has been saved on the disks since the last capture or call, or nothing if that is not known of them all. */
  takeChanges(): DiskChanges | undefined {
    const { site, worker } = this.tenant;
    const logs = site.stations.map(({ computer: { id } }) => [id, worker.world.disks.takeLog(id)] as const);
    if (logs.some(([, changes]) => !changes)) return undefined;
    return logs.flatMap(([id, changes = []]): DiskChanges => (changes.length > 0 ? [[id, changes]] : []));
  }

  runSlice(): undefined {
    const { task } = this;
    // This puts it ahead of the user's other jobs, and of nobody else's, until it is next woken.
    this.spent = -Infinity;
    try {
      const { done, value } = task?.steps.next() ?? {};
      if (!done) return;
      task?.resolve(value as Parts);
    } catch (error) {
      task?.reject(error);
    }
    this.task = undefined;
  }

  private *copyAll(): Generator<void, Parts> {
    const { site, worker, account } = this.tenant;
    for (const station of site.stations) {
      if (site.find(station.computer.id) === station && this.copy(station.computer)) yield;
    }
    for (const { computer } of site.stations) this.copy(computer);
    site.shelves.flush();
    if (this.copiedBlocks !== site.shelves.revision) this.parts.set(...blocksPart(worker.world, account.id));
    this.copiedBlocks = site.shelves.revision;
    for (const { computer } of site.stations) worker.world.disks.startLog(computer.id);
    const { parts } = this;
    this.parts = new Map();
    return parts;
  }

  /** Answers whether there was anything to copy. */
  private copy(computer: Computer): boolean {
    const { world, setup } = this.tenant.worker;
    const { id } = computer;
    const before = this.copied.get(computer);
    const { disk, machine } = this.versionOf(computer);
    if (before?.disk === disk && before.machine === machine) return false;
    const parts = snapshotParts(id, (code) => {
      if (!computer.isOn) return undefined;
      if (computer.isAsleep && computer.isIdle) return world.snapshots.export(id, code);
      computer.wake();
      if (computer.stats.memoryBytes > setup.settings.checkpointMemory * 2 ** 20) return { refusal: TOO_LARGE };
      return computer.save(code);
    });
    const after = this.versionOf(computer);
    if (after.disk !== before?.disk) parts.push(diskPart(world, id));
    for (const part of parts) this.parts.set(...part);
    this.copied.set(computer, after);
    return true;
  }

  private versionOf({ id, isOn, stats }: Computer): Version {
    const disk = this.tenant.worker.world.disks.revision("computer", id);
    return { disk, machine: `${isOn} ${stats.fuel} ${stats.queuedEvents}` };
  }
}
