import { overLimit } from "../../base/settings/index.js";
import { type Computer, type Hibernation, Job, type Slice } from "../../computer/index.js";
import type { Sliced } from "../../lua/index.js";
import { unavailable } from "../hosting/messages.js";
import { blocksPart, type DiskChanges, diskPart, type Parts, snapshotParts } from "../parts.js";
import type { Hosted } from "./hosted.js";
import type { Tenant } from "./tenant.js";

/** Two of these are equal only if nothing has happened in between but for time passing. */
interface Version {
  readonly disk: number;
  readonly machine: string;
}

type Code = Map<string, Uint8Array>;

/** A copy whose slow part has been made. */
interface Draft {
  readonly code: Code;
  complete(): Hibernation | undefined;
}

const TOO_LARGE = overLimit("its node failed, and it was too large to be copied as it ran", "checkpointMemory");

/**
 * Copies a user's running computers for a checkpoint, in slices of that user's share of the CPU.
 *
 * The copy is of one moment. Their computers stand still while their machines are saved, and all the rest is copied in
 * the last slice, together with the block world.
 */
export class Checkpointer extends Job {
  private readonly copied = new WeakMap<Computer, Version>();
  private copiedBlocks: number | undefined;
  /** Kept until they are handed over, so that a capture that fails loses none. */
  private parts: Parts = new Map();
  private readonly drafts = new Map<Computer, Draft | undefined>();
  private task: { steps: Sliced<Parts>; resolve(parts: Parts): void; reject(error: unknown): void } | undefined;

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

  isCopying(computer: Computer): boolean {
    return this.drafts.has(computer);
  }

  runSlice(slice: Slice): undefined {
    try {
      while (this.task && !slice.expired()) {
        const { done, value } = this.task.steps.next();
        if (!done) continue;
        this.task.resolve(value);
        this.task = undefined;
      }
    } catch (error) {
      this.cancel(error);
    }
  }

  cancel(error: unknown = unavailable()): void {
    this.task?.steps.return(this.parts);
    this.task?.reject(error);
    this.task = undefined;
  }

  private *copyAll(): Sliced<Parts> {
    const { drafts, tenant } = this;
    const computers = (): Computer[] => tenant.site.stations.map(({ computer }) => computer);
    const nextToDraft = (): Computer | undefined =>
      computers().find((each) => !drafts.has(each) && this.hasChanged(each));
    const resumes = computers().map((computer) => computer.pause());
    try {
      for (let computer = nextToDraft(); computer; computer = nextToDraft()) {
        drafts.set(computer, undefined);
        drafts.set(computer, yield* this.draft(computer));
      }
      for (const computer of computers()) this.copy(computer, drafts.get(computer));
      return this.takeParts();
    } finally {
      drafts.clear();
      for (const resume of resumes) resume();
    }
  }

  private takeParts(): Parts {
    const { site, worker, account } = this.tenant;
    site.shelves.flush();
    if (this.copiedBlocks !== site.shelves.revision) this.parts.set(...blocksPart(worker.world, account.id));
    this.copiedBlocks = site.shelves.revision;
    for (const { computer } of site.stations) worker.world.disks.startLog(computer.id);
    const { parts } = this;
    this.parts = new Map();
    return parts;
  }

  private *draft(computer: Computer): Sliced<Draft> {
    const { world, setup, idleSaver, hosted } = this.tenant.worker;
    const code: Code = new Map();
    idleSaver.spare(hosted.get(computer.id) as Hosted);
    if (!computer.isOn) return { code, complete: () => computer.save(code) };
    if (computer.isAsleep) {
      const stored = yield* world.snapshots.exportSliced(computer.id, code);
      const complete = (): Hibernation | undefined => {
        if (!computer.isAsleep) return computer.save(code);
        return stored && "machine" in stored ? { ...computer.saveAsleep(), machine: stored.machine } : stored;
      };
      return { code, complete };
    }
    const isTooLarge = computer.stats.memoryBytes > setup.settings.checkpointMemory * 2 ** 20;
    return { code, ...(isTooLarge ? { complete: () => ({ refusal: TOO_LARGE }) } : yield* computer.saveMachine(code)) };
  }

  private copy(computer: Computer, draft: Draft | undefined): void {
    if (!draft) return;
    const parts = snapshotParts(computer.id, computer.isOn ? draft.complete() : undefined, draft.code);
    const version = this.versionOf(computer);
    if (version.disk !== this.copied.get(computer)?.disk) parts.push(diskPart(this.tenant.worker.world, computer.id));
    for (const part of parts) this.parts.set(...part);
    this.copied.set(computer, version);
  }

  private hasChanged(computer: Computer): boolean {
    const [before, now] = [this.copied.get(computer), this.versionOf(computer)];
    return before?.disk !== now.disk || before.machine !== now.machine;
  }

  private versionOf({ id, isOn, stats }: Computer): Version {
    const disk = this.tenant.worker.world.disks.revision("computer", id);
    return { disk, machine: `${isOn} ${stats.fuel} ${stats.queuedEvents}` };
  }
}
